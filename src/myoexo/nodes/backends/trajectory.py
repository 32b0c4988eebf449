"""A `JointTrajectoryController`, streamed one point at a time."""

from __future__ import annotations

from dataclasses import dataclass

from rclpy.duration import Duration
from trajectory_msgs.msg import JointTrajectory, JointTrajectoryPoint

from myoexo.nodes.backends.controller_link import ControllerLink, LinkSettings
from myoexo.nodes.base import MyoNode
from myoexo.settings import setting


class TrajectoryController(ControllerLink):
    @dataclass(frozen=True)
    class Settings(LinkSettings):
        controller: str = setting("elbow_trajectory_controller", "The controller's name.")
        lookahead_s: float = setting(0.03, "Time to reach each point.", "s", 0.001, 1.0)

    def attach(self, node: MyoNode) -> None:
        super().attach(node)
        topic = f"{self._settings.controller}/joint_trajectory"
        self._publisher = node.publisher(JointTrajectory, topic)

    def _send_positions(self, positions: dict[str, float]) -> None:
        # It rejects a last point with a velocity. A stamp of 0 means now.
        point = JointTrajectoryPoint(
            positions=[positions[name] for name in self._names],
            time_from_start=Duration(seconds=self._settings.lookahead_s).to_msg(),
        )
        self._publisher.publish(JointTrajectory(joint_names=list(self._names), points=[point]))
