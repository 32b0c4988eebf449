"""The gears between a motor and the joint, and the whole turns that a motor forgets."""

from __future__ import annotations

import math
from dataclasses import dataclass

from myoexo.core.joint import ELBOW, Command, Feedback, Limits, Mode
from myoexo.core.motor import Motor
from myoexo.settings import setting

# A limp arm can be anywhere in the elbow's range, whatever the limits.
REACH_RAD = ELBOW.max_position - ELBOW.min_position + 0.2
MIDDLE_RAD = (ELBOW.max_position + ELBOW.min_position) / 2
# From the middle. Nearer than this, the guard gives the better reason.
IMPOSSIBLE_RAD = REACH_RAD / 2 + 0.4
HOME_TOLERANCE_RAD = 0.3
# A home between these is taken for a posture, and not for the rig's end stop.
MID_RANGE_RAD = 0.4, 2.0
# A servo jumps by as much as the arm is not where it is taken to be.
BLIND_TOLERANCE_RAD = 0.15


@dataclass(frozen=True)
class TransmissionSettings:
    gear_ratio: float = setting(1.0, "Motor turns for one turn of the elbow.", "", 0.01, 1000.0)
    direction: int = setting(1, "1 if the motor's angle rises in flexion.", choices=(1, -1))
    zero_offset: float = setting(
        0.0, "The motor's angle when the elbow is straight.", "rad", -1000.0, 1000.0
    )
    home_position: float = setting(0.0, "The elbow's angle when it is homed.", "rad", -0.2, 2.6)


