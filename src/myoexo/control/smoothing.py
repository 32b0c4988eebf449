"""The small sums that the modes and the guard share."""

from __future__ import annotations

import math

from myoexo.core.joint import ELBOW


def ease(value: float, towards: float, dt: float, time_constant_s: float) -> float:
    """One step of a first-order lag, which is stable however long the step."""
    return value - (towards - value) * math.expm1(-dt / time_constant_s)


def clamp(value: float, low: float, high: float) -> float:
    return min(max(value, low), high)


def ramp(value: float, start: float, end: float) -> float:
    """0 at `start` and 1 at `end`, level beyond them."""
    return clamp((value - start) / (end - start), 0.0, 1.0)


def within(value: float, most: float) -> float:
    return clamp(value, -most, most)


def within_elbow(angle: float) -> float:
    return clamp(angle, ELBOW.min_position, ELBOW.max_position)
