"""Move an empty rig through the guard, in the motor's own process, just as a run does.

Commands flow only while this process runs, so Ctrl-Z, Ctrl-C or its death relaxes the motor.
"""

from __future__ import annotations

import math
import os
import threading
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from myoexo.control.guard import State
from myoexo.control.guard.shaper import RELAXED
from myoexo.control.motor_loop.building import MotorMaker
from myoexo.control.motor_loop.messages import Report, Service, Setup
from myoexo.control.motor_loop.supervisor import Supervisor
from myoexo.control.smoothing import clamp
from myoexo.core.joint import Command, Feedback, Limits, Mode
from myoexo.devices.common import watchdog_trial
from myoexo.errors import MyoexoError
from myoexo.rig.sections import ActuatorSection

STEP_S, SETTLE_S, LONGEST_WAIT_S = 0.01, 0.2, 5.0
# It is at a stop if it presses, its setpoint this far ahead, and gains less than this for so long.
PRESSING_RAD, GAIN_RAD, STILL_S = 0.1, 0.01, 0.3
# With effort control, the torque of a joint that does not move reaches its limit in this time.
RISE_S = 0.5
# The guard waits longer at a stop than it takes to notice one here.
PATIENT_S = 2.0


class Stopped(MyoexoError):
    """The guard or the motor has ended the check."""


class Bench:
    """`limits` replace the rig's. `meanwhile` is called at every step."""

    def __init__(
        self, actuator: ActuatorSection, limits: Limits, meanwhile: Callable[[], None]
    ) -> None:
        # The angle sensor is under trial too, so the guard must not go by it.
        guard = replace(
            actuator.guard,
            limits=limits,
            safe_state="relax",
            relax_s=0.0,
            angle_sensor=False,
            blocked_error=1.5 * PRESSING_RAD,
            blocked_s=PATIENT_S,
            stall_s=20 * PATIENT_S,
        )
        maker = MotorMaker(actuator.motor)
        trial = partial(watchdog_trial.WatchdogTrial, maker)
        self._limits, self._meanwhile = limits, meanwhile
        self._command, self._joint = RELAXED, Feedback(math.nan)
        self.has_sought_home = False
        spare = maker()
        self._by_effort = Mode.POSITION not in spare.modes
        setup = Setup(trial, guard, actuator.transmission, actuator.rate_hz)
        self._motor = Supervisor(setup, spare, self._on_report)

    def close(self) -> None:
        self._motor.close()

    @property
    def position(self) -> float:
        return self._joint.position

    def checklist(self) -> dict[str, str]:
        self._wait(lambda: "motor set-up" in self._motor.details.checklist, "the motor to start")
        return self._motor.details.checklist

    def settled_position(self) -> float:
        self._joint, end = Feedback(math.nan), time.monotonic() + SETTLE_S
        self._wait(
            lambda: time.monotonic() > end and math.isfinite(self.position), "the motor's angle"
        )
        return self.position

    def call(self, service: Service) -> None:
        answer = self._motor.call(service)
        while not answer.done():
            self._step()
        if not answer.result().success:
            raise Stopped(f"{service} was refused: {answer.result().message}")

    def move(self, target: float, speed: float, within: float = 1e-3) -> float | None:
        """Go to `target`. Returns where a stop was met instead, and then still presses on it."""
        way = math.copysign(1.0, target - self.position)
        best, since = self.position, time.monotonic()
        end = since + abs(target - best) / min(speed, GAIN_RAD / STILL_S) + LONGEST_WAIT_S
        effort = self._command.effort
        while way * (target - self.position) > within:
            if self._by_effort:
                effort = self._push(effort, way * speed)
            else:
                self._command = Command(Mode.POSITION, target, speed)
            self._step_armed()
            now = time.monotonic()
            if way * (self.position - best) > GAIN_RAD or not self._presses(way):
                best, since = self.position, now
            if now - since > STILL_S:
                return self.position
            if now > end:
                raise Stopped(f"the joint only creeps, at {self.position:.2f} rad")
        self._command = RELAXED if self._by_effort else Command(Mode.POSITION, target, speed)
        return None

    def try_watchdog(self) -> str:
        """One of `watchdog_trial.VERDICTS`. The rig cannot be armed again."""
        if self._command == RELAXED:  # Switched on, but with no torque that could run away.
            self._command = Command(Mode.EFFORT)
        self.settled_position()
        self._step_armed()
        os.kill(self._motor.pid, watchdog_trial.BEGIN)
        self._wait(lambda: self._motor.report.state != State.ARMED, "the watchdog's trial")
        reason = self._motor.report.reason
        for verdict in watchdog_trial.VERDICTS:
            if verdict in reason:
                return verdict
        raise Stopped(reason)

    def ask(self, confirm: Callable[[str], bool], question: str) -> bool:
        """The joint is held meanwhile."""
        answered = threading.Event()

        def hold() -> None:
            while not answered.is_set():
                self._step()

        holder = threading.Thread(target=hold, daemon=True)
        holder.start()
        try:
            return confirm(question)
        finally:
            answered.set()
            holder.join()

    def _push(self, effort: float, speed: float) -> float:
        """A slow loop, since an empty rig has little inertia."""
        most, lacking = self._limits.max_effort, speed - self._joint.velocity
        effort = clamp(effort + most * lacking / abs(speed) * STEP_S / RISE_S, -most, most)
        self._command = Command(Mode.EFFORT, effort=effort)
        return effort

    def _presses(self, way: float) -> bool:
        order = self._motor.report.order
        if order.mode == Mode.EFFORT:
            return way * order.effort > 0.9 * self._limits.max_effort
        return order.mode == Mode.POSITION and way * (order.position - self.position) > PRESSING_RAD

    def _wait(self, done: Callable[[], bool], what: str) -> None:
        end = time.monotonic() + LONGEST_WAIT_S
        while not done():
            if time.monotonic() > end:
                raise Stopped(f"waited in vain for {what} ({self._motor.report.reason})")
            self._step()

    def _step_armed(self) -> None:
        self._step()
        if (report := self._motor.report).state != State.ARMED:
            raise Stopped(report.reason)

    def _step(self) -> None:
        self._motor.send("command", time.time(), command=self._command)
        self._meanwhile()
        time.sleep(STEP_S)

    def _on_report(self, report: Report) -> None:
        self._joint = report.joint or self._joint
        self.has_sought_home |= report.state != State.ARMED and report.order.mode == Mode.EFFORT
