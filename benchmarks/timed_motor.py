"""A motor that does nothing, and notes when the guard in its process has judged each command."""

import json
from dataclasses import dataclass
from pathlib import Path

from benchmarks.timing import Moment, now
from myoexo.control.guard import Guard, Now
from myoexo.core.joint import Command, Limits
from myoexo.settings import setting
from testbed.ideal_motors import IdleMotor


class TimedMotor(IdleMotor):
    @dataclass(frozen=True)
    class Settings:
        log: str = setting("", "The file that gets the moments, on closing.")

    def __init__(self, settings: Settings) -> None:
        super().__init__(settings)
        self._log = Path(settings.log)
        self._heard: list[Moment] = []

    def open(self, limits: Limits) -> None:
        judge = Guard.command

        def timed(guard: Guard, command: Command, stamp_s: float, at: Now) -> None:
            judge(guard, command, stamp_s, at)
            if guard.is_armed:
                self._heard.append(now(stamp_s))

        Guard.command = timed

    def close(self, hold: bool = False) -> None:
        self._log.write_text(json.dumps(self._heard))
