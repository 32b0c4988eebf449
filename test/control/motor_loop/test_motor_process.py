"""The motor's process and the way to it, with no ROS."""

import socket
import time
from contextlib import closing
from queue import SimpleQueue

import pytest

from myoexo.control.guard import GuardSettings, State
from myoexo.control.motor_loop.channel import Channel
from myoexo.control.motor_loop.messages import Call, Details, Input, Report, Setup
from myoexo.control.motor_loop.process import MotorProcess
from myoexo.control.transmission import TransmissionSettings
from myoexo.core.joint import Command, Feedback, Limits, Mode
from testbed.ideal_motors import ForgetfulMotor


def test_every_kind_of_message_arrives_as_it_was_sent():
    sent = [
        Input("command", 1.5, None, 2.5, "", Command(77, 0.1, 0.2, 0.3)),
        Input("complaint", 1.5, 9.0, text="µ" * 1000),
        *(Report(state, "why", Command(Mode.RELAX), is_busy=True) for state in State),
        *(Report(State.ARMED, "", Command(m, 1, 2, 3), Feedback(4, 5, 6, "hot"), 7) for m in Mode),
        Call(3, "limits", limits=Limits(max_speed=1.0)),
        Details({"feedback": "ok"}),
    ]
    ends = socket.socketpair(socket.AF_UNIX, socket.SOCK_SEQPACKET)
    with closing(Channel(ends[0])) as ours, closing(Channel(ends[1])) as theirs:
        assert all(map(ours.send, sent))
        assert repr(list(theirs.receive())) == repr(sent)


@pytest.mark.parametrize(
    "bad",
    [
        {"topic": "complaint", "text": "an electrode is off"},
        {"topic": "command", "command": Command(Mode.POSITION, float("nan"))},
    ],
)
def test_a_fault_does_not_wait_for_the_next_step(bad):
    period_s, reports = 0.5, SimpleQueue()
    guard = GuardSettings(timeout_s=2 * period_s, relax_s=0.0)
    setup = Setup(ForgetfulMotor, guard, TransmissionSettings(), 1 / period_s, arm_on_start=True)
    with closing(MotorProcess(setup, ForgetfulMotor(), reports.put)) as motor:
        for _ in range(40):
            motor.send("command", time.time(), command=Command(Mode.POSITION, 0.1))
            if (driving := reports.get(timeout=60)).order.mode == Mode.POSITION:
                break
        motor.send(**bad)
        stopped = reports.get(timeout=60)
    assert (driving.state, stopped.state) == (State.ARMED, State.FAULT)
    assert stopped.order.mode == Mode.RELAX
    assert stopped.time_s - driving.time_s < 0.9 * period_s
