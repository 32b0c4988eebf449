"""Start the motor's process, talk to it, and stop the motor if that process dies or hangs."""

from __future__ import annotations

import itertools
import pickle
import select
import socket
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress

from myoexo.control.guard import State
from myoexo.control.guard.shaper import RELAXED
from myoexo.control.motor_loop.channel import Channel
from myoexo.control.motor_loop.messages import (
    CLOSED,
    MAY_BE_ON,
    OPENED,
    STOPS,
    Call,
    Details,
    Input,
    Reply,
    Report,
    Service,
    Setup,
    Topic,
)
from myoexo.control.transmission import Transmission
from myoexo.core.joint import Command, Limits, Mode
from myoexo.core.motor import Motor
from myoexo.errors import InputError

WATCH_S = 0.02
# How long the loop may be silent with no torque on, as while it starts or sets the device up.
LONGEST_WAIT_S = 30.0
EXIT_S = 3.0
MOST_TEXT = 1000


class MotorProcess:
    """One life of that process. Raises InputError if the motor cannot be opened.

    A thread watches it, and calls `on_report`. If it ends badly, that thread relaxes the motor
    through `spare`, a second driver that stays closed until then. `simulated_time` gives ROS time
    where that is not the wall's.
    """

    def __init__(
        self,
        setup: Setup,
        spare: Motor,
        on_report: Callable[[Report], None] = lambda report: None,
        simulated_time: Callable[[], float | None] = lambda: None,
    ) -> None:
        self._setup, self._spare = setup, spare
        self._on_report, self._simulated_time = on_report, simulated_time
        self.report = Report(State.DISARMED, "not armed yet", RELAXED, is_busy=True)
        self.details = Details({})
        self.has_ended = False
        self._has_closed = False
        self._numbers, self._lock = itertools.count(1), threading.RLock()
        started: Future[Reply] = Future()
        self._asked = {OPENED: (Call(OPENED, "close"), started)}
        self._spawn()
        self._watcher = threading.Thread(target=self._watch, name="motor watcher", daemon=True)
        self._watcher.start()
        if not (reply := started.result()).success:
            self._watcher.join()
            raise InputError(reply.message)

    @property
    def pid(self) -> int:
        return self._child.pid

    def send(
        self, topic: Topic, value: float = 0.0, text: str = "", command: Command | None = None
    ) -> None:
        """For a command, `value` is its stamp in ROS time."""
        now = time.monotonic(), self._simulated_time()
        self._stream.send(Input(topic, *now, value, text[:MOST_TEXT], command))

    def call(
        self, service: Service, reason: str = "", limits: Limits | None = None
    ) -> Future[Reply]:
        """Never waits, so a signal handler may call it."""
        future: Future[Reply] = Future()
        with self._lock:
            call = Call(next(self._numbers), service, reason[:MOST_TEXT], limits)
            if self.has_ended:
                future.set_result(self._reply_for_it(call))
            else:
                self._asked[call.number] = call, future
                if not self._calls.send(call):
                    self._child.kill()  # It is deaf, and the call may be a stop.
        return future

    def close(self) -> None:
        """Returns once the motor is in its safe state."""
        self.call("close", "shutting down")
        self._watcher.join()

    def _spawn(self) -> None:
        pairs = [socket.socketpair(socket.AF_UNIX, socket.SOCK_SEQPACKET) for _ in range(2)]
        self._stream, self._calls = (Channel(ours) for ours, _ in pairs)
        theirs = [end.fileno() for _, end in pairs]
        self._child = subprocess.Popen(
            [sys.executable, "-m", "myoexo.control.motor_loop", *map(str, theirs)],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            pass_fds=theirs,
            start_new_session=True,  # Out of reach of Ctrl-C, Ctrl-Z and a closed terminal.
        )
        for _, end in pairs:
            end.close()
        assert self._child.stdin
        with suppress(BrokenPipeError), self._child.stdin as pipe:
            pipe.write(pickle.dumps(sys.path) + pickle.dumps(self._setup))
        self.send("clock")

    def _watch(self) -> None:
        try:
            cause = self._listen()
        except Exception as error:
            cause = f"could not be watched ({error!r})"
        with suppress(subprocess.TimeoutExpired):
            self._child.wait(0 if cause else EXIT_S)
        self._child.kill()
        self._child.wait()
        self._end(cause)

    def _listen(self) -> str:
        """Until it ends. Returns how, unless it was in order."""
        silent_s = 0.0
        while not self._calls.has_ended:
            before_s = time.monotonic()
            heard = select.select([self._stream, self._calls], [], [], WATCH_S)[0]
            # Time in which this process was frozen too says nothing of the other.
            silent_s = 0.0 if heard else silent_s + min(time.monotonic() - before_s, 2 * WATCH_S)
            # First, as their reports were sent before them.
            replies = list(self._calls.receive()) if self._calls in heard else []
            for message in (*self._stream.receive(), *replies):
                self._take(message)
            is_driving = self.report.order.mode != Mode.RELAX and not self.report.is_busy
            if self._has_closed:
                return ""
            if silent_s >= (self._setup.guard.timeout_s if is_driving else LONGEST_WAIT_S):
                return f"stood still for {silent_s * 1e3:.0f} ms"
        return "has died"

    def _take(self, message: object) -> None:
        if isinstance(message, Report):
            self.report = message
            self._on_report(message)
        elif isinstance(message, Details):
            self.details = message
        elif isinstance(message, Reply):
            self._has_closed |= message.number == CLOSED
            with self._lock:
                asked = self._asked.pop(message.number, None)
            if asked:
                asked[1].set_result(message)

    def _rescue(self) -> str:
        """Returns why it failed. It never holds, since no guard is left to watch a hold."""
        gears = Transmission(self._spare, self._setup.transmission)
        try:
            gears.open(self._setup.guard.limits)
            gears.close()
        except Exception as error:
            return str(error)
        return ""

    def _reply_for_it(self, call: Call) -> Reply:
        """Once it has ended."""
        state, reason, *_ = self.report
        if call.service in STOPS or state != State.FAULT:
            has_stopped = call.service in STOPS and MAY_BE_ON not in reason
            return Reply(call.number, has_stopped and call.number != OPENED, reason)
        return Reply(call.number, False, f"a fault is latched ({reason}); call reset first")

    def _end(self, cause: str) -> None:
        if cause:
            reason, was_on = f"the motor's process {cause}", self.report.order.mode != Mode.RELAX
            first = self.report.reason if self.report.state == State.FAULT else reason
            self.report = Report(State.FAULT, first, RELAXED)
            if (unstopped := self._rescue()) and was_on:
                reason += f", and {MAY_BE_ON} ({unstopped})"
                self.report = Report(State.FAULT, reason, RELAXED)
        with self._lock:
            self.has_ended, unanswered, self._asked = True, self._asked, {}
        for call, future in unanswered.values():
            future.set_result(self._reply_for_it(call))
        self._stream.close()
        self._calls.close()
        self._on_report(self.report)
