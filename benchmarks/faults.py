"""The time from each fault to the safe state."""

import statistics
import sys
from collections.abc import Iterator
from functools import partial

from benchmarks.bars import Bar, draw_bars
from benchmarks.table import Plot, Result, Row, at_most
from testbed.faults import FAULTS

TITLE = "Fault → safe state: real processes, emulated devices, `relax_s` 0; slowest of three"
REPEATS, MOST_MS, SHOWN = 3, 150, 3


def results() -> Iterator[Result]:
    times = dict(_milliseconds())
    bars = [Bar(name, max(each), MOST_MS) for name, each in times.items()]
    bars.sort(key=lambda bar: -bar.value)
    in_time = sum(bar.value <= MOST_MS for bar in bars)
    yield Row(f"Safe within {MOST_MS} ms", f"{in_time} of {len(bars)}", "all", in_time == len(bars))
    for bar in bars[:SHOWN]:
        detail = f"median {statistics.median(times[bar.label]):.0f}"
        yield at_most(bar.label, bar.value, MOST_MS, "{:.0f} ms", detail)
    title = "Milliseconds to the safe state"
    yield Plot(
        "The time of each fault",
        partial(draw_bars, bars=bars, title=title, form="{:.0f}", columns=2),
    )


def _milliseconds() -> Iterator[tuple[str, list[float]]]:
    for build in dict.fromkeys(fault.rig for fault in FAULTS.values()):
        with build(relax_s=0.0) as rig:
            for name, fault in FAULTS.items():
                if fault.rig is build:
                    times = [1e3 * fault.suffer(rig).seconds for _ in range(REPEATS)]
                    print(f"{name}: {max(times):.0f} ms", file=sys.stderr)
                    yield name, times
