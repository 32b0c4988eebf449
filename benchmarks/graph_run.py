"""One armed run of the `graph`, of the same all over `dds`, or of its two `ends` alone."""

import json
import sys
import time
from pathlib import Path

import rclpy
from myoexo.msg import SignalBlock

from benchmarks import timing
from benchmarks.timing import BLOCK, PERIOD_S, RUN_S, WARM_UP_S, Moment, Run
from myoexo.devices import MOTORS
from myoexo.nodes.messages import NANO, SENDING, BlockWriter, samples_ns
from myoexo.nodes.runtime import Runtime
from myoexo.pipeline.model import Model
from myoexo.pipeline.runner import feature_stage
from myoexo.rig import graph, load_rig
from testbed.stages import bursts

OTHERS_START_S, ARMING_S = 8.0, 1.0


class Source:
    """Sends a block on each tick. As in the relay, the clock starts once the message is filled."""

    def __init__(self, model: Model, wait_s: float) -> None:
        self.node, self._rate_hz = rclpy.create_node("source"), model.rate_hz
        self.sent: list[Moment] = []
        self._publisher = self.node.create_publisher(SignalBlock, "emg/raw", SENDING)
        self._writer = BlockWriter(self, model.rate_hz, "V", model.channels)
        (self._signal,) = bursts(model.rate_hz, len(model.channels), seconds=30).signals
        self._stage, self._start_at = feature_stage(model), time.monotonic() + wait_s
        self._first_ns = 0
        self.node.create_timer(PERIOD_S, self._tick)

    def publish(self, block: SignalBlock) -> None:
        # Its command will bear the stamp of its newest sample.
        self.sent.append(timing.now(self._ns(block.first_sample + BLOCK - 1) / NANO))
        self._publisher.publish(block)

    def hops_of(self, block: int) -> int:
        ends_no_window = ((block + 1) * BLOCK - self._stage.window) % self._stage.hop
        return timing.ENVELOPE_HOPS if ends_no_window else timing.ESTIMATOR_HOPS

    def _tick(self) -> None:
        """Stamps follow the count, as a sensor's do. A missed tick is made up for."""
        if time.monotonic() < self._start_at:
            return
        self._first_ns = self._first_ns or time.time_ns() - samples_ns(BLOCK, self._rate_hz)
        while self._ns((first := BLOCK * len(self.sent)) + BLOCK // 2) < time.time_ns():
            self._writer.write(self._ns(first), first, self._signal[first : first + BLOCK])

    def _ns(self, sample: int) -> int:
        return self._first_ns + samples_ns(sample, self._rate_hz)


def measure(kind: str, model: Path) -> Run:
    MOTORS.add("timed", "benchmarks.timed_motor:TimedMotor")
    log = model.with_name("heard.json")
    rig = load_rig().changed("actuator", {"motor.name": "timed", "motor.log": str(log)})
    specs, wait_s = graph(rig, model, "topic", arm=True), OTHERS_START_S * (kind == "ends")
    with Runtime(["myoexo", "--ros-args", "--log-level", "error"]) as runtime:
        runtime.add_graph(specs[-1:] if kind == "ends" else specs)
        for node in runtime.nodes.values() if kind == "dds" else ():
            node.shortcuts.clear()
        source = Source(Model.load(model), wait_s)
        runtime.executor.add_node(source.node)
        runtime.spin(wait_s + ARMING_S + WARM_UP_S + RUN_S)
        if fault := runtime.nodes["actuator"].failure():
            raise RuntimeError(fault)
    return timing.run_of(source.sent, json.loads(log.read_text()), source.hops_of)


if __name__ == "__main__":
    print(json.dumps(measure(sys.argv[1], Path(sys.argv[2]))))
