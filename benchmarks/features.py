"""Filter and features, against LibEMG."""

import statistics
from collections.abc import Iterator
from typing import Any

import numpy as np

from benchmarks.features_run import GROUPS, TWELVE
from benchmarks.machine import apart
from benchmarks.table import Grid, Result, at_least, at_most, cell

TITLE = "Filters and features, 8 channels at 2 kHz, against LibEMG 2.0.3"
ROUNDS, SIDES = 3, ("myoexo", "libemg")
FASTER = "{:.0f}×"


def results() -> Iterator[Result]:
    runs = [
        [apart("features_run", who, TWELVE, *GROUPS, peer=who == "libemg") for who in SIDES]
        for _ in range(ROUNDS)
    ]

    def medians(name: str, key: str) -> list[Any]:
        return [statistics.median(run[side][name][key] for run in runs) for side in (0, 1)]

    def faster(name: str, key: str, least: int, form: str, scale: float) -> str:
        ours, peer = medians(name, key)
        return f"{form.format(scale * ours)}, " + cell(at_least(key, peer / ours, least, FASTER))

    targets = {TWELVE: (35, 40)} | dict.fromkeys(GROUPS, (20, 20))
    lines = [
        (
            name,
            faster(name, "live_s", live, "{:.0f} µs", 1e6),
            faster(name, "offline_s", offline, "{:.0f} ms", 1e3),
        )
        for name, (live, offline) in targets.items()
    ]
    yield Grid(("features", "one live step", "60 s offline"), lines)
    ratios = [np.divide(*(side[name]["values"] for side in runs[0])) for name in GROUPS]
    worst = max(np.abs(each - 1).max() for each in ratios)
    yield at_most("The groups' values: greatest relative difference", worst, 1e-9, "{:.0e}")
    ours, peer = medians(TWELVE, "memory_mb")
    detail = f"{ours:.0f} MB against {peer:.0f}"
    yield at_most("Peak memory, against LibEMG's", ours / peer, 0.2, "{:.2f}×", detail)
