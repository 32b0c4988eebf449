"""Shape commands into motor orders that keep within the limits and never jump."""

from __future__ import annotations

import math

from myoexo.control.smoothing import clamp
from myoexo.core.joint import Command, Feedback, Limits, Mode

RELAXED = Command(Mode.RELAX)
# Torque fades over this distance before a position limit, and this share of the speed limit.
FADE_RAD = 0.1
FADE_SPEED = 0.2
# The time in which torque may rise from nothing to its limit.
RISE_S = 0.1
BLOCKED_SHARE = 0.75
# Only a reading lets torque fade at the limits, so with none it cannot rise, and soon goes.
FRESH_S, BLIND_FADE_S = 0.025, 0.04
# A late step must not make up for lost time with one large move.
LONGEST_STEP_S = 0.05
# A joint that was stopped goes no faster than this until it has caught up with its commands.
APPROACH_RAD_S, CAUGHT_UP_RAD, APPROACH_S = 0.5, 0.1, 0.4


class Shaper:
    """`order` is the last one made.

    A setpoint only ever moves on from the one before, so no reading can make it jump. It waits for
    a joint that lags by `leash` rad and, if it `yields`, goes along with one that is pulled away.
    """

    def __init__(self, leash: float, yields: bool = True) -> None:
        self.order = RELAXED
        self._leash, self._yields = leash, yields
        self._anchor: float | None = None
        self._fade_rate: float | None = None
        self._approach_s = APPROACH_S

    def release(self) -> Command:
        self.order, self._anchor, self._fade_rate = RELAXED, None, None
        self._approach_s = APPROACH_S
        return self.order

    def track(
        self, command: Command, joint: Feedback, start: float, limits: Limits, dt: float, age: float
    ) -> Command:
        """Go one step towards a HOLD, POSITION or EFFORT command. A new setpoint is at `start`.

        `age` is that of the reading, in seconds.
        """
        dt = min(dt, LONGEST_STEP_S)
        has_setpoint = self.order.mode == Mode.POSITION
        is_left_behind = has_setpoint and abs(self.order.position - joint.position) > self._leash
        if is_left_behind and self._fade_rate is not None:
            return self.release()  # Full torque would snatch the joint back.
        self._anchor = self._fade_rate = None
        speed = min(limits.max_speed, APPROACH_RAD_S if self._approach_s > 0 else math.inf)
        if command.mode == Mode.EFFORT:
            ahead = joint._replace(position=joint.position + joint.velocity * age)
            self.order = self._push(command.effort, ahead, limits, speed, dt * (age < FRESH_S))
            if command.effort * joint.velocity > abs(command.effort) * speed * (1 - FADE_SPEED):
                self._approach_s = APPROACH_S if self._approach_s > 0 else 0.0
            else:
                self._approach_s -= dt
            return self.order
        start = target = self.order.position if has_setpoint else start
        if command.mode == Mode.POSITION:
            target = clamp(command.position, limits.min_position, limits.max_position)
            speed = min(abs(command.velocity) or speed, speed)
        is_gentle = abs(target - start) < CAUGHT_UP_RAD or 0 < abs(command.velocity) <= speed
        if is_gentle or self._approach_s > dt:
            self._approach_s -= dt
        goal = self._leashed(clamp(target, start - speed * dt, start + speed * dt), start, joint)
        self.order = _towards(goal, start, limits, limits.max_effort, dt)
        return self.order

    def hold(self, joint: Feedback | None, start: float, limits: Limits, dt: float) -> Command:
        """Stay where the joint was when first told to stop. `joint` is None if it is in doubt."""
        self._approach_s = APPROACH_S
        if self.order.mode != Mode.POSITION:
            self.order = Command(Mode.POSITION, start, 0.0, limits.max_effort)
        self.order = self._settle(joint, limits, limits.max_effort, dt)
        return self.order

    def relax(
        self, joint: Feedback | None, limits: Limits, ramp_s: float, dt: float, lets_go: bool
    ) -> Command:
        """Stop at once, then let the torque fall to nothing within `ramp_s`."""
        mode, effort = self.order.mode, self.order.effort
        self._approach_s = APPROACH_S
        if self._fade_rate is None:
            self._fade_rate = max(abs(effort), 1e-6) / ramp_s if ramp_s else math.inf
        if mode == Mode.EFFORT and joint is None:
            self._fade_rate = max(self._fade_rate, abs(effort) / BLIND_FADE_S)
        left = clamp(abs(effort) - self._fade_rate * max(dt, 1e-6), 0.0, limits.max_effort)
        if mode == Mode.POSITION:
            settled = self._settle(joint, limits, left, dt)
            # A motor that cannot let go must first take its setpoint back from what blocks it.
            if left or (not lets_go and settled.position != self.order.position):
                self.order = settled
                return settled
        elif mode == Mode.EFFORT and left:
            self.order = Command(Mode.EFFORT, effort=clamp(effort, -left, left))
            if joint:
                self.order = self._push(self.order.effort, joint, limits, limits.max_speed, 0.0)
            return self.order
        return self.release()

    def _settle(self, joint: Feedback | None, limits: Limits, effort: float, dt: float) -> Command:
        start, dt = self.order.position, min(dt, LONGEST_STEP_S)
        if joint is None:
            self._anchor = start
        elif self._anchor is None:
            # Only a blocked joint draws it back. Taking up a load's sag would be a kick.
            is_blocked = abs(joint.position - start) > BLOCKED_SHARE * self._leash
            near = clamp(joint.position, start - self._leash, start + self._leash)
            self._anchor = near if is_blocked else start
        else:
            self._anchor = self._leashed(self._anchor, self._anchor, joint)
        return _towards(self._anchor, start, limits, effort, dt)

    def _leashed(self, goal: float, start: float, joint: Feedback) -> float:
        low, high = joint.position - self._leash, joint.position + self._leash
        if self._yields:
            return clamp(goal, low, high)
        return clamp(goal, min(low, start), max(high, start))

    def _push(
        self, effort: float, joint: Feedback, limits: Limits, speed: float, dt: float
    ) -> Command:
        sign = 1.0 if effort >= 0 else -1.0
        end = limits.max_position if sign > 0 else limits.min_position
        room = sign * (end - joint.position) / FADE_RAD
        headroom = (1 - sign * joint.velocity / speed) / FADE_SPEED
        before = max(sign * self.order.effort, 0.0) if self.order.mode == Mode.EFFORT else 0.0
        most = limits.max_effort * clamp(min(room, headroom), 0.0, 1.0)
        size = min(abs(effort), most, before + limits.max_effort * dt / RISE_S)
        return Command(Mode.EFFORT, effort=sign * size)


def _towards(goal: float, start: float, limits: Limits, effort: float, dt: float) -> Command:
    """Every setpoint is made here. One that is outside the limits can only stay or come back."""
    goal = clamp(goal, min(limits.min_position, start), max(limits.max_position, start))
    position = clamp(goal, start - limits.max_speed * dt, start + limits.max_speed * dt)
    velocity = clamp((position - start) / dt, -limits.max_speed, limits.max_speed) if dt else 0.0
    return Command(Mode.POSITION, position, velocity, effort)
