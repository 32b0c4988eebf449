"""Arming, faults and the safe state. It trusts neither commands nor feedback, and knows no ROS."""

from __future__ import annotations

import math
from enum import IntEnum

from myoexo.control.guard.joint_watch import STRAY_RAD, JointWatch, outside
from myoexo.control.guard.readings import Now, Readings
from myoexo.control.guard.servo_trial import ServoTrial
from myoexo.control.guard.settings import GuardSettings
from myoexo.control.guard.shaper import RELAXED, Shaper
from myoexo.control.guard.stalls import Stalls
from myoexo.control.smoothing import clamp
from myoexo.core.joint import ELBOW, Command, Feedback, Limits, Mode
from myoexo.errors import InputError

# A command a little past the limits is clamped; one this far past the elbow's range is nonsense.
NONSENSE_RAD = 0.5
NONSENSE_FACTOR = 2.0
CLOCK_JUMP_S = 0.5
# How far a setpoint may lead the joint, in units of `blocked_error`.
LEASH = 1.2


class State(IntEnum):
    DISARMED = 0
    ARMED = 1
    FAULT = 2


class Guard:
    """Feed it with `command`, `feedback` and `sense`, and send the motor what `step` returns."""

    def __init__(
        self,
        settings: GuardSettings,
        modes: frozenset[Mode] = frozenset({Mode.POSITION, Mode.EFFORT}),
        measures_position: bool = True,
        lets_go: bool = True,
    ) -> None:
        if settings.safe_state == "hold" and Mode.POSITION not in modes:
            raise InputError("safe_state `hold` needs a motor that can hold a position.")
        self.settings = settings
        self.limits = settings.limits
        self.state, self.reason = State.DISARMED, "not armed yet"
        self.order = RELAXED
        """What the motor was last told."""
        self._modes = modes | {Mode.RELAX} | ({Mode.HOLD} if Mode.POSITION in modes else set())
        self._lets_go = lets_go
        self._watch = JointWatch(settings, measures_position)
        self._shaper = Shaper(LEASH * settings.blocked_error, yields=measures_position)
        self._stalls = Stalls(settings.blocked_error, settings.blocked_s, settings.stall_s)
        self._trial: ServoTrial | None = None
        self._command, self._command_at = RELAXED, -math.inf
        self._complaint, self._complaint_at = "", -math.inf
        self._last_step: Now | None = None
        self._clock_moved_at = -math.inf
        self._doubts_joint = False

    @property
    def is_armed(self) -> bool:
        return self.state == State.ARMED

    def is_feedback_lost(self, now: Now) -> bool:
        return self._watch.is_stale(self._watch.motor, now)

    def checklist(self, now: Now) -> dict[str, str]:
        """What arming needs, each with the reason that it fails, or nothing."""
        silence = self._paused_clock(now) or self._watch.silence(now)
        recent = now.steady - self._complaint_at <= self.settings.timeout_s
        latched = f"a fault is latched ({self.reason}); call reset first"
        return {
            "no fault": latched if self.state == State.FAULT else self._complaint * recent,
            "feedback": silence,
            "joint angle": silence or self._watch.misplacement(self.limits, now, arming=True),
            "commands": self._missing_commands(now),
        }

    def arm(self, now: Now) -> str:
        """Arm, or return why not."""
        if self.is_armed:
            return ""
        problem = next(filter(None, self.checklist(now).values()), "")
        if not problem:
            self.state, self.reason, self._doubts_joint = State.ARMED, "armed", False
        return problem

    def disarm(self, reason: str) -> None:
        if self.state != State.FAULT:
            self.state, self.reason = State.DISARMED, reason

    def fault(self, reason: str) -> None:
        """Latch, keeping the first cause."""
        if self.state != State.FAULT:
            self.state, self.reason = State.FAULT, reason

    def reset(self) -> None:
        if self.state == State.FAULT:
            self.state, self.reason = State.DISARMED, f"reset after: {self.reason}"

    def motor_restarted(self) -> None:
        """The motor is relaxed now, and its next angle need not follow from the last."""
        self.order = self._shaper.release()
        self._watch.motor.forget()

    def complain(self, reason: str, now: Now) -> None:
        """Fault if armed; otherwise refuse to arm for the moment."""
        self._complaint, self._complaint_at = reason, now.steady
        if self.is_armed:
            self.fault(reason)

    def set_limits(self, limits: Limits) -> None:
        if refusal := refusal_of(limits, self.limits, self.state):
            self.disarm(refusal)
        self.limits = limits

    def command(self, command: Command, stamp_s: float, now: Now) -> None:
        if problem := self._judge(command, now.ros - stamp_s):
            self.complain(problem, now)
        else:
            self._command, self._command_at = command, now.steady

    def feedback(self, joint: Feedback, now: Now) -> None:
        self._notice_pause(now)
        if joint.fault:
            self.complain(f"the motor reports a fault: {joint.fault}", now)
        was_silent = self.is_feedback_lost(now)
        if self._take(self._watch.motor, joint, now) and was_silent:
            error = abs(joint.position - self.order.position)
            if self.order.mode == Mode.POSITION and error > LEASH * self.settings.blocked_error:
                # It has not been holding, and would now pull the arm back.
                self.order = self._shaper.release()

    def sense(self, angle: float, now: Now) -> None:
        """Take the angle sensor's reading."""
        watch = self._watch
        refused = not self._take(watch.sensor, Feedback(angle), now)
        if refused and watch.by_sensor_alone:
            watch.sensor.suspect()

    def step(self, now: Now) -> Command:
        self._notice_pause(now)
        last = self._last_step or now
        self._last_step = now
        waited, elapsed = now.steady - last.steady, now.ros - last.ros
        if elapsed != 0 or last is now:
            self._clock_moved_at = now.steady
        if not -0.001 <= elapsed <= waited + CLOCK_JUMP_S:
            self.complain(f"ROS time jumped by {elapsed:+.3f} s", now)
        if self.is_armed and (problem := self._problem(now)):
            self.fault(problem)
        if self.is_armed and self._command.mode != Mode.RELAX:
            self.order = self._drive(now, max(elapsed, 0.0))
        else:
            self.order = self._stop(now, waited)
        return self.order

    def _drive(self, now: Now, dt: float) -> Command:
        joint, start = self._watch.ruling.joint, self._watch.ruling.typical
        if self._watch.by_sensor_alone and self._shaper.order.mode == Mode.RELAX:
            start = clamp(start, self.limits.min_position, self.limits.max_position)
            self._trial = self._trial or ServoTrial(joint.position, start, now.steady)
            if problem := self._trial.problem(joint.position):
                self.fault(problem)
                return RELAXED
            if order := self._trial.order(now.steady, self.limits):
                return order
        age_s = clamp(now.ros - self._watch.ruling.at.ros, 0.0, self.settings.timeout_s)
        return self._shaper.track(self._command, joint, start, self.limits, dt, age_s)

    def _stop(self, now: Now, dt: float) -> Command:
        watch, mode = self._watch, self._shaper.order.mode
        self._stalls.clear()
        self._trial = None
        is_lost = watch.is_stale(watch.ruling, now)
        is_astray = outside(watch.ruling.joint.position, self.limits) > STRAY_RAD
        if watch.runaway(self._shaper.order) and not (is_lost or watch.sensor.is_suspect):
            return self._shaper.release()  # It is not holding, and may come back at full speed.
        joint = None if self._doubts_joint or is_lost else watch.ruling.joint
        holds = self.settings.safe_state == "hold" and not self.is_armed
        # Turning a torque into a hold takes a fresh angle near the limits.
        if holds and (mode == Mode.POSITION or (mode == Mode.EFFORT and not is_lost | is_astray)):
            return self._shaper.hold(joint, watch.ruling.typical, self.limits, dt)
        return self._shaper.relax(joint, self.limits, self.settings.relax_s, dt, self._lets_go)

    def _take(self, readings: Readings, joint: Feedback, now: Now) -> bool:
        if problem := readings.take(joint, now):
            # No reading then moves the setpoint again until the next arming.
            self._doubts_joint |= readings is self._watch.ruling and self.order.mode != Mode.RELAX
            self.complain(problem, now)
        return not problem

    def _notice_pause(self, now: Now) -> None:
        paused_s = now.steady - (self._last_step or now).steady
        if self.is_armed and paused_s > self.settings.timeout_s:
            self.fault(f"the motor's loop stood still for {paused_s * 1e3:.0f} ms")

    def _judge(self, command: Command, age_s: float) -> str:
        if not all(map(math.isfinite, (*command, age_s))):
            return "a command is not finite"
        if command.mode not in self._modes:
            name = Mode(command.mode).name if command.mode in list(Mode) else command.mode
            return f"a command has mode {name}, which this motor cannot do"
        if age_s > self.settings.timeout_s:
            return f"a command's data is {age_s * 1e3:.0f} ms old"
        if -age_s > self.settings.timeout_s:
            return f"a command is stamped {-age_s * 1e3:.0f} ms in the future"
        if command.mode == Mode.POSITION and outside(command.position, ELBOW) > NONSENSE_RAD:
            return f"a command's position is out of range ({command.position:.3g} rad)"
        if command.mode == Mode.EFFORT and abs(command.effort) > NONSENSE_FACTOR * ELBOW.max_effort:
            return f"a command's effort is out of range ({command.effort:.3g} N·m)"
        return ""

    def _problem(self, now: Now) -> str:
        watch = self._watch
        if silence := self._paused_clock(now) or watch.silence(now) or self._missing_commands(now):
            return silence
        if problem := watch.misplacement(self.limits, now) or watch.runaway(self._shaper.order):
            self._doubts_joint |= watch.by_sensor_alone
            return problem
        if not watch.is_measured:
            return ""
        position, at = watch.ruling.joint.position, watch.ruling.at
        problem = self._stalls.problem(self._shaper.order, position, at.ros, self.limits)
        if problem and watch.by_sensor_alone and self.settings.safe_state == "relax":
            watch.sensor.suspect(is_stuck=True)  # A loose one looks just like a blocked joint.
        return problem

    def _paused_clock(self, now: Now) -> str:
        """A pause stops everything at about the same moment, and is then the true cause."""
        still_s = now.steady - self._clock_moved_at if self._last_step else 0.0
        is_silent = self._watch.silence(now) or self._missing_commands(now)
        return "ROS time is paused" * (still_s > self.settings.timeout_s / (2 if is_silent else 1))

    def _missing_commands(self, now: Now) -> str:
        if now.steady - self._command_at > self.settings.timeout_s:
            return f"no fresh data or commands for {self.settings.timeout_s * 1e3:.0f} ms"
        return ""


def refusal_of(limits: Limits, present: Limits, state: State, position: float | None = None) -> str:
    """Why `limits` may not replace the `present` ones, if they may not."""
    if state == State.ARMED and (loosened := limits.beyond(present)):
        return f"{loosened} cannot be loosened while armed; disarm first"
    if state == State.ARMED and position is not None and outside(position, limits) > STRAY_RAD:
        return f"the joint is at {position:.2f} rad, far outside those limits; move it there first"
    return ""
