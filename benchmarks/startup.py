"""How soon the command answers."""

import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from myoexo.msg import JointEstimate

from benchmarks.table import Result, Row, at_most
from myoexo.recordings.csv_writer import write_csv
from testbed.models import quick_model, session
from testbed.ros import Graph

TITLE = "Start-up, with the kernels compiled once before"
MYOEXO = Path(sys.executable).with_name("myoexo")


def results() -> Iterator[Result]:
    yield at_most("`myoexo --help`", statistics.median(_help() for _ in range(7)), 0.3, "{:.2f} s")
    with tempfile.TemporaryDirectory() as folder:
        model, source = Path(folder, "wearer.model"), Path(folder, "trial.csv")
        quick_model().save(model)
        write_csv(session(1, 26.0), source)
        runs = [_first_estimate(model, source) for _ in range(5)]
    seconds, imported = zip(*runs, strict=True)
    yield at_most("`myoexo run` to its first estimate", statistics.median(seconds), 3, "{:.2f} s")
    yield Row("That process loads torch", "yes" if any(imported) else "no", "no", not any(imported))


def _help() -> float:
    start = time.monotonic()
    subprocess.run([MYOEXO, "--help"], check=True, capture_output=True)
    return time.monotonic() - start


def _first_estimate(model: Path, source: Path) -> tuple[float, bool]:
    with Graph() as ros:
        estimates, start = ros.watch(JointEstimate, "joint_estimate"), time.monotonic()
        process = ros.start(MYOEXO, "run", "--model", model, "--source", source)
        ros.wait(lambda: estimates)
        return time.monotonic() - start, "libtorch" in Path(f"/proc/{process.pid}/maps").read_text()
