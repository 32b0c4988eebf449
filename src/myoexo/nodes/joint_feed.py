"""`joint_states`, and a tilt sensor's `angle/raw`, on their way into the controller."""

from __future__ import annotations

import threading

from sensor_msgs.msg import JointState

from myoexo.control.controller import Controller
from myoexo.control.joint_track import JointTrack
from myoexo.core.signals import RAW_TOPICS
from myoexo.msg import SignalBlock
from myoexo.nodes.base import MyoNode
from myoexo.nodes.messages import NANO, joint_state, stamp_ns
from myoexo.rig.sections import RobotSettings


class JointFeed:
    def __init__(self, node: MyoNode, controller: Controller, robot: RobotSettings) -> None:
        self._node, self._controller, self._robot = node, controller, robot
        self._track, self._tracking = JointTrack(), threading.Lock()
        node.subscribe(JointState, robot.joint_states, self._on_state, is_thread_safe=True)
        if robot.tilt_sensor:
            node.subscribe(SignalBlock, RAW_TOPICS["angle"], self._on_tilt)

    def deliver(self, time_ns: int) -> str:
        """Give the controller the joint as it is known at this time, or return why it is not."""
        with self._tracking:
            joint, time_s = self._track.joint, self._track.time_s
        robot, age_s = self._robot, max(time_ns / NANO - time_s, 0.0)
        if age_s <= robot.timeout_s:
            self._controller.take_joint(joint, age_s)
            return ""
        self._controller.take_joint(None)
        if joint:
            return f"{robot.joint_states} has stopped, or is over {robot.timeout_s:g} s late"
        return f"no position of the joint {robot.joint!r} has come on {robot.joint_states}"

    def _on_state(self, state: JointState) -> None:
        if reading := joint_state(state, self._robot.joint):
            gears, now_ns = self._robot.transmission, self._node.now_ns()
            ratio = gears.gear_ratio * gears.direction
            position = (reading.position - gears.zero_offset) / ratio
            time_s = (stamp_ns(state) or now_ns) / NANO
            with self._tracking:
                self._track.take(position, reading.velocity / ratio, time_s, now_ns / NANO)

    def _on_tilt(self, block: SignalBlock) -> None:
        if block.samples and block.rate_hz > 0:
            count = len(block.samples)
            self._controller.take_tilt(sum(block.samples) / count, count / block.rate_hz)
