"""Movement unlike the training, and whether the bound knows when the estimate is wrong."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
from joblib import Parallel, delayed

from benchmarks.machine import data_dir
from benchmarks.table import Grid, Result, at_least, at_most, cell
from myoexo.evaluation.metrics import BoundScore
from myoexo.pipeline.config import PipelineConfig
from myoexo.recordings import Hints, open_recording
from myoexo.training import train
from testbed.disturbances import bound_scores, scores

TITLE = "Unfamiliar movement: real recordings, EMG only; means of three seeds"
SEEDS = (0, 1, 2)
# The trials of `holds` that train; the others of the eight test.
SPLITS = {"curl → hold": "1357", "fast → slow": "1256", "slow → fast": "3478"}
MOVEMENTS = ("slow_curl_0kg", "irregular_0kg", "stops_0.9kg")
EFFORTS = {"isometric": "effort without movement", "curls_10kg": "curls with 10 kg"}


class Scored(NamedTuple):
    rmse: float
    bound: BoundScore


def results() -> Iterator[Result]:
    data = data_dir()
    lines = [*_holds(data / "holds"), *_orthosis(data / "orthosis"), _envelopes(data / "envelopes")]
    yield Grid(("test", "RMSE", "truth within the bound", "confident", "confidently wrong"), lines)


def _holds(folder: Path) -> Iterator[list[str]]:
    splits = []
    for label, taught in SPLITS.items():
        tested = sorted(folder.glob(f"t[!9{taught}]_*"))
        splits.append(_mean(_scored(sorted(folder.glob(f"t[{taught}]_*")), tested)))
        yield _line(f"`holds`: {label}", splits[-1], rmse=16, covered=80, wrong=1)
    yield _line("`holds`: their mean", _mean(splits), rmse=12.5, confident=50)


def _orthosis(folder: Path) -> Iterator[list[str]]:
    tested = [folder / f"{name}.csv" for name in (*MOVEMENTS, *EFFORTS)]
    found = _scored([folder / "curls_0kg.csv", folder / "curls_0.9kg.csv"], tested)
    moving, straining = found[: len(MOVEMENTS)], found[len(MOVEMENTS) :]
    each = "slow {:.0f}°, irregular {:.0f}°, stops {:.0f}°".format(*(one.rmse for one in moving))
    yield _line(f"`orthosis`, one channel: {each}", _mean(moving), rmse=16)
    for label, scored in zip(EFFORTS.values(), straining, strict=True):
        yield _line(f"`orthosis`: {label}", scored, wrong=5)


def _envelopes(folder: Path) -> list[str]:
    taught, tested = (sorted(folder.glob(f"run[{runs}]_*")) for runs in ("147", "!147"))
    return _line("`envelopes`", _mean(_scored(taught, tested, "emg_envelope", unit="V")))


def _line(label: str, scored: Scored, **targets: float) -> list[str]:
    bound = scored.bound
    columns = {
        "rmse": (scored.rmse, at_most, "{:.1f}°"),
        "covered": (100 * bound.covered, at_least, "{:.0f} %"),
        "confident": (100 * bound.confident, at_least, "{:.0f} %"),
        "wrong": (100 * bound.confidently_wrong, at_most, "{:.1f} %"),
    }
    return [label] + [
        cell(judge(name, value, targets[name], form)) if name in targets else form.format(value)
        for name, (value, judge, form) in columns.items()
    ]


def _scored(
    taught: Sequence[Path], tested: Sequence[Path], signal: str = "emg", unit: str | None = None
) -> list[Scored]:
    """For each tested file, the mean of the seeds."""
    hints = Hints(unit=unit)
    lessons, tests = ([open_recording(path, hints) for path in each] for each in (taught, tested))
    configs = [PipelineConfig(signal, seed=seed) for seed in SEEDS]
    models = Parallel(2)(delayed(train)(lessons, config) for config in configs)
    return [
        _mean([Scored(scores(model, each)[2], bound_scores(model, each)) for model in models])
        for each in tests
    ]


def _mean(found: Sequence[Scored]) -> Scored:
    bound = np.mean([each.bound for each in found], axis=0)
    return Scored(float(np.mean([each.rmse for each in found])), BoundScore(*bound))
