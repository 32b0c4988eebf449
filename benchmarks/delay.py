"""The delay that a wearer feels, with the defaults."""

from collections.abc import Iterator

import numpy as np
from myoexo.msg import JointCommand

from benchmarks.table import Result, at_most
from myoexo.nodes.messages import RECEIVING, stamp_ns
from myoexo.nodes.replay import BLOCK_S
from myoexo.pipeline.conditioning import Conditioner
from myoexo.recordings.csv_writer import write_csv
from testbed.models import quick_model, session
from testbed.onsets import false_triggers, onset_delays
from testbed.ros import Graph

TITLE = "Muscle onset → command, on simulated EMG"
MOST_MS = {"the trigger": 60, "the estimate": 100}


def results() -> Iterator[Result]:
    trigger_ms = 1e3 * float(np.median(onset_delays()))
    yield at_most("Onset to trigger, median", trigger_ms, 60, "{:.0f} ms")
    yield at_most(
        "False triggers in 10 min of rest, hum and artefact", false_triggers(600), 0, "{}"
    )
    model = quick_model()
    features, filter_ms = model.config.features, 1e3 * Conditioner(model).delay_s
    shared = {"block": 1e3 * BLOCK_S, "filter": filter_ms, "transport": _transport_ms()}
    windows = {
        "the trigger": trigger_ms - filter_ms,
        # An onset fills half a window, and then waits half a hop on average.
        "the estimate": 1e3 * (features.window_s + features.hop_s) / 2,
    }
    for path, window_ms in windows.items():
        parts = shared | {"window": window_ms}
        detail = ", ".join(
            f"{name} {parts[name]:.0f}" for name in ("block", "filter", "window", "transport")
        )
        yield at_most(
            f"Onset to command, through {path}",
            sum(parts.values()),
            MOST_MS[path],
            "{:.0f} ms",
            detail,
        )


def _transport_ms() -> float:
    """The age of a command's newest sample, for a listener outside the graph's process."""
    ages: list[int] = []
    with Graph() as ros:
        model, source = ros.folder / "wearer.model", ros.folder / "trial.csv"
        quick_model().save(model)
        write_csv(session(1, 5.0), source)
        clock = ros.node.get_clock()
        note = lambda command: ages.append(clock.now().nanoseconds - stamp_ns(command))  # noqa: E731
        ros.node.create_subscription(JointCommand, "joint_command", note, RECEIVING)
        ros.myoexo("run", "--model", model, "--source", source).finish()
    return float(np.median(ages)) / 1e6
