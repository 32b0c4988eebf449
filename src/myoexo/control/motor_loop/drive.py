"""The guard wired to a motor: one read, one judgement and one write a step."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import TypeVar

from myoexo.control.guard import Guard, Now
from myoexo.control.guard.shaper import RELAXED
from myoexo.control.motor_loop.messages import Setup
from myoexo.control.smoothing import clamp
from myoexo.control.transmission import Transmission
from myoexo.core.joint import Command, Feedback, Mode
from myoexo.errors import MyoexoError

T = TypeVar("T")
LONGEST_SIMULATED_STEP_S = 0.1
# The share of each period that the bus may take.
BUS_SHARE = 0.85
UNHOMED = (
    "the motor does not know where the elbow is. Put the elbow at {home:g} rad (0 is straight) and "
    "run `myoexo home`"
)


class Drive:
    """Once it is open, a driver's errors never get past here: they become `failure`."""

    def __init__(self, setup: Setup, clock: Callable[[], Now]) -> None:
        self._setup, self._clock = setup, clock
        self.motor = motor = setup.make_motor()
        self.gears = Transmission(motor, setup.transmission, setup.guard.angle_sensor)
        self.guard = Guard(setup.guard, motor.modes, motor.measures_position, motor.lets_go)
        self.gears.open(self.guard.limits)
        if self.gears.is_blind and setup.has_run:
            self.gears.lose_angle()
        self.failure, self.wearer_torque = "", 0.0
        self._is_on = False
        self.joint: Feedback | None = None
        """The last step's reading, with the sensor's angle if there is one."""
        self.verified: list[str] = []
        self._setup_problem, self.reported_fault = "", ""
        self._sensed, self._sensed_at = math.nan, -math.inf
        self._epoch: int | None = None
        self._simulated_to: float | None = None

    @property
    def period_s(self) -> float:
        return max(1 / self._setup.rate_hz, self.motor.step_s / BUS_SHARE)

    @property
    def is_at_rest(self) -> bool:
        """Whether the loop can wait for the device with no torque left unwatched."""
        order, holds = self.guard.order, self.guard.settings.safe_state == "hold"
        is_held = holds and order.mode == Mode.POSITION and not order.velocity
        return order.mode == Mode.RELAX or is_held

    @property
    def may_be_on(self) -> bool:
        """Whether it should have stopped, but has not answered since it was told to."""
        is_unheard = self.failure or self.guard.is_feedback_lost(self._clock())
        return self._is_on and not self.guard.is_armed and bool(is_unheard)

    def checklist(self, now: Now) -> dict[str, str]:
        """As the guard's, less `motor set-up`, which only `prepare` can tell."""
        checks = self.guard.checklist(now)
        if not (checks["feedback"] or self.gears.knows_angle):
            checks["joint angle"] = UNHOMED.format(home=self._setup.transmission.home_position)
        too_slow = (
            f"a step takes {self.period_s * 1e3:.0f} ms, over half of timeout_s. Raise the baud "
            "rate or rate_hz"
        )
        return checks | {
            "bus speed": too_slow * (2 * self.period_s > self.guard.settings.timeout_s)
        }

    @property
    def setup_problem(self) -> str:
        return self.failure or self._setup_problem

    def prepare(self) -> str:
        """Set the device up, or return why that failed. It may take a second."""
        try:
            self.verified, self._setup_problem = self.gears.prepare(self.guard.limits), ""
        except Exception as error:
            self.verified, self._setup_problem = [], _described(error)
        return self._setup_problem

    @property
    def motor_problem(self) -> str:
        """Why the device must be opened again, if it must."""
        return self.failure or self.reported_fault

    def reopen(self) -> str:
        self.talk(self.gears.close)
        self.guard.motor_restarted()
        self.failure = self.reported_fault = ""
        try:
            self.gears.open(self.guard.limits)
            self._is_on = False
        except Exception as error:
            self.failure = _described(error)
        return self.failure

    def sense(self, angle: float, now: Now) -> None:
        self._sensed, self._sensed_at = angle, now.steady
        self.guard.sense(angle, now)

    def read(self) -> None:
        if self.motor.simulated:
            self._simulate()
        self.joint = joint = self.talk(self.gears.read)
        now, settings = self._clock(), self.guard.settings
        if self.failure:
            self.guard.complain(self.failure, now)
        if joint is None:
            return
        self.reported_fault = joint.fault
        self._is_on &= not self._is_safe(self.guard.order)
        is_sensed = now.steady - self._sensed_at < settings.timeout_s and math.isfinite(
            self._sensed
        )
        if is_sensed and not self.gears.knows_angle and math.isfinite(joint.position):
            self.gears.take_from_sensor(self._sensed, settings.angle_tolerance)
            if self.gears.knows_angle:
                return
        if self.gears.epoch != self._epoch:
            if self.guard.order.mode != Mode.RELAX or self.guard.is_armed:
                cause = f" ({joint.fault})" * bool(joint.fault)
                self.guard.fault(f"the motor has restarted, as after a power cut{cause}")
            self._epoch = self.gears.epoch
            self.guard.motor_restarted()
        self.guard.feedback(joint, now)
        if self.guard.is_armed and not self.gears.knows_angle:
            self.guard.fault(UNHOMED.format(home=self._setup.transmission.home_position))
        if settings.angle_sensor:
            self.joint = joint._replace(position=self._sensed) if is_sensed else None

    def write(self) -> None:
        order = self.guard.step(self._clock())
        self._is_on |= not self._is_safe(order)
        self.talk(lambda: self.gears.write(order if self.gears.knows_angle else RELAXED))

    def close(self) -> None:
        if self.may_be_on and self.failure:
            self.reopen()
        self.talk(lambda: self.gears.close(self.is_at_rest and self.guard.order != RELAXED))

    def talk(self, action: Callable[[], T]) -> T | None:
        """A failed device is still sent the safe state, in case it can hear."""
        try:
            return action()
        except Exception as error:
            self.failure = self.failure or f"the motor failed: {_described(error)}"
            return None

    def _is_safe(self, order: Command) -> bool:
        """Whether the motor may be left with this order."""
        holds = self.guard.settings.safe_state == "hold" or not self.motor.lets_go
        is_held = holds and order.mode == Mode.POSITION and self.motor.caps_effort
        return order.mode == Mode.RELAX or is_held

    def _simulate(self) -> None:
        time_s = self._clock().ros
        elapsed = time_s - (self._simulated_to or time_s)
        self._simulated_to = time_s
        seconds = clamp(elapsed, 0.0, LONGEST_SIMULATED_STEP_S)
        self.talk(lambda: self.motor.simulate(seconds, self.wearer_torque))


def _described(error: Exception) -> str:
    is_plain = isinstance(error, MyoexoError | OSError)
    return str(error) if is_plain else f"its driver raised {error!r}"
