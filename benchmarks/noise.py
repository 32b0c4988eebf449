"""Made-up interference on real recordings, and the comparison with the calibration."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from benchmarks.machine import data_dir
from benchmarks.table import MISSED, Grid, Result, at_most
from myoexo.core.signals import Samples
from myoexo.pipeline.conditioning import Conditioner
from myoexo.pipeline.model import Model
from myoexo.pipeline.quality.mismatch import CalibrationCheck
from myoexo.pipeline.quality.profile import window_of
from myoexo.recordings import open_recording
from myoexo.training import train
from testbed.interference import (
    CLEANABLE,
    MOST_TORQUE,
    STUBBORN,
    Outcome,
    disturbed,
    outcome,
    rest_then_contraction,
)
from testbed.models import config

TITLE = "Noise is not intent: made-up interference on real recordings"
SEEDS = range(5)


class Wearer(NamedTuple):
    """Patterns of the files to calibrate on and to try, and one file's rest and contraction."""

    taught: str
    tried: str
    source: str
    rest_s: tuple[float, float]
    contraction_s: tuple[float, float]


WEARERS = {
    "elbow/s1": Wearer("s1/*t2", "s1/*t1", "s1/4.4lb_t1", (1.3, 3.0), (4.0, 5.0)),
    "elbow/s2": Wearer("s2/*t1", "s2/*t2", "s2/5.5lb_t2", (0.0, 0.6), (2.0, 3.0)),
    "holds": Wearer("t[1357]_*", "[mt][v24689]*", "t4_hold_slow_0kg.csv", (1.0, 4.0), (7.0, 8.0)),
    "orthosis": Wearer("curls_0*", "[cis][!u]*.csv", "curls_0kg.csv", (42.5, 44.0), (2.3, 3.3)),
}
WRONG = {
    "the first two leads swapped": lambda x: x[:, [1, 0, 2]],
    "the last two swapped": lambda x: x[:, [0, 2, 1]],
    "the outer two swapped": lambda x: x[:, [2, 1, 0]],
    "a tenth of the gain": lambda x: x / 10,
    "ten times the gain": lambda x: x * 10,
}


def results() -> Iterator[Result]:
    models = {name: _model(name) for name in WEARERS}
    yield from _interference(models)
    tried = {name: _signals(name, WEARERS[name].tried) for name in models}
    faults = [_faults(models[name], x) for name, signals in tried.items() for x in signals]
    yield at_most(f"Faults in {len(faults)} other recordings, as they are", sum(faults), 0, "{}")
    yield _refusals(models, tried)


def _interference(models: dict[str, Model]) -> Iterator[Result]:
    scenes = [(model, _scene(name)) for name, model in models.items()]
    scenes.append((_as_stored(scenes[0][0]), scenes[0][1]))
    alike: dict[tuple[str, ...], list[str]] = {}
    delays = []
    for name, case in (CLEANABLE | STUBBORN).items():
        found = [
            [outcome(model, disturbed(case, clean, model.rate_hz, seed)) for seed in SEEDS]
            for model, clean in scenes
        ]
        alike.setdefault(tuple(map(_torque, found)), []).append(name)
        delays += [each.delay_s for runs in found for each in runs if not each.fault]
    lines = [(_label(names), *cells) for cells, names in alike.items()]
    head = ("most N·m at rest", *(f"`{name}`" for name in models), "s1, version 1 model")
    yield Grid(head, lines)
    yield at_most("Contractions then left unassisted", np.sum(~np.isfinite(delays)), 0, "{}")
    detail = f"90th percentile {1e3 * np.percentile(delays, 90):.0f}"
    yield at_most("Their onset to 0.5 N·m", 1e3 * np.median(delays), 60, "{:.0f} ms", detail)


def _label(names: list[str]) -> str:
    """The many cases that the filters should simply remove are counted, not named."""
    ordinary = [name for name in names if name in CLEANABLE]
    if len(ordinary) < 6:
        return ". ".join(names)
    return ". ".join([f"{len(ordinary)} ordinary cases", *(n for n in names if n in STUBBORN)])


def _torque(runs: list[Outcome]) -> str:
    most = max(each.torque for each in runs)
    fault, missed = any(each.fault for each in runs), bool(most >= MOST_TORQUE)
    return f"{most:.1f}" + ", fault" * fault + f", {MISSED}" * missed


def _refusals(models: dict[str, Model], tried: dict[str, list[Samples]]) -> Grid:
    lines = [
        [f"With {label}"]
        + [
            _refused(model, [change(x) for x in tried[name]])
            if len(model.channels) == 3 or "swapped" not in label
            else "–"
            for name, model in models.items()
        ]
        for label, change in ({"nothing wrong": lambda x: x} | WRONG).items()
    ]
    return Grid(
        ("arming refused: at the start / at any moment", *(f"`{n}`" for n in models)), lines
    )


def _faults(model: Model, signal: Samples) -> bool:
    conditioner = Conditioner(model)
    conditioner.process(signal)
    return bool(conditioner.problem)


def _refused(model: Model, signals: list[Samples]) -> str:
    size, verdicts = window_of(model.layout), []
    for signal in signals:
        check, objects = CalibrationCheck(model), []
        for start in range(0, len(signal) - size, size):
            check.process(signal[start : start + size])
            objects.append(bool(check.objection))
        verdicts.append(objects)
    at_start = np.mean([each[0] for each in verdicts])
    return f"{100 * at_start:.0f} / {100 * np.concatenate(verdicts).mean():.0f} %"


def _paths(name: str, pattern: str) -> list[Path]:
    return sorted(data_dir().glob(f"{name.partition('/')[0]}/{pattern}"))


def _signals(name: str, pattern: str) -> list[Samples]:
    return [open_recording(path).need("emg").read() for path in _paths(name, pattern)]


@cache
def _model(name: str) -> Model:
    taught = [open_recording(path) for path in _paths(name, WEARERS[name].taught)]
    return train(taught, config(estimator="none"))


def _as_stored(model: Model) -> Model:
    """With only what format version 1 holds."""
    learned = {
        key: each for key, each in model.learned.items() if key not in ("signature", "profile")
    }
    older = {"quality.screen": "envelope", "filters.mains.method": "banks", "estimator": "none"}
    return replace(model, learned=learned, config=config(**older))


def _scene(name: str) -> Samples:
    wearer, rate_hz = WEARERS[name], _model(name).rate_hz
    (signal,) = _signals(name, wearer.source)
    rest, contraction = (
        signal[round(start * rate_hz) : round(stop * rate_hz)]
        for start, stop in (wearer.rest_s, wearer.contraction_s)
    )
    return rest_then_contraction(rest, contraction, rate_hz)
