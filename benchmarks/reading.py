"""Reading a long CSV file, beside pandas."""

import json
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks.machine import apart, peak_memory_mb
from benchmarks.table import Result, at_most

TITLE = "Reading files"
ROWS, COLUMNS, REPEATS = 1_200_000, 10, 5
SPARE_MB = 150


def results() -> Iterator[Result]:
    with tempfile.TemporaryDirectory() as folder:
        path = _write(Path(folder, "long.csv"), 1)
        runs = [
            [apart("reading", who, path) for who in ("myoexo", "pandas")] for _ in range(REPEATS)
        ]
        ours, theirs = np.min(runs, axis=0)
        longer = apart("reading", "myoexo", _write(path, 10))
    for name, at in (("with", 0), ("without", 1)):
        detail = f"{ours[at]:.2f} s against {theirs[at]:.2f} s"
        title = f"104 MB, against `pandas.read_csv`, {name} the imports"
        yield at_most(title, ours[at] / theirs[at], 1, "{:.2f}× the time", detail)
    for scale, run in ((1, ours), (10, longer)):
        most = scale * ROWS * COLUMNS * 8 / 2**20 + SPARE_MB
        yield at_most(f"Peak memory for {104 * scale} MB", run[2], round(most), "{:.0f} MB")
    yield at_most("104 → 1040 MB", longer[1] / ours[1], 11, "{:.1f}× the time")


def _write(path: Path, scale: int) -> Path:
    """Ten minutes, times `scale`, of a clock, 8 channels and an angle at 2 kHz."""
    times = np.arange(20_000) / 2000
    values = np.c_[
        np.random.default_rng(0).normal(0, 100, (len(times), 8)), 60 - 50 * np.cos(times)
    ]
    signals = [",".join(f"{value:.4f}" for value in row) for row in values.tolist()]
    with path.open("w") as file:
        print("time (s)", *(f"m{at} (uV)" for at in range(8)), "elbow (deg)", sep=",", file=file)
        file.writelines(f"{at / 2000:.4f},{signals[at % 20_000]}\n" for at in range(scale * ROWS))
    return path


def _measure(who: str, path: str) -> list[float]:
    """CPU seconds for the whole process and for the reading alone, and its peak memory."""
    if who == "pandas":
        from pandas import read_csv as read
    else:
        from myoexo import read
    started = time.process_time()
    read(path)
    return [time.process_time(), time.process_time() - started, peak_memory_mb()]


if __name__ == "__main__":
    print(json.dumps(_measure(*sys.argv[1:])))
