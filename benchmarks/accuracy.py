"""The elbow protocol from EMG alone, and how well it stands disturbance."""

import tempfile
import time
from collections.abc import Iterator
from functools import partial
from itertools import product

import numpy as np
from joblib import Parallel, delayed

from benchmarks.bars import Bar, draw_bars
from benchmarks.machine import apart, data_dir
from benchmarks.table import Plot, Result, Row, at_least, at_most
from myoexo.core.signals import Recording
from myoexo.pipeline.config import PipelineConfig
from myoexo.pipeline.model import Model
from myoexo.recordings import open_recording
from myoexo.settings import parse
from myoexo.training import train
from myoexo.training.reference import reference_motion
from testbed.disturbances import Held, at_tempo, bound_scores, changed, held_estimate, scores

TITLE = "Elbow protocol: real recordings, EMG only"
SUBJECTS, TRIALS, LOADS, SEEDS = ("s1", "s2"), ("t1", "t2"), ("2.75", "4.4", "5.5"), (0, 1, 2)
Fold = tuple[list[Recording], list[Recording]]


def results() -> Iterator[Result]:
    data = data_dir()
    every = {
        (subject, load, trial): open_recording(data / "elbow" / subject / f"{load}lb_{trial}")
        for subject, load, trial in product(SUBJECTS, LOADS, TRIALS)
    }

    def fold(subject: str, tested: str) -> Fold:
        own = {key: each for key, each in every.items() if key[0] == subject}
        return [r for k, r in own.items() if tested not in k], [
            r for k, r in own.items() if tested in k
        ]

    folds = [fold(*each) for each in product(SUBJECTS, TRIALS)]
    models = _trained(folds, [PipelineConfig(seed=seed) for seed in SEEDS])
    found = _scored(models, folds * len(SEEDS))
    r_angle, r_velocity, rmse = found.mean(axis=0)
    yield at_most("RMSE", rmse, 8, "{:.1f}°", f"worst fold {found[:, 2].max():.1f}°")
    yield at_least("R of the angle", r_angle, 0.989, "{:.3f}")
    yield at_least("R of the velocity", r_velocity, 0.969, "{:.3f}")
    yield _bound(models, folds * len(SEEDS))
    yield from _steadiness(models[: len(folds)], folds)
    start = time.monotonic()
    train([each for key, each in every.items() if key[0] == "s1"])
    yield at_most("Training on six trials", time.monotonic() - start, 60, "{:.0f} s")
    yield _libemg(folds)
    others = {
        "Ridge regression": "ridge",
        "With the measured angle fed back (not EMG alone)": {"feedback": "measured"},
    }
    for label, asked in others.items():
        trained = _trained(folds, [parse(PipelineConfig, {"estimator": asked})])
        yield Row(label, _text(_scored(trained, folds).mean(axis=0)))
    by_load = [fold(*each) for each in product(SUBJECTS, LOADS)]
    left_out = _scored(_trained(by_load, [PipelineConfig()]), by_load)[:, 2].mean()
    bars = [*_robustness(models[: len(folds)], folds), Bar("A load left out of training", left_out)]
    text = "; ".join(f"{bar.label}: {bar.text('{:.1f}°')}" for bar in bars)
    yield Plot(text, partial(draw_bars, bars=bars, title="RMSE in degrees", form="{:.1f}°"))


def _trained(folds: list[Fold], configs: list[PipelineConfig]) -> list[Model]:
    return Parallel(2)(delayed(train)(taught, config) for config in configs for taught, _ in folds)


def _scored(models: list[Model], folds: list[Fold], change=lambda each: each) -> np.ndarray:
    pairs = zip(models, folds, strict=True)
    return np.array(
        [np.mean([scores(m, change(each)) for each in tested], axis=0) for m, (_, tested) in pairs]
    )


def _bound(models: list[Model], folds: list[Fold]) -> Row:
    pairs = zip(models, folds, strict=True)
    found = [bound_scores(model, each) for model, (_, tested) in pairs for each in tested]
    covered, confident, wrong, _ = 100 * np.mean(found, axis=0)
    detail = f"confident {confident:.0f} %, confidently wrong {wrong:.1f} %"
    return at_least("Truth within the bound", covered, 80, "{:.0f} %", detail)


def _text(found: np.ndarray) -> str:
    return "{2:.1f}°; R {0:.3f} and {1:.3f}".format(*found)


def _robustness(models: list[Model], folds: list[Fold]) -> Iterator[Bar]:
    random = np.random.default_rng(0)

    def disturbed(change) -> float:
        return _scored(models, folds, lambda each: changed(each, change))[:, 2].mean()

    def noisy(snr_db: float) -> float:
        return disturbed(
            lambda x: x + random.normal(size=x.shape) * x.std(axis=0) / 10 ** (snr_db / 20)
        )

    def hum(x: np.ndarray) -> np.ndarray:
        return x + 2e-4 * np.sin(2 * np.pi * 50.3 * np.arange(len(x))[:, None] / 2000)

    yield Bar("Undisturbed", clean := disturbed(lambda x: x))
    gains = [np.where(np.arange(3) == at, gain, 1) for at in range(3) for gain in (0.7, 1.3)]
    worst = max(disturbed(lambda x, gain=gain: x * gain) for gain in gains)
    yield Bar("One gain off by ±30 %, worst of six", worst, 1.5 * clean)
    yield Bar("White noise at 20 dB", noisy(20), 1.5 * clean)
    yield Bar("White noise at 10 dB", noisy(10))
    yield Bar("200 µV of hum at 50.3 Hz", disturbed(hum))
    slower, faster = (
        _scored(models, folds, partial(at_tempo, speed=speed))[:, 2].mean() for speed in (0.7, 1.3)
    )
    yield Bar("Movement 30 % slower", slower, 12)
    yield Bar("Movement 30 % faster", faster)


def _steadiness(models: list[Model], folds: list[Fold]) -> Iterator[Row]:
    for held in Held:
        pairs = zip(models, folds, strict=True)
        spans = [
            held_estimate(model, each, held)[0] for model, (_, tested) in pairs for each in tested
        ]
        label, most = f"Widest wander in 30 s {held.value}", 3 if held is Held.REST else 10
        yield at_most(label, max(spans), most, "{:.1f}°")


def _libemg(folds: list[Fold]) -> Row:
    def arrays(recording: Recording) -> np.ndarray:
        emg = recording.need("emg")
        return np.column_stack([emg.read(), *reference_motion(recording, emg.times())])

    named = {
        f"{at} {role} {number}": arrays(recording)
        for at, fold in enumerate(folds)
        for role, recordings in zip(("taught", "tested"), fold, strict=True)
        for number, recording in enumerate(recordings)
    }
    with tempfile.NamedTemporaryFile(suffix=".npz") as file:
        np.savez(file.name, **named)
        tried = apart("libemg_regressors", file.name, peer=True)
    best = min(tried, key=lambda name: tried[name][2])
    return Row(f"LibEMG's best of {len(tried)} regressors ({best})", _text(tried[best]))
