"""Write the graph's topics to a bag, without ever making the executor wait for the disk."""

from __future__ import annotations

import json
import queue
import threading
import time
from functools import partial

from diagnostic_msgs.msg import DiagnosticArray
from rcl_interfaces.msg import ParameterEvent
from sensor_msgs.msg import JointState

from myoexo.core.signals import RunMetadata
from myoexo.errors import InputError, MyoexoError
from myoexo.msg import FeatureFrame, JointCommand, JointEstimate, SafetyState, SignalBlock
from myoexo.nodes.base import DIAGNOSTICS, ERROR, OK, MyoNode, Status
from myoexo.pipeline.model import Model
from myoexo.recordings.bag.writer import BagWriter
from myoexo.rig.sections import RecorderSection

TOPICS = {
    **{f"{p}/{n}": SignalBlock for p in ("emg", "mmg") for n in ("raw", "filtered", "envelope")},
    "angle/raw": SignalBlock,
    "emg/features": FeatureFrame,
    "mmg/features": FeatureFrame,
    "joint_estimate": JointEstimate,
    "joint_uncertainty": JointEstimate,
    "estimated_joint_states": JointState,
    "joint_states": JointState,
    "joint_command": JointCommand,
    "safety_state": SafetyState,
    "stop_request": SafetyState,
    DIAGNOSTICS: DiagnosticArray,
    "/parameter_events": ParameterEvent,
}
# What a killed recorder loses is bounded by this.
FLUSH_S = 0.4
BACKLOG = 100_000


class RecorderNode(MyoNode):
    settings: RecorderSection
    linger_s = 0.3
    is_urgent = False

    def __init__(self, **options: object) -> None:
        super().__init__("recorder", RecorderSection, **options)
        if not self.settings.output:
            raise InputError("recorder: set the `output` parameter to a new folder.")
        self._bag = BagWriter(self.settings.output, self._metadata())
        self._backlog: queue.SimpleQueue[tuple[str, str, int, bytes]] = queue.SimpleQueue()
        self._closing = threading.Event()
        self._written = self._dropped = 0
        self._failure = ""
        for topic, message_type in TOPICS.items():
            type_name = f"{message_type.__module__.split('.')[0]}/msg/{message_type.__name__}"
            keep = partial(self._keep, self.resolve_topic_name(topic), type_name)
            self.subscribe(message_type, topic, keep, raw=True)
        self._writer = threading.Thread(target=self._write, name="bag writer", daemon=True)
        self._writer.start()

    def status(self) -> Status:
        values = {"bag": self.settings.output, "messages": self._written, "dropped": self._dropped}
        if self._failure or self._dropped:
            return Status(ERROR, self._failure or "the disk is too slow", values)
        return Status(OK, "recording", values)

    def close(self) -> None:
        self._closing.set()
        self._writer.join()
        if self._failure or self._dropped:
            cause = self._failure or f"{self._dropped} messages were dropped: the disk is too slow"
            raise MyoexoError(f"{self.settings.output} is incomplete: {cause}")

    def _metadata(self) -> RunMetadata:
        try:
            metadata = RunMetadata(settings=json.loads(self.settings.settings))
        except ValueError as error:
            raise InputError(f"recorder.settings is not JSON: {error}") from error
        if self.settings.model:
            metadata["model"] = Model.load(self.settings.model).identity
        return metadata

    def _keep(self, topic: str, type_name: str, content: bytes) -> None:
        if self._failure or self._backlog.qsize() >= BACKLOG:
            self._dropped += 1
        else:
            self._backlog.put((topic, type_name, self.now_ns(), content))

    def _write(self) -> None:
        try:
            with self._bag:
                closing = False
                while not closing:
                    closing = self._closing.wait(FLUSH_S)
                    for _ in range(self._backlog.qsize()):
                        self._bag.write_serialized(*self._backlog.get())
                        self._written += 1
                        time.sleep(0)  # Hands the interpreter back to the executor.
                    self._bag.flush()
        except (MyoexoError, OSError) as error:
            self._failure = f"the bag cannot be written: {error}"
            self.get_logger().error(self._failure)
