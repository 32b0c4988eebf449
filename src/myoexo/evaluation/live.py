"""What happened in a live run, read from its bag: latency, lost samples and safety states."""

from __future__ import annotations

from array import array
from collections import defaultdict
from dataclasses import dataclass
from typing import Any

import numpy as np

from myoexo.recordings import bag

STATES = {0: "disarmed", 1: "armed", 2: "fault"}
BLOCK, SAFETY = "myoexo/msg/SignalBlock", "myoexo/msg/SafetyState"
# Only a running graph publishes these; a converted or sensor-only bag has blocks alone.
GRAPH = {"myoexo/msg/FeatureFrame", "myoexo/msg/JointEstimate", "myoexo/msg/JointCommand", SAFETY}


@dataclass(frozen=True)
class Latency:
    topic: str
    messages: int
    median_s: float
    p99_s: float
    max_s: float


@dataclass(frozen=True)
class Loss:
    topic: str
    time_s: float
    samples: int


@dataclass(frozen=True)
class StateChange:
    topic: str
    time_s: float
    state: str
    reason: str


@dataclass(frozen=True)
class LiveRun:
    """Times count from the first message logged. `model` is the identity of the one that ran."""

    name: str
    model: str | None
    latency: list[Latency]
    lost_samples: list[Loss]
    safety_states: list[StateChange]
    measured_by_the_driven_arm: bool


def read_live_run(path: str, model: str | None) -> LiveRun | None:
    """None for a recording that is not the bag of a running graph."""
    types = {topic: kind for topic, kind in bag.topics(path).items() if kind in (BLOCK, *GRAPH)}
    if not GRAPH & set(types.values()):
        return None
    log = _Log()
    for topic, time_ns, message in bag.messages(path, list(types)):
        log.add(topic, types[topic], time_ns, message)
    was_armed = any(change.state == "armed" for change in log.changes)
    has_own_angle = any(topic.endswith("angle/raw") for topic in log.ages)
    latency = [_latency(topic, ages) for topic, ages in log.ages.items()]
    return LiveRun(path, model, latency, log.losses, log.changes, was_armed and not has_own_angle)


class _Log:
    def __init__(self) -> None:
        self.ages: dict[str, array[float]] = defaultdict(lambda: array("d"))
        self.losses: list[Loss] = []
        self.changes: list[StateChange] = []
        self._start_ns: int | None = None
        self._next_sample: dict[str, int] = {}
        self._state: dict[str, tuple[int, str]] = {}

    def add(self, topic: str, kind: str, time_ns: int, message: Any) -> None:
        if self._start_ns is None:
            self._start_ns = time_ns
        time_s = (time_ns - self._start_ns) / 1e9
        if kind == SAFETY:
            self._note_state(topic, time_s, message)
            return
        stamp = message.header.stamp
        self.ages[topic].append((time_ns - stamp.sec * 10**9 - stamp.nanosec) / 1e9)
        if kind == BLOCK:
            self._note_loss(topic, time_s, message)

    def _note_state(self, topic: str, time_s: float, message: Any) -> None:
        state, reason = self._state.get(topic, (None, None))
        if (message.state, message.reason) != (state, reason):
            self._state[topic] = (message.state, message.reason)
            name = STATES.get(message.state, str(message.state))
            self.changes.append(StateChange(topic, time_s, name, message.reason))

    def _note_loss(self, topic: str, time_s: float, block: Any) -> None:
        """A counter that goes back is a source that restarted, which is no loss."""
        first = int(block.first_sample)
        skipped = first - self._next_sample.get(topic, first)
        if skipped > 0:
            self.losses.append(Loss(topic, time_s, skipped))
        self._next_sample[topic] = first + len(block.samples) // max(1, len(block.channels))


def _latency(topic: str, ages: array[float]) -> Latency:
    return Latency(topic, len(ages), *np.percentile(ages, [50, 99, 100]).tolist())
