"""Another maker's ROS driver: EMG in an array, a JointState, and two IMUs."""

from __future__ import annotations

import math
import threading
import time
from contextlib import ExitStack

import numpy as np
from scipy.spatial.transform import Rotation

from myoexo.core.signals import GRAVITY, JOINT, Samples
from myoexo.devices.common.channels import ZERO_AND_GAIN
from myoexo.devices.common.emulated_arm import POTENTIOMETER
from myoexo.devices.common.emulated_board import Sampler, Signal, on_skin
from myoexo.devices.common.emulator import Emulator
from myoexo.errors import InputError
from myoexo.nodes import require_ros

require_ros()

from rclpy.exceptions import NameValidationException  # noqa: E402
from rclpy.publisher import Publisher  # noqa: E402
from rclpy.qos import qos_profile_sensor_data  # noqa: E402
from sensor_msgs.msg import Imu, JointState  # noqa: E402
from std_msgs.msg import Float32MultiArray, MultiArrayDimension  # noqa: E402

from myoexo.nodes.messages import NANO, float32_field, set_stamp  # noqa: E402
from myoexo.nodes.sources.listener import own_node  # noqa: E402

PERIOD_S = 0.015
TOPICS = {
    "emg": Float32MultiArray,
    "joint_states": JointState,
    "forearm/imu": Imu,
    "upper_arm/imu": Imu,
}


class RosDriver(Sampler, Emulator):
    """It publishes best effort under a namespace, from when it has a reader. EMG is in µV.

    Its joints change their order. The forearm's IMU has a heading that drifts, and the upper
    arm's has no orientation. Stamps are `delay_s` old, and the topics in `muted` are silent.
    """

    delay_s = 0.0
    shoulder_rad = 0.0
    muted: tuple[str, ...] = ()

    def __init__(self, namespace: str, signal: Signal) -> None:
        self._namespace, self.signal = namespace, signal
        self._publishers: dict[str, Publisher] = {}
        self._lock, self._cleanup = threading.Lock(), ExitStack()

    def plug(self) -> None:
        with self._lock, ExitStack() as stack:
            node = own_node("emulated_driver", stack)
            try:
                self._publishers = {
                    name: node.create_publisher(
                        kind, f"{self._namespace}/{name}", qos_profile_sensor_data
                    )
                    for name, kind in TOPICS.items()
                }
            except NameValidationException as error:
                raise InputError("--port must be a ROS namespace, such as /driver.") from error
            self._cleanup = stack.pop_all()

    def unplug(self) -> None:
        with self._lock:
            self._publishers = {}
            self._cleanup.close()

    def _tick(self) -> None:
        time.sleep(PERIOD_S)
        with self._lock:
            if not any(each.get_subscription_count() for each in self._publishers.values()):
                self._started_at = None
            elif self._started_at is None:
                self._start(time.monotonic())
            elif (taken := self._take(time.monotonic())) and not self.silent:
                self._publish(*taken)

    def _publish(self, first: int, volts: Samples) -> None:
        elbow = float(volts[-1, POTENTIOMETER]) / ZERO_AND_GAIN["potentiometer"][1]
        joints = [("shoulder", self.shoulder_rad), (JOINT, elbow)][:: 1 if first % 2 else -1]
        names, positions = map(list, zip(*joints, strict=True))
        stamped = {
            "joint_states": JointState(name=names, position=positions),
            "upper_arm/imu": _raw_imu(self.shoulder_rad),
            "forearm/imu": _fused_imu(self.shoulder_rad + elbow, heading=first / self.rate_hz),
        }
        for message in stamped.values():
            set_stamp(message, time.time_ns() - round(self.delay_s * NANO))
        emg = Float32MultiArray(data=float32_field(1e6 * on_skin(volts[:, :POTENTIOMETER].T)))
        emg.layout.dim = [
            MultiArrayDimension(label="channels", size=POTENTIOMETER, stride=len(emg.data)),
            MultiArrayDimension(label="samples", size=len(volts), stride=len(volts)),
        ]
        for name, message in {**stamped, "emg": emg}.items():
            if name not in self.muted:
                self._publishers[name].publish(message)


def _raw_imu(raised: float) -> Imu:
    """x points to the hand, and z to the wearer's right."""
    imu = Imu()
    imu.linear_acceleration.x = -GRAVITY * math.cos(raised)
    imu.linear_acceleration.y = GRAVITY * math.sin(raised)
    return imu


def _fused_imu(raised: float, heading: float) -> Imu:
    imu, turn = Imu(), Rotation.from_euler("ZXZ", [heading, np.pi / 2, raised - np.pi / 2])
    orientation = imu.orientation
    orientation.x, orientation.y, orientation.z, orientation.w = turn.as_quat().tolist()
    return imu
