"""The dead-man's switch of whoever armed the rig, such as the console's page."""

from __future__ import annotations

import math


class KeepAlive:
    """It asks for nothing until it is first held, and again after each disarming."""

    def __init__(self) -> None:
        self._until, self._was_armed = math.inf, False

    def hold(self, steady_s: float, for_s: float) -> None:
        """A time of 0 lets go of it in order."""
        self._until = steady_s + for_s if for_s > 0 else math.inf

    def has_run_out(self, steady_s: float, is_armed: bool) -> bool:
        """True once for each lapse. Call it at every step."""
        has_run_out = steady_s > self._until
        if has_run_out or (self._was_armed and not is_armed):
            self._until = math.inf
        self._was_armed = is_armed and not has_run_out
        return has_run_out
