"""The steps of a first set-up, in their order."""

from __future__ import annotations

import argparse
import shlex
from collections.abc import Sequence
from itertools import chain, count
from pathlib import Path

from myoexo.cli import calibrate
from myoexo.cli.check import check_rig
from myoexo.cli.setup import devices, dialogue, motor, sensor
from myoexo.cli.setup.draft import Draft
from myoexo.control.modes import LAWS
from myoexo.core.files import check_writable
from myoexo.devices.common.listening import SerialPort, usb_ports
from myoexo.devices.common.recognition import Found
from myoexo.errors import InputError, MyoexoError

ISOLATION = (
    "Electrodes join the wearer to the sensor's ground. Run on batteries with no wire to anything\n"
    "on mains, the motor's supply included, or use a medical isolator."
)


def set_up(output: str, paths: Sequence[str]) -> None:
    check_writable(output)
    if Path(output).exists() and not dialogue.confirm(f"{output} exists. Replace it?"):
        raise InputError(f"{output} is kept. Give another name with -o.")
    draft, found = Draft(), _find_devices(paths)
    _sensor(draft, found)
    has_motor = _motor(draft, found)
    _mode(draft)
    draft.save(output)
    dialogue.say(f"Wrote {output}")
    try:
        if has_motor:
            _check(draft, output)
            _home(draft)
    except MyoexoError as error:
        again = shlex.join(["myoexo", "check", "--config", output])
        raise MyoexoError(
            f"{str(error).rstrip('.')}. {output} is kept, but nobody may wear the rig until "
            f"`{again}` passes."
        ) from error
    _hand_over(draft, output)


def _find_devices(paths: Sequence[str]) -> list[Found]:
    dialogue.heading("Devices")
    ports = [SerialPort.at(path) for path in dict.fromkeys(paths)] or usb_ports()
    if not ports:
        dialogue.say("No USB serial port is plugged in. --port names one of another kind.")
        return []
    dialogue.say("Listening to:")
    dialogue.say("\n".join(f"  {port.path}  {port.description}".rstrip() for port in ports))
    return devices.on_ports(ports)


def _sensor(draft: Draft, found: Sequence[Found]) -> None:
    dialogue.heading("Sensor")
    device = devices.pick("sensor", found, "none: stop here")
    if device is None:
        raise InputError("a rig needs a sensor. `myoexo emulate` stands in for one.")
    dialogue.say(ISOLATION)
    wired = sensor.wire(device)
    draft.set("sensor", {"device": wired.device, "channels": wired.channels, "angle": wired.angle})
    draft.set("pipeline", wired.roles)
    if draft.rig.settings("sensor").is_envelope:
        draft.set("pipeline", {"signal": "emg_envelope"})


def _motor(draft: Draft, found: Sequence[Found]) -> bool:
    dialogue.heading("Motor")
    chosen = devices.pick("motor", found, "none: drive the simulated arm")
    if chosen is None:
        return False
    draft.set("actuator", {"motor": chosen, **motor.mounting()})
    rig = draft.rig
    is_blind = not motor.closed_motor(rig.settings("actuator")).measures_position
    if is_blind and rig.settings("sensor").has_angle:
        draft.set("actuator", {"angle_sensor": True})
    return True


def _mode(draft: Draft) -> None:
    dialogue.heading("Mode")
    rig = draft.rig
    mode, changes = motor.choose_mode(rig.settings("actuator"), rig.settings("sensor").has_angle)
    draft.set("controller", {"mode": mode})
    if mode == "admittance":
        draft.set("controller", {"admittance": motor.GENTLE_ADMITTANCE})
    draft.set("actuator", changes)
    if not LAWS[mode].needs_estimate:  # Its calibration is then a minute shorter.
        draft.set("pipeline", {"estimator": "none"})


def _check(draft: Draft, output: str) -> None:
    dialogue.heading("Check")
    while True:
        findings = check_rig(draft.rig, dialogue.say, dialogue.confirm)
        if not (failed := [each for each in findings if not each.passed]):
            break
        for finding in failed:
            draft.set("actuator", finding.changes)
        draft.save(output)
        is_mended = all(each.changes for each in failed)
        if dialogue.confirm(f"{output} is corrected. " * is_mended + "Check again?"):
            continue
        if is_mended:
            break
        raise MyoexoError("the rig failed its check.")
    if unverified := [each.name for each in findings if not each.verified]:
        dialogue.say(f"Verify these before anyone wears it: {', '.join(unverified)}.")


def _home(draft: Draft) -> None:
    dialogue.heading("Home")
    actuator = draft.rig.settings("actuator")
    if not motor.needs_homing(actuator):
        dialogue.say("This rig needs no homing.")
        return
    dialogue.say("This motor can lose the elbow's angle, so every run starts with `myoexo home`.")
    if dialogue.confirm("Straighten the empty rig. May I try homing now? The motor may move."):
        motor.home(actuator)
        dialogue.say("Homed.")


def _hand_over(draft: Draft, output: str) -> None:
    dialogue.heading("Calibration")
    model = str(_unused(Path(output).with_name("wearer.model")))
    flags = ["--config", output, "-o", model]
    steps = [
        shlex.join(["myoexo", "run", "--config", output, "--model", model]),
        *["myoexo home"] * motor.needs_homing(draft.rig.settings("actuator")),
        "myoexo arm",
    ]
    if dialogue.confirm(f"Calibrate now, into {model}?"):
        parser = argparse.ArgumentParser()
        calibrate.add_arguments(parser)
        calibrate.run(parser.parse_args(flags))
    else:
        steps.insert(0, shlex.join(["myoexo", "calibrate", *flags]))
    dialogue.say("\n  ".join(["Next, with a second terminal for what follows `run`:", *steps]))


def _unused(path: Path) -> Path:
    numbered = (path.with_stem(f"{path.stem}-{number}") for number in count(2))
    return next(each for each in chain([path], numbered) if not each.exists())
