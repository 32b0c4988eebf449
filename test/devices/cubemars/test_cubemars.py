"""The driver against an emulator of each firmware, through python-can's slcan."""

import math
from contextlib import ExitStack

import pytest

from myoexo.core.joint import Command, Limits, Mode
from myoexo.devices.cubemars import codec as wire
from myoexo.devices.cubemars.driver import CubeMars
from myoexo.devices.cubemars.emulator import CubeMarsEmulator, ServoModeEmulator, V3Emulator
from myoexo.devices.cubemars.recognise import find
from myoexo.errors import DeviceError, InputError
from testbed.motors import AK80_9, RELAX, at, steps, until

LIMITS = Limits(0.0, 2.0, 2.0, 4.0)
GO = Command(Mode.POSITION, 1.0, 0.0, 4.0)
FIRMWARES = {"mit": CubeMarsEmulator, "v3": V3Emulator, "servo": ServoModeEmulator}


@pytest.fixture
def bench(tmp_path):
    """Gives an emulator of a firmware, and a driver for it that is not yet open."""

    def make(firmware, **settings):
        emulator = stack.enter_context(FIRMWARES[firmware](tmp_path / "can"))
        place = {"interface": "slcan", "channel": str(emulator.path), "silence_s": 0.25}
        motor = CubeMars(CubeMars.Settings(**(AK80_9[firmware] | place | settings)))
        stack.callback(motor.close)
        return emulator, motor

    with ExitStack() as stack:
        yield make


def test_v3_and_servo_frames():
    ranges = wire.Ranges(12.56, 65.0, 18.0)
    assert wire.encode_v3(wire.Setpoint(), ranges) == bytes.fromhex("00 00 00 7F FF 7F F7 FF")
    misread = wire.decode_v3(wire.encode_setpoint(wire.Setpoint(), ranges), ranges)
    assert (misread.kp, misread.position) == pytest.approx((250, 11), abs=0.1)
    for decode in (wire.decode_v3, wire.decode_setpoint):
        assert decode(wire.NEUTRAL_TO_ALL, ranges).output(1.0, 1.0) == pytest.approx(0, abs=0.01)
    assert wire.encode_current(-1.5) == bytes.fromhex("FF FF FA 24")
    status = wire.decode_status(wire.Frame(0x2902, bytes.fromhex("0384 FF9C 00FA 19 03"), True))
    assert status == pytest.approx((2, math.pi / 2, -1000, 2.5, 3))


@pytest.mark.parametrize(
    ("firmware", "status_hz", "protocol"),
    [("v3", 200.0, None), ("v3", 0.0, "mit"), ("servo", 200.0, None)],
)
def test_newer_firmware_is_never_sent_an_mit_order(firmware, status_hz, protocol, bench):
    emulator, motor = bench(firmware, **AK80_9["mit"] | {"protocol": protocol})
    emulator.status_hz = status_hz
    with pytest.raises(InputError, match=r"Set motor\.protocol to `v3` or `servo`"):
        motor.open(LIMITS)
    assert (emulator.driving, emulator.shaft.position) == (False, 0)


def test_a_protocol_that_the_motor_does_not_speak_is_found_out(bench):
    emulator, motor = bench("servo", **AK80_9["v3"])
    motor.open(LIMITS)
    assert "protocol is wrong" in until(lambda joint: joint.fault, motor, GO).fault
    assert emulator.shaft.position == 0


def test_mit_firmware_is_not_moved_by_v3_frames(bench):
    emulator, motor = bench("mit", **AK80_9["v3"])
    with pytest.raises(InputError, match="no answer in protocol v3"):
        motor.open(LIMITS)
    assert not emulator.driving


def test_another_motors_status_is_no_reply(bench):
    emulator, motor = bench("mit", protocol=None)
    motor.open(LIMITS)
    for other in (1, 2):  # At 30°, its first byte is 1.
        emulator.overhear(wire.encode_status(wire.Status(other, math.radians(30), 0.0, 0.0, 7)))
    for joint in steps(5, motor, RELAX):
        assert (abs(joint.position) < 0.01, joint.fault) == (True, "")


@pytest.mark.parametrize("firmware", ["mit", "v3"])
def test_the_hold_that_is_left_on_exit_keeps_within_max_effort(firmware, bench):
    emulator, motor = bench(firmware)
    motor.open(LIMITS)
    until(at(0.2), motor, GO._replace(position=0.2))
    motor.close(hold=True)
    until(lambda _: emulator.setpoint.kp < 5)
    assert 2.0 < -emulator.setpoint.output(2.3, 4.0) <= 4.0
    assert emulator.driving


@pytest.mark.parametrize("stiffness", [40.0, 300.0])
def test_a_jerk_from_rest_to_max_speed_keeps_within_max_effort(stiffness, bench):
    emulator, motor = bench("mit", stiffness=stiffness)
    emulator.shaft.blocked = True
    motor.open(LIMITS)
    motor.prepare(Limits(0.0, 2.0, 3.0, 4.0))
    until(lambda _: emulator.setpoint.kp > 15, motor, GO._replace(position=0.0))
    assert 3.5 < emulator.setpoint.output(-0.03, -3.0) <= 4.0  # As it is 20 ms later.


