"""One run of the graph benchmark: `graph`, its two `ends` alone, or a relay of some hops."""

import json
import sys
import time
from array import array
from dataclasses import dataclass
from typing import Any

import rclpy
from myoexo.msg import SignalBlock
from std_msgs.msg import Float32MultiArray

from myoexo.devices.motors import MOTORS
from myoexo.model import Model
from myoexo.nodes.messages import RECEIVING, SENDING, BlockWriter, samples_ns
from myoexo.nodes.runtime import Executor, Runtime
from myoexo.pipeline import feature_stage
from myoexo.plugins import Command, Feedback, Mode
from myoexo.rig import graph, load_rig
from support.stages import bursts

BLOCK, PERIOD_S, RUN_S = 20, 0.01, 10.0


class IdleMotor:
    """Follows at once, at no cost."""

    modes = frozenset({Mode.POSITION})

    @dataclass(frozen=True)
    class Settings:
        pass

    def __init__(self, settings: Settings) -> None:
        self.open = self.close = lambda *_, **__: None
        self._position = 0.0

    def read(self) -> Feedback:
        return Feedback(self._position)

    def write(self, command: Command) -> None:
        self._position = command.position if command.mode == Mode.POSITION else self._position


class Meter:
    def __init__(self, warm_up_s: float) -> None:
        self.seconds = warm_up_s + RUN_S
        self._from = time.monotonic() + warm_up_s
        self._latency: dict[int, list[float]] = {3: [], 5: []}
        self._sent_at, self._hops, self._started = 0.0, 0, ()

    def sending(self, hops: int) -> None:
        if not self._started and time.monotonic() > self._from:
            self._started = (time.process_time(), time.monotonic())
        self._sent_at, self._hops = time.perf_counter(), hops

    def arrived(self, _: Any = None) -> None:
        if self._started:
            self._latency[self._hops].append(time.perf_counter() - self._sent_at)

    def result(self) -> dict[str, Any]:
        cpu = (time.process_time() - self._started[0]) / (time.monotonic() - self._started[1])
        return {"latency": self._latency, "cpu": cpu}


def relay(hops: int) -> dict[str, Any]:
    rclpy.init()
    nodes, executor = [rclpy.create_node(f"relay{at}") for at in range(hops + 1)], Executor()
    outputs = [
        node.create_publisher(Float32MultiArray, f"hop{at}", SENDING)
        for at, node in enumerate(nodes[:-1])
    ]
    meter, message = Meter(1.0), Float32MultiArray(data=array("f", range(8 * BLOCK)))
    for at, node in enumerate(nodes[1:]):
        onward = outputs[at + 1].publish if at + 1 < hops else meter.arrived
        node.create_subscription(Float32MultiArray, f"hop{at}", onward, RECEIVING)
    nodes[0].create_timer(PERIOD_S, lambda: (meter.sending(hops), outputs[0].publish(message)))
    for node in nodes:
        executor.add_node(node)
    executor.spin_until_future_complete(rclpy.task.Future(), timeout_sec=meter.seconds)
    return meter.result()


def myoexo(path: str, whole: bool) -> dict[str, Any]:
    MOTORS._table = {"idle": "benchmarks.graph_run:IdleMotor", "sim": MOTORS._table["sim"]}
    model, rig = Model.load(path), load_rig().changed("actuator", {"motor.name": "idle"})
    (signal,), stage = (
        bursts(model.rate_hz, len(model.channels), seconds=30).signals,
        feature_stage(model),
    )
    with Runtime(["myoexo", "--ros-args", "--log-level", "error"]) as runtime:
        runtime.add_graph(graph(rig, path, "topic", arm=True)[0 if whole else -1 :])
        actuator, source = runtime.nodes["actuator"], rclpy.create_node("source")
        publisher = source.create_publisher(SignalBlock, "emg/raw", SENDING)
        writer = BlockWriter(publisher, model.rate_hz, "V", model.channels)
        meter, judge, firsts = (
            Meter(1.0 if whole else 10.0),
            actuator.guard.command,
            iter(range(0, len(signal), BLOCK)),
        )
        actuator.guard.command = lambda *arguments: (meter.arrived(), judge(*arguments))
        origin: list[int] = []
        others_up_at = time.monotonic() + 8

        def send() -> None:
            if not origin and (whole or time.monotonic() > others_up_at):
                origin.append(time.time_ns() - samples_ns(BLOCK, model.rate_hz))
            if origin:
                first = next(firsts)
                meter.sending(3 if (first + BLOCK - stage.window) % stage.hop else 5)
                writer.write(
                    origin[0] + samples_ns(first, model.rate_hz),
                    first,
                    signal[first : first + BLOCK],
                )

        source.create_timer(PERIOD_S, send)
        runtime._executor.add_node(source)
        runtime.spin(meter.seconds)
        return meter.result()


if __name__ == "__main__":
    kind = sys.argv[1]
    found = relay(int(kind)) if kind.isdecimal() else myoexo(sys.argv[2], kind == "graph")
    print(json.dumps(found))
