"""The motor loop's period on a busy computer, against a bare Python timer loop."""

import gc
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, closing

import numpy as np

from benchmarks.machine import busy_process
from benchmarks.table import Result, Row, at_most
from myoexo.control.guard import GuardSettings, State
from myoexo.control.motor_loop.messages import Report, Setup
from myoexo.control.motor_loop.supervisor import Supervisor
from myoexo.control.transmission import TransmissionSettings
from myoexo.core.joint import Command, Mode
from myoexo.core.scheduling import ahead_of_other_programs
from testbed.ideal_motors import ForgetfulMotor

TITLE = "The motor loop at 100 Hz, armed, beside two busy processes"
SECONDS, PERIOD_S = 40.0, 0.01
BARE = f"""
import time
due, times = time.monotonic(), []
for _ in range({round(SECONDS / PERIOD_S)}):
    due += {PERIOD_S}
    time.sleep(max(due - time.monotonic(), 0))
    times.append(time.time())
print(*times)
"""


def results() -> Iterator[Result]:
    reports: list[Report] = []
    setup = Setup(ForgetfulMotor, GuardSettings(), TransmissionSettings(), 100.0, True)
    with ExitStack() as stack:
        motor = stack.enter_context(closing(Supervisor(setup, ForgetfulMotor(), reports.append)))
        for _ in range(2):
            stack.enter_context(busy_process())
        bare = subprocess.Popen([sys.executable, "-c", BARE], stdout=subprocess.PIPE)
        # This process stands for the graph, so it is treated as `myoexo run` treats that.
        gc.freeze()
        stack.callback(gc.unfreeze)
        stack.enter_context(ahead_of_other_programs())
        end = time.monotonic() + SECONDS
        while time.monotonic() < end:
            motor.send("command", time.time(), command=Command(Mode.POSITION, 1.0))
            time.sleep(PERIOD_S)
        steps = [each.time_s for each in reports if each.joint]
        last, scheduling = motor.report, motor.details.scheduling
        theirs = np.array(bare.communicate()[0].split(), dtype=float)
    a, b = (1e3 * np.percentile(np.diff(times), 99.9) for times in (steps, theirs))
    yield at_most(
        "Period at p99.9", a / b, 1.2, "{:.2f}× a bare loop's", f"{a:.1f} ms against {b:.1f}"
    )
    yield Row("Its state at the end", last.reason, "armed", last.state == State.ARMED)
    yield Row("It had", scheduling)
