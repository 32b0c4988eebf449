"""What every mode is given, and what it must do."""

from __future__ import annotations

from typing import ClassVar, NamedTuple, Protocol

from myoexo.control.muscle_drive import MuscleDrive
from myoexo.control.settings import ControllerSettings
from myoexo.control.threshold import ThresholdController
from myoexo.core.joint import Command, Mode


class Arm(NamedTuple):
    """The joint as last measured, `age_s` ago."""

    position: float
    velocity: float
    elevation: float
    """The forearm's angle from straight down."""
    age_s: float


class Intent(NamedTuple):
    """The newest estimate, carried forward to the present."""

    position: float
    velocity: float
    confidence: float
    """1 for a narrow bound or none, and 0 for one too wide to act on."""


class Situation(NamedTuple):
    """`dt` is the time since the last command. `max_effort` is what the guard lets through."""

    settings: ControllerSettings
    dt: float
    trigger: ThresholdController
    drive: MuscleDrive
    arm: Arm | None
    intent: Intent | None
    max_effort: float


class Law(Protocol):
    """A mode. It is built with no arguments, and anew for each arming, so nothing carries over."""

    sends: ClassVar[Mode]
    """POSITION, which includes HOLD, or EFFORT."""
    needs_estimate: ClassVar[bool] = False
    needs_joint: ClassVar[bool] = False

    def command(self, now: Situation) -> Command:
        """HOLD, or no torque, for a wearer at rest and while something that it needs is None."""
