"""More channels, and longer recordings."""

import contextlib
import io
import json
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import psutil

from benchmarks.machine import apart, peak_memory_mb
from benchmarks.table import Result, at_most
from myoexo.cli import main
from myoexo.core.signals import Recording, Stream
from myoexo.pipeline.model import Model
from myoexo.pipeline.runner import Pipeline
from myoexo.recordings.bag.writer import write_bag

TITLE = "Scaling, with the default pipeline at 2 kHz"
RATE_HZ, BLOCK = 2000.0, 20


class Looped:
    """A short signal, repeated for as long as wanted."""

    def __init__(self, signal: np.ndarray, count: int) -> None:
        self._signal, self._count = signal, count

    def __len__(self) -> int:
        return self._count

    def __getitem__(self, rows: slice) -> np.ndarray:
        return self._signal[np.arange(*rows.indices(self._count)) % len(self._signal)]


def results() -> Iterator[Result]:
    from benchmarks.stages import slowest_stage
    from testbed.models import wide_model, wide_recording

    yield slowest_stage()
    narrow, wide = (_live(wide_model(n), wide_recording(n), 1)[0] for n in (8, 80))
    yield at_most("8 → 80 channels, live", wide / narrow, 12, "{:.1f}× the time")
    model, recording = wide_model(8), wide_recording(8)
    (short_s, before), (long_s, after) = (_live(model, recording, minutes) for minutes in (6, 60))
    yield at_most("6 → 60 minutes, live", long_s / short_s, 12, "{:.1f}× the time")
    yield at_most("Memory gained in that hour", after - before, 2, "{:.1f} MB")
    with tempfile.TemporaryDirectory() as folder:
        model.save(f"{folder}/wide.model")
        runs = []
        for minutes in (6, 60):
            write_bag(_looped(recording, minutes), f"{folder}/{minutes}")
            runs.append(
                apart(
                    "scaling", f"{folder}/wide.model", f"{folder}/{minutes}", f"{folder}/page.html"
                )
            )
        size_mb = Path(folder, "page.html").stat().st_size / 1e6
    detail = f"{runs[1]['seconds']:.0f} s against {runs[0]['seconds']:.1f}"
    ratio = runs[1]["seconds"] / runs[0]["seconds"]
    yield at_most(
        "6 → 60 minutes, `evaluate --report` on a bag", ratio, 12, "{:.1f}× the time", detail
    )
    yield at_most(
        "Its peak memory", runs[1]["memory_mb"], 500, "{:.0f} MB", f"page: {size_mb:.0f} MB"
    )


def _looped(recording: Recording, minutes: int) -> Recording:
    streams = (
        Stream(
            s.kind, s.rate_hz, s.unit, s.channels, Looped(s.read(), round(60 * minutes * s.rate_hz))
        )
        for s in recording.streams
    )
    return Recording("looped", tuple(streams))


def _live(model: Model, recording: Recording, minutes: int) -> tuple[float, float]:
    """Seconds taken, and the memory in use at the end."""
    pipeline, signal = Pipeline(model), recording.need("emg").read()
    start = time.process_time()
    for at in range(0, round(60 * minutes * RATE_HZ), BLOCK):
        pipeline.process(signal[at % len(signal) :][:BLOCK])
    return time.process_time() - start, psutil.Process().memory_info().rss / 2**20


if __name__ == "__main__":
    started = time.monotonic()
    with (
        contextlib.redirect_stdout(io.StringIO()),
        contextlib.redirect_stderr(io.StringIO()) as log,
    ):
        failed = main(["evaluate", *sys.argv[1:3], "--report", sys.argv[3]])
    if failed:
        sys.exit(log.getvalue())
    print(json.dumps({"seconds": time.monotonic() - started, "memory_mb": peak_memory_mb()}))
