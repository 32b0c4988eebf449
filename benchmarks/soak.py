"""A whole visit on a busy computer: an hour from an emulated board to an emulated motor."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from matplotlib.figure import Figure

from benchmarks.soak_run import Log, visit
from benchmarks.table import Plot, Result, Row, at_most
from testbed.stall_meter import STALL_S

TITLE = "An hour armed and recording, with a console, a busy core and `status` every 10 s"
SECONDS, WARM_UP_S, WINDOW_S = 3600, 300, 10
MOST_GAIN_MB = 5


def results() -> Iterator[Result]:
    return summary(visit(SECONDS))


def summary(log: Log) -> Iterator[Result]:
    stops = "".join(f"; {reason}" for reason in dict.fromkeys(log.stops))
    label = f"Faults and other stops in {log.times_s[-1] / 60:.0f} minutes"
    yield Row(label, f"{len(log.stops)}{stops}", "0", not log.stops)
    received = f"{log.received / 1e6:.1f} million recorded"
    yield at_most("Samples lost on any topic", log.lost, 0, "{}", received)
    calls = f"of {len(log.statuses)}"
    yield at_most("`status` calls that failed", np.count_nonzero(log.statuses), 0, "{}", calls)
    settled = np.searchsorted(log.times_s, WARM_UP_S)
    for name, sizes_mb in log.memory_mb.items():
        gain, label = sizes_mb[-1] - sizes_mb[settled], f"Memory gained by {name} after 5 minutes"
        yield at_most(label, gain, MOST_GAIN_MB, "{:.1f} MB", f"from {sizes_mb[settled]:.0f}")
    ages_ms = np.percentile(1e3 * log.command_ages_s, [50, 99, 100])
    yield Row("A command's age", "median {:.1f}, p99 {:.1f}, worst {:.0f} ms".format(*ages_ms))
    yield Row("The cores' load", f"{log.load:.0f} %")
    stall = f"{1e3 * log.stall_s:.0f} ms" if log.stall_s else f"none over {1e3 * STALL_S:.0f} ms"
    yield Row("The longest stall of the machine itself", stall)
    yield Plot("Commands' age and each process's memory over the run", partial(_draw, log=log))


def _draw(figure: Figure, log: Log) -> None:
    figure.set_size_inches(7.5, 4.2)
    ages, memory = figure.subplots(2, sharex=True)
    windows = np.array_split(1e3 * log.command_ages_s, round(log.times_s[-1] / WINDOW_S))
    minutes = np.linspace(0, log.times_s[-1] / 60, len(windows))
    for name, summed in (("worst", np.max), ("median", np.median)):
        ages.plot(minutes, list(map(summed, windows)), label=f"{name} in {WINDOW_S} s", linewidth=1)
    ages.axhline(100, color="black", linestyle="--", linewidth=1, label="the guard faults")
    ages.set(ylabel="a command's age, ms", ylim=(0, None))
    for name, sizes_mb in log.memory_mb.items():
        memory.plot(np.divide(log.times_s, 60), sizes_mb, label=name)
    memory.set(xlabel="minutes", ylabel="memory, MB", ylim=(0, None))
    for axes in (ages, memory):
        axes.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False, fontsize=9)
        axes.spines[["top", "right"]].set_visible(False)
