"""What passes between the motor's process and its parent."""

from __future__ import annotations

from collections.abc import Callable
from typing import Literal, NamedTuple

from myoexo.control.guard import GuardSettings, State
from myoexo.control.transmission import TransmissionSettings
from myoexo.core.joint import Command, Feedback, Limits
from myoexo.core.motor import Motor

ESTOP = "emergency stop"
Service = Literal["arm", "disarm", "estop", "reset", "home", "limits", "close"]
MAY_BE_ON = "THE MOTOR MAY STILL BE ON: cut its power"
STOPS = ("disarm", "estop", "close")
# The numbers of replies that answer no call: the motor is open, and it is closed and safe.
OPENED, CLOSED = 0, -1
Topic = Literal["command", "angle", "complaint", "veto", "keep_alive", "wearer_torque", "clock"]


class Setup(NamedTuple):
    """`make_motor` is called in the motor's process, so it must be picklable."""

    make_motor: Callable[[], Motor]
    guard: GuardSettings
    transmission: TransmissionSettings
    rate_hz: float = 100.0
    arm_on_start: bool = False
    has_run: bool = False
    """Whether an earlier process may have moved the joint."""


class Input(NamedTuple):
    """Something that the parent heard at the time `steady`. It is dropped if it cannot be sent.

    `simulated_s` is ROS time where that is not the wall's. `value` is a command's stamp.
    """

    topic: Topic
    steady: float
    simulated_s: float | None
    value: float = 0.0
    text: str = ""
    command: Command | None = None


class Call(NamedTuple):
    number: int
    service: Service
    reason: str = ""
    limits: Limits | None = None


class Report(NamedTuple):
    """Sent after every step. `joint` is a reading that is new, made at the ROS time `time_s`.

    `is_busy` warns that the loop is about to wait for the device, with no torque on or a hold.
    """

    state: State
    reason: str
    order: Command
    joint: Feedback | None = None
    time_s: float = 0.0
    is_busy: bool = False


class Details(NamedTuple):
    """Sent a few times a second. `waiting` is why `arm_on_start` has not armed yet."""

    checklist: dict[str, str]
    failure: str = ""
    waiting: str = ""
    rate_hz: float = 0.0
    scheduling: str = ""


class Reply(NamedTuple):
    number: int
    success: bool
    message: str
