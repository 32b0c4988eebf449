"""Describe the motor's mounting, choose a mode that it can do, and check and home it."""

from __future__ import annotations

import math
from collections.abc import Mapping
from concurrent.futures import wait
from contextlib import closing
from dataclasses import replace

from myoexo.cli.setup import dialogue
from myoexo.control.modes import LAWS
from myoexo.control.motor_loop.building import MotorMaker
from myoexo.control.motor_loop.messages import Setup
from myoexo.control.motor_loop.process import MotorProcess
from myoexo.control.transmission import Transmission
from myoexo.core.joint import Mode
from myoexo.core.motor import Motor
from myoexo.devices.common.recognition import Value
from myoexo.errors import MyoexoError
from myoexo.rig.sections import ActuatorSection
from myoexo.settings import flatten

GENTLE_SPEED, GENTLE_EFFORT = 1.5, 3.0
# At the default, a wearer who expects the arm's weight overshoots a first lift.
GENTLE_ADMITTANCE = 8.0
PULSE_S = 0.02
MODES = {
    "support": "carries a share of whatever the muscles are doing",
    "admittance": "moves as fast as the muscles ask, and holds when they rest",
    "follow": "goes to the angle that is estimated from the muscles",
    "assist": "adds torque in proportion to the muscles' activity",
    "switch": "bends while the flexor is on",
}


def mounting() -> dict[str, Value]:
    """Dotted keys of the actuator's section."""
    ratio = dialogue.number("Turns of the motor's output for one of the elbow", 1, 0.01, 1000)
    degrees = dialogue.number("How far this wearer's elbow may bend, in degrees", 90, 10, 135)
    dialogue.say(
        f"The limits start low: {GENTLE_SPEED:g} rad/s, and {GENTLE_EFFORT:g} N·m where the motor "
        "can limit its torque."
    )
    return {
        "transmission.gear_ratio": ratio,
        "limits.max_position": round(math.radians(degrees), 2),
        "limits.max_speed": GENTLE_SPEED,
        "limits.max_effort": GENTLE_EFFORT,
    }


def closed_motor(actuator: ActuatorSection) -> Motor:
    return MotorMaker(actuator.motor)()


def choose_mode(actuator: ActuatorSection, has_angle: bool) -> tuple[str, Mapping[str, Value]]:
    """The mode, and what it needs changed in the actuator's section."""
    can_do = closed_motor(actuator).modes
    can_switch = "control" in flatten(actuator.motor.settings)
    modes = [
        name
        for name in MODES
        if (LAWS[name].sends in can_do or can_switch)
        and (has_angle or not LAWS[name].needs_estimate)
    ]
    suggested = "support" if Mode.EFFORT in can_do else "admittance"
    options = [f"{name}: {MODES[name]}" + " (suggested)" * (name == suggested) for name in modes]
    mode = modes[dialogue.choose("Which mode", options, modes.index(suggested))]
    sends = LAWS[mode].sends
    return mode, {} if sends in can_do else {"motor.control": sends.name.lower()}


def home(actuator: ActuatorSection) -> None:
    maker = MotorMaker(actuator.motor)
    guard = replace(actuator.guard, angle_sensor=False)
    setup = Setup(maker, guard, actuator.transmission, actuator.rate_hz)
    with closing(MotorProcess(setup, maker())) as process:
        answer = process.call("home")
        while not wait([answer], PULSE_S).done:
            process.send("clock")  # It seeks its stop only while this process is alive.
    if not (reply := answer.result()).success:
        raise MyoexoError(f"cannot home: {reply.message}")


def needs_homing(actuator: ActuatorSection) -> bool:
    gears = Transmission(closed_motor(actuator), actuator.transmission, actuator.angle_sensor)
    return gears.needs_homing