class Transmission:
    """A motor as the joint sees it. `epoch` goes up whenever its angle gets a new meaning.

    If nothing measures the joint, it `is_blind`: the arm is taken to be where it was last sent.
    """

    def __init__(
        self, motor: Motor, settings: TransmissionSettings, has_angle_sensor: bool = False
    ) -> None:
        self.is_blind, self._is_driven = not (motor.measures_position or has_angle_sensor), False
        self.motor, self._settings = motor, settings
        self.knows_angle = False
        self.epoch = 0
        self._ratio = settings.gear_ratio * settings.direction
        self._zero = settings.zero_offset
        self._restarts: int | None = None
        self._position = 0.0

    @property
    def needs_homing(self) -> bool:
        """Whether two angles of the elbow can give one reading."""
        return self._period < REACH_RAD or self.is_blind

    @property
    def homing_problem(self) -> str:
        """Why homing would give a wrong angle, if it would."""
        home, (low, high) = self._settings.home_position, MID_RANGE_RAD
        if not (self.motor.seeks_home and low < home < high):
            return ""
        return (
            f"the motor would seek an end of its travel, and take that for {home:g} rad. Set "
            f"transmission.home_position to that end's angle (at most {low:g}, or at least "
            f"{high:g}), or give the motor `homing: hand` and put the elbow there yourself"
        )

    def lose_angle(self) -> None:
        self._restarts, self.knows_angle = self.motor.restarts, False

    def open(self, limits: Limits) -> None:
        self.motor.open(self._at_motor(limits))

    def prepare(self, limits: Limits) -> list[str]:
        return self.motor.prepare(self._at_motor(limits))

    def read(self) -> Feedback | None:
        """Until `knows_angle`, the position is only the lowest that the reading allows."""
        reading = self.motor.read()
        if reading is None:
            return None
        if self.is_blind:
            self._assume(reading.position)
        else:
            self._measure(reading.position)
        velocity, effort = reading.velocity / self._ratio, reading.effort * self._ratio
        return Feedback(self._position, velocity, effort, reading.fault)

    def write(self, command: Command) -> None:
        if self.is_blind:
            self._follow(command)
        # Outside EFFORT the effort is a cap, which has no direction.
        ratio = self._ratio if command.mode == Mode.EFFORT else abs(self._ratio)
        position, velocity = self._motor_angle(command.position), command.velocity * self._ratio
        self.motor.write(Command(command.mode, position, velocity, command.effort / ratio))

    def close(self, hold: bool = False) -> None:
        self.motor.close(hold)

    def seek_home(self) -> bool:
        """Whether the motor has nothing more to do to get there."""
        is_flexed = self._settings.home_position > MIDDLE_RAD
        return self.motor.home(self._settings.direction * (1 if is_flexed else -1))

    def take_as_home(self) -> str:
        """The last reading was made at home. Returns why that cannot be, if it cannot."""
        home = self._settings.home_position
        if self.is_blind:
            self._position, self.knows_angle = home, True
            return ""
        is_elsewhere = abs(self._position - home) > HOME_TOLERANCE_RAD
        if self.knows_angle and is_elsewhere:
            return (
                f"it is homed already, and the elbow is at {self._position:.2f} rad, not "
                f"{home:g}. If that is wrong, do not arm: start myoexo again"
            )
        nearest = self._nearest(home)
        if abs(nearest - home) > min(HOME_TOLERANCE_RAD, self._period / 3):
            return (
                f"the motor reads {nearest - home:+.2f} rad from home, give or take whole turns. "
                f"Put the elbow at {home:g} rad, or correct transmission.zero_offset"
            )
        self._shift(nearest)
        self.knows_angle = True
        return ""

    def take_from_sensor(self, angle: float, tolerance: float) -> None:
        """Count the turns by an angle sensor, if it is fine enough and agrees."""
        is_fine_enough = not self._period or self._period > 3 * tolerance
        nearest = self._nearest(angle)
        if is_fine_enough and abs(nearest - angle) < tolerance and abs(angle - MIDDLE_RAD) < 1.5:
            self._shift(nearest)
            self.knows_angle = True

    def _measure(self, shaft: float) -> None:
        self._position = (shaft - self._zero) / self._ratio
        if self.motor.restarts != self._restarts and math.isfinite(self._position):
            self._restarts, self.knows_angle = self.motor.restarts, not self.needs_homing
            lowest = ELBOW.min_position + self._period / 2 if self._period else 0.0
            self._shift(self._nearest(lowest if self.needs_homing else MIDDLE_RAD))
        elif self.needs_homing and abs(self._position - MIDDLE_RAD) > IMPOSSIBLE_RAD:
            self.knows_angle = False  # No elbow goes there, so it was homed in the wrong posture.

    def _assume(self, shaft: float) -> None:
        if self._restarts is None:
            self._position = (shaft - self._zero) / self._ratio
            # A start at the servo's zero is the default, and not the user's word.
            self._restarts, self.knows_angle = self.motor.restarts, bool(shaft) or self._is_home

    def _follow(self, command: Command) -> None:
        was_driven, self._is_driven = self._is_driven, command.mode == Mode.POSITION
        if self._is_driven:
            self._position = command.position
        elif was_driven and not self._is_home:
            self.knows_angle = False  # A limp arm falls.

    @property
    def _is_home(self) -> bool:
        return abs(self._position - self._settings.home_position) < BLIND_TOLERANCE_RAD

    @property
    def _period(self) -> float:
        return self.motor.turn / abs(self._ratio)

    def _nearest(self, angle: float) -> float:
        """Of the joint angles that the last reading allows."""
        if not self._period:
            return angle
        if math.isinf(self._period):
            return self._position
        return self._position + self._period * round((angle - self._position) / self._period)

    def _shift(self, position: float) -> None:
        self._zero -= (position - self._position) * self._ratio
        self._position, self.epoch = position, self.epoch + 1

    def _at_motor(self, limits: Limits) -> Limits:
        low, high = sorted(map(self._motor_angle, (limits.min_position, limits.max_position)))
        gearing = abs(self._ratio)
        return Limits(low, high, limits.max_speed * gearing, limits.max_effort / gearing)

    def _motor_angle(self, joint_angle: float) -> float:
        return self._zero + joint_angle * self._ratio
