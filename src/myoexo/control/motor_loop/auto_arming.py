"""When `arm_on_start` tries to arm: until it succeeds, or anything else has happened."""

from __future__ import annotations

from myoexo.control.guard import State
from myoexo.control.motor_loop.drive import Drive

RETRY_S = 1.0


class AutoArming:
    def __init__(self, drive: Drive, is_wanted: bool) -> None:
        self._drive, self._is_wanted = drive, is_wanted
        self._restarts: int | None = None
        self._retry_at, self._obstacle = 0.0, "starting"

    @property
    def waiting(self) -> str:
        """Why it has not armed yet, while it still means to."""
        return (self._obstacle or "setting the motor up") * self._is_wanted

    def give_up(self) -> None:
        self._is_wanted = False

    def is_due(self, steady_s: float, is_busy: bool) -> bool:
        """Call it after every step."""
        drive, restarts = self._drive, self._drive.motor.restarts
        if self._restarts is None and drive.joint:
            self._restarts = restarts
        if self._is_wanted and self._restarts not in (None, restarts) and not is_busy:
            # Or releasing a hard-wired stop would arm it.
            self.give_up()
            drive.guard.disarm("not armed by itself, since the motor has restarted")
        self._is_wanted &= drive.guard.state == State.DISARMED
        return self._is_wanted and not is_busy and steady_s >= self._retry_at

    def note(self, obstacle: str) -> None:
        self._obstacle = obstacle

    def note_try(self, refusal: str, steady_s: float) -> None:
        self._obstacle, self._retry_at = refusal, steady_s + RETRY_S