def test_it_owns_that_an_order_left_standing_can_exceed_max_effort(bench):
    emulator, motor = bench("mit")
    motor.open(LIMITS)
    until(lambda _: emulator.setpoint.kp > 15, motor, GO._replace(position=0.0))
    assert (emulator.setpoint.output(-1.0, 0.0) > 4.0, motor.caps_effort) == (True, False)


def test_without_feedback_the_gains_fall_to_what_is_safe_anywhere(bench):
    emulator, motor = bench("mit")
    motor.open(LIMITS)
    until(at(1.0), motor, GO)
    emulator.silent = True
    until(lambda _: motor.read() or motor.write(GO) or emulator.setpoint.kp < 5)
    assert 0 < emulator.setpoint.output(-0.3, 0.0) <= 4.0


@pytest.mark.parametrize(("firmware", "dark_s"), [("mit", 0.0), ("v3", 0.3), ("servo", 0.0)])
def test_a_lost_zero_is_counted_before_it_is_read(firmware, dark_s, bench):
    emulator, motor = bench(firmware)
    emulator.shaft.position = 1.5
    motor.open(LIMITS)
    steps(3, motor, RELAX)
    before = motor.restarts
    emulator.power_cut(dark_s)
    joint = until(lambda joint: joint.position < 1, motor, RELAX)
    assert motor.restarts > before
    assert joint.position + 2 * motor.turn == pytest.approx(1.5, abs=0.01)
    motor.prepare(LIMITS)
    until(lambda joint: joint.velocity > 0.5, motor, Command(Mode.EFFORT, effort=2.0))


def test_a_silence_counts_as_a_restart_though_the_angle_reads_the_same(bench):
    emulator, motor = bench("mit")
    motor.open(LIMITS)
    before = motor.restarts
    emulator.power_cut(0.3)
    emulator.shaft.position = motor.turn  # The arm has fallen by one turn of the rotor.
    until(lambda _: motor.read() is None)
    assert until(bool, motor, RELAX).position == pytest.approx(0, abs=0.01)
    assert motor.restarts > before


def test_a_restart_with_no_silence_and_no_leap_shows_as_limpness(bench):
    emulator, motor = bench("mit")
    emulator.shaft.blocked = True
    motor.open(LIMITS)
    until(lambda joint: joint.effort > 3, motor, GO)
    before = motor.restarts
    emulator.power_cut()
    assert "restarted" in until(lambda joint: joint.fault, motor, GO).fault
    assert motor.restarts > before


def test_an_order_does_not_outlive_the_zero_that_it_was_meant_for(bench):
    emulator, motor = bench("v3")
    motor.open(LIMITS)
    until(at(1.0), motor, GO)
    emulator.power_cut()
    assert "lost its zero" in until(lambda joint: joint.fault, motor, GO).fault
    until(lambda _: not emulator.driving, motor, GO)
    motor.prepare(LIMITS)
    assert (emulator.driving, emulator.shaft.position < 1.4) == (False, True)


def test_what_is_known_of_the_angle_follows_from_the_settings():
    def turn(**settings):
        return CubeMars(CubeMars.Settings(**AK80_9["mit"] | settings)).turn

    assert (turn(reduction=None), turn(output_encoder=True)) == (0, 2 * math.pi)


def test_it_reports_its_fault(bench):
    emulator, motor = bench("mit")
    motor.open(LIMITS)
    emulator.error = 3
    assert until(lambda joint: joint.fault, motor, GO).fault == "error code 3"


@pytest.mark.parametrize("firmware", FIRMWARES)
def test_the_emulator_inside_the_driver(firmware):
    motor = CubeMars(CubeMars.Settings(**AK80_9[firmware], emulated=True))
    motor.open(LIMITS)
    joint = until(lambda joint: joint.velocity > 0.9, motor, Command(Mode.EFFORT, effort=1.0))
    motor.close()
    assert (joint.velocity < 1.05, motor.turn) == (True, math.inf)


@pytest.mark.parametrize("firmware", FIRMWARES)
def test_noise_is_passed_over_as_the_port_opens_but_not_later(firmware, bench):
    emulator, motor = bench(firmware)
    noise = [b"\xf8\x80\r\xfe"]

    def adapt(line, now, clean=emulator._adapt):
        return (noise.pop() if noise and line[:1] in (b"t", b"T") else b"") + clean(line, now)

    emulator._adapt = adapt
    emulator._pass_time = lambda now, tick=emulator._pass_time: b"" if noise else tick(now)
    motor.open(LIMITS)
    assert (noise, until(bool, motor, RELAX).fault) == ([], "")
    noise.append(b"\xf8\r")
    with pytest.raises(DeviceError, match="the CAN bus is down"):
        until(lambda _: False, motor, RELAX)


def test_noise_hides_no_motor_from_the_search(bench):
    emulator, _ = bench("mit")
    emulator._adapt = lambda line, now, clean=emulator._adapt: b"\xf8\r" + clean(line, now)
    (found,) = find(str(emulator.path))
    assert "CubeMars 1, MIT mode" in found
