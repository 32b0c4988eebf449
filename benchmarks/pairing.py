"""How often `train` doubts that an angle belongs to its EMG."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from benchmarks.machine import data_dir
from benchmarks.table import Grid, Result
from myoexo.pipeline.config import PipelineConfig
from myoexo.recordings import open_recording
from myoexo.training.pairing import doubts

TITLE = "The warning about an angle that does not belong to its EMG, on real recordings"
SETS = {
    "Elbow": ("elbow/s*/*", "holds/t*.csv", "orthosis/*kg.csv"),
    "Knee": ("knee/*.txt",),
}
HEAD = ("trials doubted", "as recorded", "with another's angle", "angle 1 s late", "2 s late")


def results() -> Iterator[Result]:
    lines = []
    for name, patterns in SETS.items():
        doubted = [each for pattern in patterns for each in _doubted(pattern)]
        lines.append((f"{name}, of {len(doubted)}", *map(str, np.sum(doubted, axis=0))))
    yield Grid(HEAD, lines)


def _doubted(pattern: str) -> Iterator[list[bool]]:
    trials = [open_recording(path) for path in sorted(data_dir().glob(pattern))]
    for trial, other in zip(trials, trials[1:] + trials[:1], strict=True):
        emg, angle = trial.need("emg"), trial.need("angle")
        shifted = [replace(angle, start_s=angle.start_s + by_s) for by_s in (1, 2)]
        pairs = [(emg, each) for each in (angle, other.need("angle"), *shifted)]
        yield [any(doubts(replace(trial, streams=pair), PipelineConfig())) for pair in pairs]
