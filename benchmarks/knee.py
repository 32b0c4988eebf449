"""The same defaults on the UCI lower-limb set."""

import logging
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from joblib import Parallel, delayed

from benchmarks.machine import data_dir
from benchmarks.table import Result, Row
from myoexo.evaluation.metrics import score
from myoexo.pipeline.runner import predict
from myoexo.recordings import Hints, open_recording
from myoexo.training import train
from myoexo.training.reference import reference_motion

TITLE = "Knee protocol: the first 70 % of each file trains; medians of the angle's R and RMSE"
TRAINING_SHARE = 0.7
# The target is to be no worse than a plain closed-loop NARX, which scored these.
EXERCISES = {
    "sen": ("Seated extension", 0.92, 15.5),
    "pie": ("Standing flexion", 0.94, 18.4),
    "mar": ("Gait", 0.74, 14.9),
}


def results() -> Iterator[Result]:
    data = data_dir()
    for suffix, (label, least_r, most_rmse) in EXERCISES.items():
        files = sorted((data / "knee").glob(f"*{suffix}.txt"))
        r, rmse = np.median(Parallel(2)(delayed(_scored)(file) for file in files), axis=0)
        target, met = f"≤ {most_rmse}°, ≥ {least_r}", bool(r >= least_r and rmse <= most_rmse)
        yield Row(f"{label}, {len(files)} files", f"{rmse:.1f}°, R {r:.3f}", target, met)


def _scored(file: Path) -> tuple[float, float]:
    """The estimator runs through the whole file, and the last 30 % is scored."""
    logging.getLogger("myoexo").setLevel(logging.ERROR)
    recording = open_recording(file, Hints(rate_hz=1000))
    taught, _ = recording.split(TRAINING_SHARE)
    estimates = predict(train([taught]), recording)
    tested = estimates[estimates.time_s > taught.streams[0].duration_s]
    found = score(tested.angle_rad, reference_motion(recording, tested.time_s)[0])
    return found.r, float(np.degrees(found.rmse))
