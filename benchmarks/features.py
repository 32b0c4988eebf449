"""Filter and features, against LibEMG."""

import statistics
from collections.abc import Iterator

from benchmarks.table import Row, apart, at_least, at_most

TITLE = "Filter and 12 features, 8 channels at 2 kHz, against LibEMG 2.0.3"
ROUNDS = 3


def rows() -> Iterator[Row]:
    runs = [
        [apart("features_run", who, peer=who == "libemg") for who in ("myoexo", "libemg")]
        for _ in range(ROUNDS)
    ]
    ours, peer = (
        {key: statistics.median(run[side][key] for run in runs) for key in runs[0][side]}
        for side in (0, 1)
    )
    detail = f"{1e6 * ours['live_s']:.0f} µs against {1e6 * peer['live_s']:.0f}"
    yield at_least("One live step", peer["live_s"] / ours["live_s"], 20, "{:.0f}× faster", detail)
    detail = f"{ours['offline_s']:.2f} s against {peer['offline_s']:.2f}"
    yield at_least(
        "60 s offline", peer["offline_s"] / ours["offline_s"], 20, "{:.0f}× faster", detail
    )
    detail = f"{ours['memory_mb']:.0f} MB against {peer['memory_mb']:.0f}"
    yield at_most(
        "Its process's peak memory", ours["memory_mb"] / peer["memory_mb"], 0.2, "{:.2f}×", detail
    )
