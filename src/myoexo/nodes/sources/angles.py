"""The elbow's angle from a JointState or from IMUs, resampled to a steady rate."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from myoexo.core.signals import JOINT
from myoexo.devices.common.inclination import AXES, Segment, elbow_angle
from myoexo.devices.common.sensor import Reading, UnusableSamples
from myoexo.devices.common.stamps import MODULUS, Freshness, max_age_setting
from myoexo.errors import InputError
from myoexo.nodes.sources.base import RosSource
from myoexo.nodes.sources.publishers import SolePublisher
from myoexo.settings import setting

if TYPE_CHECKING:
    from myoexo.nodes.sources.listener import Heard

RATE_HZ = 100.0
LONGEST_GAP_S = 0.25


class _AngleSource(RosSource):
    """A subclass says in `_angles` what the messages mean."""

    def __init__(self, topics: list[str], type_name: str, max_age_s: float) -> None:
        self._topics, self._type, self._max_age_s = topics, type_name, max_age_s
        self._heard: set[str] = set()

    @property
    def diagnosis(self) -> str:
        silent = [topic for topic in self._topics if topic not in self._heard] or self._topics
        return self._listener.diagnosis(silent[0]) if self._listener else ""

    def open(self) -> None:
        listener = self._listen()
        try:
            self._inboxes = {topic: listener.inbox(topic, self._type) for topic in self._topics}
        except InputError:
            self.close()
            raise
        self._freshness = Freshness(self._topics[0], self._max_age_s)
        self._publishers = {topic: SolePublisher(topic) for topic in self._topics}
        self._last = (-math.inf, 0.0)

    def read(self) -> Reading | None:
        taken = {topic: inbox.take() for topic, inbox in self._inboxes.items()}
        messages = [(topic, heard) for topic, each in taken.items() for heard in each]
        self._heard.update(topic for topic, _ in messages)
        for topic, each in taken.items():
            self._publishers[topic].check(filter(self._is_about_the_elbow, each))
        angles = list(self._angles(sorted(messages, key=lambda each: each[1].stamp_s)))
        if not angles:
            return None
        self._freshness.check(angles[-1][0].age_s)
        points = [each for heard, angle in angles for each in self._up_to(heard.stamp_s, angle)]
        ticks = np.array([tick for tick, _ in points], np.int64)
        values = np.array([angle for _, angle in points]).reshape(-1, 1)
        return Reading(values, RATE_HZ, ticks % MODULUS, MODULUS)

    def _angles(self, messages: list[tuple[str, Heard]]) -> Iterator[tuple[Heard, float]]:
        raise NotImplementedError

    def _is_about_the_elbow(self, heard: Heard) -> bool:
        return True

    def _up_to(self, time_s: float, angle: float) -> Iterator[tuple[int, float]]:
        """The ticks since the last angle, each on the line from that to this."""
        last_s, last = self._last
        if time_s <= last_s:
            return
        self._last = (time_s, angle)
        if time_s - last_s <= LONGEST_GAP_S:
            for tick in range(math.floor(last_s * RATE_HZ) + 1, math.floor(time_s * RATE_HZ) + 1):
                share = (tick / RATE_HZ - last_s) / (time_s - last_s)
                yield tick, last + share * (angle - last)


class JointStateAngle(_AngleSource):
    @dataclass(frozen=True)
    class Settings:
        topic: str = setting("joint_states", "The driver's JointState topic.")
        joint: str = setting(JOINT, "The joint's name in it.")
        zero: float = setting(0.0, "Its position when the elbow is straight.", "rad")
        gain: float = setting(1.0, "Its radians for each of flexion; −1 if it counts backwards.")
        max_age_s: float = max_age_setting()

        def __post_init__(self) -> None:
            if not self.gain:
                raise InputError("gain must not be 0")

    def __init__(self, settings: Settings) -> None:
        super().__init__([settings.topic], "sensor_msgs/msg/JointState", settings.max_age_s)
        self._settings = settings
        self._names: set[str] = set()

    @property
    def diagnosis(self) -> str:
        if self._names and self._settings.joint not in self._names:
            return f"Set sensor.angle.joint to one of: {', '.join(sorted(self._names))}."
        return super().diagnosis

    def _is_about_the_elbow(self, heard: Heard) -> bool:
        """Other joints may have publishers of their own."""
        return self._settings.joint in heard.message.name

    def _angles(self, messages: list[tuple[str, Heard]]) -> Iterator[tuple[Heard, float]]:
        from myoexo.nodes.messages import joint_state

        settings = self._settings
        for _, heard in messages:
            self._names.update(heard.message.name)
            joint = joint_state(heard.message, settings.joint)
            if joint and math.isfinite(joint.position):
                yield heard, (joint.position - settings.zero) / settings.gain


class ImuAngle(_AngleSource):
    @dataclass(frozen=True)
    class Settings:
        forearm: str = setting("imu/data", "The topic of the IMU on the forearm.")
        upper_arm: str = setting("", "That of one on the upper arm, which must otherwise hang.")
        hinge: str = setting(
            "z", "The IMU's axis that points to the wearer's right.", choices=tuple(AXES)
        )
        along: str = setting("x", "Its axis that points to the hand.", choices=tuple(AXES))
        upper_arm_hinge: str = setting("", "If it differs there.", choices=("", *AXES))
        upper_arm_along: str = setting("", "If it differs there.", choices=("", *AXES))
        zero: float = setting(0.0, "What it reads when the elbow is straight.", "rad", -1.5, 1.5)
        max_age_s: float = max_age_setting()

        def __post_init__(self) -> None:
            if self.forearm == self.upper_arm:
                raise InputError("forearm and upper_arm must be different topics")
            if any(hinge[-1] == along[-1] for hinge, along in self.mountings.values()):
                raise InputError("hinge and along must be different axes")

        @property
        def mountings(self) -> dict[str, tuple[str, str]]:
            upper = (self.upper_arm_hinge or self.hinge, self.upper_arm_along or self.along)
            both = {self.forearm: (self.hinge, self.along), self.upper_arm: upper}
            return {topic: axes for topic, axes in both.items() if topic}

    def __init__(self, settings: Settings) -> None:
        super().__init__(list(settings.mountings), "sensor_msgs/msg/Imu", settings.max_age_s)
        self._settings = settings
        self._segments = {topic: Segment(*axes) for topic, axes in settings.mountings.items()}

    def _angles(self, messages: list[tuple[str, Heard]]) -> Iterator[tuple[Heard, float]]:
        settings = self._settings
        forearm, upper_arm = map(self._segments.get, (settings.forearm, settings.upper_arm))
        for topic, heard in messages:
            if not _update(segment := self._segments[topic], heard) or segment is not forearm:
                continue
            if upper_arm and upper_arm.time_s == -math.inf:
                continue
            if upper_arm and not upper_arm.is_current(heard.stamp_s):
                raise UnusableSamples(f"the IMU on {settings.upper_arm} has fallen behind")
            angle = elbow_angle(segment.angle, upper_arm.angle if upper_arm else 0.0)
            if math.isnan(angle):
                raise UnusableSamples(
                    "the elbow's axis is near the vertical, where gravity does not show its "
                    "angle; if it is not, check sensor.angle.hinge"
                )
            yield heard, angle - settings.zero


def _update(segment: Segment, heard: Heard) -> bool:
    """Whether the message had a reading to give it."""
    imu = heard.message
    turn = (imu.orientation.x, imu.orientation.y, imu.orientation.z, imu.orientation.w)
    acceleration, turning = (
        np.array([vector.x, vector.y, vector.z])
        for vector in (imu.linear_acceleration, imu.angular_velocity)
    )
    # A covariance of −1 says "not measured", but many drivers just leave the field as it was made.
    is_oriented = any(turn[:3]) and abs(math.hypot(*turn) - 1) < 0.1
    if is_oriented and imu.orientation_covariance[0] >= 0:
        segment.orient(heard.stamp_s, *turn)
    elif acceleration.any() and np.isfinite(acceleration).all():
        has_gyroscope = imu.angular_velocity_covariance[0] >= 0 and np.isfinite(turning).all()
        segment.sense(heard.stamp_s, acceleration, turning if has_gyroscope else np.zeros(3))
    elif turn == (0, 0, 0, 1) and imu.orientation_covariance[0] >= 0:
        segment.orient(heard.stamp_s, *turn)
    else:
        return False
    return True
