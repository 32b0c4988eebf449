"""The graph's latency and CPU, against a bare rclpy relay of as many hops and processes."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks.machine import apart
from benchmarks.table import Grid, Result, at_most, cell
from benchmarks.timing import ENVELOPE_HOPS, ESTIMATOR_HOPS, Run
from testbed.models import wide_model
from testbed.ros import Graph, claim_domain

TITLE = "Block published → command at the guard, 8 channels at 2 kHz, 100 blocks a second"
ROUNDS = 4
PATHS = {ESTIMATOR_HOPS: "Through the estimator", ENVELOPE_HOPS: "Through the envelope alone"}


def results() -> Iterator[Result]:
    with tempfile.TemporaryDirectory() as folder:
        wide_model(8).save(model := Path(folder, "wide.model"))
        commands = {kind: ("graph_run", kind, model) for kind in ("graph", "dds")}
        commands |= {hops: ("relay", hops) for hops in PATHS}
        runs: dict[str | int, list[Run]] = {kind: [] for kind in commands}
        for kind in [*commands] * ROUNDS:
            domain, claim = claim_domain()
            with claim:
                runs[kind].append(apart(*commands[kind], ROS_DOMAIN_ID=str(domain)))
        with Graph() as ros:
            for name in ("filter", "features", "estimator", "controller"):
                ros.executable(name, model=model)
            separate = apart("graph_run", "ends", model, ROS_DOMAIN_ID=str(ros.domain))
    lines = [line for hops in PATHS for line in _against_relay(runs["graph"], runs[hops], hops)]
    lines += [
        ("Through the estimator, while recording", *_shown(_figures(runs["dds"], ESTIMATOR_HOPS))),
        (
            "The same, launched as a process each",
            *_shown(_figures([separate], ESTIMATOR_HOPS))[:2],
            "",
        ),
    ]
    yield Grid(("path", "median", "p99", "CPU of one core"), lines)


def _against_relay(runs: list[Run], relays: list[Run], hops: int) -> Iterator[list[str]]:
    ours, bare = _figures(runs, hops), _figures(relays, hops)
    ratios = (
        cell(at_most("", ratio, most, "{:.2f}×"))
        for ratio, most in zip(ours / bare, (1.5, 2, 2), strict=True)
    )
    lines = [
        [PATHS[hops], *_shown(ours)],
        [f"A bare relay of {hops} hops", *_shown(bare)],
        ["Their ratio", *ratios],
    ]
    for line in lines:  # One graph serves both paths, so it has one figure for CPU.
        yield line if hops == ESTIMATOR_HOPS else [*line[:-1], ""]


def _figures(runs: list[Run], hops: int) -> np.ndarray:
    """The median and the p99 in ms, and the CPU in %."""
    latencies = np.concatenate(
        [np.compress(np.equal(r["hops"], hops), r["latency_s"]) for r in runs]
    )
    cpu = np.median([run["cpu"] for run in runs])
    return np.array([*np.percentile(1e3 * latencies, [50, 99]), 100 * cpu])


def _shown(figures: np.ndarray) -> list[str]:
    median, p99, cpu = figures
    return [f"{median:.2f} ms", f"{p99:.2f} ms", f"{cpu:.0f} %"]
