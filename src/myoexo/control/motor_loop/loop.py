"""What the motor's process does with each input, call and step. It knows no socket or timer."""

from __future__ import annotations

import math
import time
from collections.abc import Callable

from myoexo.control.guard import Now, State
from myoexo.control.motor_loop import procedures
from myoexo.control.motor_loop.auto_arming import AutoArming
from myoexo.control.motor_loop.drive import Drive
from myoexo.control.motor_loop.keep_alive import KeepAlive
from myoexo.control.motor_loop.messages import (
    ESTOP,
    MAY_BE_ON,
    STOPS,
    Call,
    Details,
    Input,
    Reply,
    Report,
    Setup,
)
from myoexo.control.motor_loop.procedures import BUSY, SEEKING, Procedure
from myoexo.core.joint import Command, Mode

ABANDONED = "whoever armed the rig has stopped answering"
VETO_S = 0.3
NEW_COMPLAINT_S, RECONNECT_S = 1.0, 0.1
DETAILS_S = 0.25
# The number of a call that nobody made.
BY_ITSELF = -2
# What a motor that seeks its stop is reported as doing.
SEEK = Command(Mode.EFFORT)


class MotorLoop:
    """`tell` gets each Report, Details and Reply, and must not wait."""

    def __init__(
        self,
        setup: Setup,
        tell: Callable[[object], object],
        steady: Callable[[], float] = time.monotonic,
    ) -> None:
        self._tell, self._steady = tell, steady
        self._simulated_s: float | None = None
        self.drive = Drive(setup, self.now)
        self.guard = self.drive.guard
        self.scheduling = ""
        self.is_closing = False
        self._auto_arming = AutoArming(self.drive, setup.arm_on_start)
        self._running: tuple[Call, Procedure] | None = None
        self._is_seeking = False
        self._veto, self._veto_until = "", 0.0
        self._keep_alive = KeepAlive()
        self._details_at = self._reconnect_at = 0.0
        self._heard_at = self._complained_at = -math.inf
        self.drive.prepare()

    def now(self) -> Now:
        return Now(self._steady(), time.time() if self._simulated_s is None else self._simulated_s)

    def hear(self, heard: Input) -> None:
        self._simulated_s, self._heard_at = heard.simulated_s, heard.steady
        now = self.now()
        # Judged as of when the parent heard it, so that a backlog is neither fresh nor a fault.
        age_s = now.steady - heard.steady if heard.simulated_s is None else 0.0
        then = Now(heard.steady, now.ros - age_s)
        if heard.command is not None:
            self.guard.command(heard.command, heard.value, then)
        elif heard.topic == "angle":
            self.drive.sense(heard.value, then)
        elif heard.topic == "complaint":
            self._complain(heard.text, then)
        elif heard.topic == "veto":
            self._veto, self._veto_until = heard.text, heard.steady + VETO_S
        elif heard.topic == "wearer_torque":
            self.drive.wearer_torque = heard.value if math.isfinite(heard.value) else 0.0
        elif heard.topic == "keep_alive":
            self._keep_alive.hold(heard.steady, heard.value)

    def answer(self, call: Call) -> None:
        if call.limits is not None:
            self.guard.set_limits(call.limits)
            self._reply(call, "")
            return
        if call.service != "arm":
            self._auto_arming.give_up()  # A person has taken over.
        if call.service in STOPS:
            self.is_closing |= call.service == "close"
            reason = ESTOP if call.service == "estop" else call.reason or "disarmed on request"
            (self.guard.fault if call.service == "estop" else self.guard.disarm)(reason)
            self._cancel(reason)
            self._reply(call, self._reason() * self.drive.may_be_on)
            return
        if self._running and self._running[0].number == BY_ITSELF:
            self._cancel("")
        if self.is_closing or self._running:
            doing = f"busy with {self._running[0].service}" if self._running else "shutting down"
            self._reply(call, f"the motor is {doing}")
        else:
            self._begin(call)

    def step(self) -> None:
        self.drive.read()
        self._watch_over()
        if self._is_seeking and self.guard.state == State.DISARMED:
            self.guard.step(self.now())
        else:
            self.drive.write()
        self._report(with_joint=True)
        self._arm_by_itself()
        self._reconnect()
        if self._steady() >= self._details_at:
            self._tell_details()

    def proceed(self) -> bool:
        """Go on with arming, homing or a reset. Returns whether that waited for the device."""
        self._is_seeking = has_waited = False
        while self._running:
            call, procedure = self._running
            try:
                wish = next(procedure)
            except StopIteration as end:
                self._running = None
                self._finish(call, end.value)
                break
            self._is_seeking = wish == SEEKING
            if wish != BUSY:
                break
            self._report(is_busy=True)
            has_waited = True
        return has_waited

    def close(self) -> None:
        self._report(is_busy=True)
        self.drive.close()
        self._report(is_busy=True)

    def _begin(self, call: Call) -> None:
        if call.service == "arm":
            self._running = call, procedures.arm(self.drive, self._problem, self.now)
        elif call.service == "home":
            self._running = call, procedures.home(self.drive, self.now)
        else:
            self._running = call, procedures.reset(self.drive, self.now)

    def _finish(self, call: Call, refusal: str) -> None:
        if call.number == BY_ITSELF:
            self._auto_arming.note_try(refusal, self._steady())
        elif call.service == "home" and not refusal:
            was_needed = self.drive.gears.needs_homing
            self._reply(call, "", "homed" if was_needed else "this rig needs no homing")
        else:
            self._reply(call, refusal)
        if self.guard.is_armed:
            self._auto_arming.give_up()
        self._tell_details()

    def _cancel(self, reason: str) -> None:
        running, self._running, self._is_seeking = self._running, None, False
        if running and running[0].number != BY_ITSELF:
            self._reply(running[0], f"cancelled: {reason}")

    def _arm_by_itself(self) -> None:
        if self._auto_arming.is_due(self._steady(), is_busy=bool(self._running)):
            self._auto_arming.note(problem := self._problem())
            if not problem:
                self._begin(Call(BY_ITSELF, "arm"))

    def _reconnect(self) -> None:
        is_due = not self._running and self._steady() >= self._reconnect_at
        if is_due and self.drive.failure and self.drive.may_be_on:
            self._reconnect_at = self._steady() + RECONNECT_S
            self._running = Call(BY_ITSELF, "reset"), procedures.reconnect(self.drive)

    def _complain(self, reason: str, then: Now) -> None:
        self.guard.complain(reason, then)
        # Electrodes that are on nobody complain all the time, and must not keep a rig from homing.
        if self._is_seeking and then.steady - self._complained_at > NEW_COMPLAINT_S:
            self.guard.fault(reason)
            self._cancel(reason)
        self._complained_at = then.steady

    def _reason(self) -> str:
        if self._is_seeking:
            return "homing: the motor is moving"
        return self.guard.reason + f", and {MAY_BE_ON}" * self.drive.may_be_on

    def _watch_over(self) -> None:
        if self.drive.may_be_on:
            self.guard.fault(self.drive.failure or "the motor fell silent before it had stopped")
        if self._keep_alive.has_run_out(self._steady(), self.guard.is_armed):
            if self.guard.is_armed:
                self.guard.disarm(ABANDONED)
            elif self._running and self._running[0].service in ("arm", "home"):
                self._cancel(ABANDONED)
        # A motor that seeks its stop needs someone who can stop it.
        if self._is_seeking and self._steady() - self._heard_at > self.guard.settings.timeout_s:
            self.guard.fault("the rest of the graph froze during homing")
            self._cancel(self.guard.reason)

    def _checklist(self) -> dict[str, str]:
        now = self.now()
        return self.drive.checklist(now) | {"signal": self._veto * (now.steady < self._veto_until)}

    def _problem(self) -> str:
        checks = self._checklist()
        # A vetoed signal may be why there are no commands, so it is told before them.
        commands = checks.pop("commands")
        return next(filter(None, checks.values()), commands)

    def _reply(self, call: Call, refusal: str, message: str = "") -> None:
        self._report()
        self._tell(Reply(call.number, not refusal, refusal or message or self.guard.reason))

    def _report(self, with_joint: bool = False, is_busy: bool = False) -> None:
        guard, joint = self.guard, self.drive.joint if with_joint else None
        order = SEEK if self._is_seeking else guard.order
        self._tell(Report(guard.state, self._reason(), order, joint, self.now().ros, is_busy))

    def _tell_details(self) -> None:
        drive, self._details_at = self.drive, self._steady() + DETAILS_S
        checks = {name: problem or "ok" for name, problem in self._checklist().items()}
        verified = f"ok: {', '.join(drive.verified)}" if drive.verified else "ok"
        checks["motor set-up"] = drive.setup_problem or verified
        waiting = self._auto_arming.waiting
        self._tell(Details(checks, drive.failure, waiting, 1 / drive.period_s, self.scheduling))
