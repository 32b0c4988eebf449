"""The motor's process. It has no terminal and no log, and waits only for its next step."""

from __future__ import annotations

import pickle
import select
import signal
import socket
import sys
import time
import traceback
from collections import deque

from myoexo.control.motor_loop.channel import Channel
from myoexo.control.motor_loop.loop import BY_ITSELF, MotorLoop
from myoexo.control.motor_loop.messages import CLOSED, OPENED, Call, Input, Reply, Setup
from myoexo.core.scheduling import go_real_time
from myoexo.errors import MyoexoError

# At real-time priority, a loop that never slept would starve the rest of the graph.
LEAST_SLEEP_S = 0.0003


class Server:
    """Inputs and reports are dropped when their reader is frozen. Calls and replies are not."""

    def __init__(self, stream: Channel, calls: Channel) -> None:
        self._stream, self._calls = stream, calls
        self._replies: deque[Reply] = deque()
        self._stop_reason = ""

    def tell(self, message: object) -> None:
        if isinstance(message, Reply):
            self._replies.append(message)
        else:
            self._stream.send(message)
        while self._replies and self._calls.send(self._replies[0]):
            self._replies.popleft()

    def signalled(self, number: int, _: object) -> None:
        self._stop_reason = f"the motor's process was sent {signal.Signals(number).name}"

    def serve(self, loop: MotorLoop) -> None:
        due_s = time.monotonic()
        while not (loop.is_closing and loop.drive.is_at_rest):
            if self._listen(loop, until_s=due_s):
                due_s = time.monotonic()
            if loop.proceed():
                self._listen(loop, until_s=0.0)
            loop.step()
            due_s = max(due_s + loop.drive.period_s, time.monotonic() + LEAST_SLEEP_S)
        self._listen(loop, until_s=due_s)
        loop.step()  # So that the last reading shows the motor at rest.

    def _listen(self, loop: MotorLoop, until_s: float) -> bool:
        """Judge inputs as they come. Returns whether a call or a fault needs a step at once."""
        state = loop.guard.state
        while True:
            left_s = max(until_s - time.monotonic(), 0.0)
            awaited = [each for each in (self._stream, self._calls) if not each.has_ended]
            ready = select.select(awaited, [], [], left_s)[0]
            if ready:
                self._take_in(loop, with_calls=self._calls in ready)
            if not loop.is_closing and (self._stop_reason or self._calls.has_ended):
                loop.guard.fault(self._stop_reason or "the actuator node has died")
                loop.answer(Call(BY_ITSELF, "close", "shutting down"))
            if self._calls in ready or loop.guard.state != state:
                return True
            if not (ready and left_s):
                return False

    def _take_in(self, loop: MotorLoop, with_calls: bool) -> None:
        for heard in self._stream.receive():
            if isinstance(heard, Input):
                loop.hear(heard)
        for call in self._calls.receive() if with_calls else ():
            if isinstance(call, Call):
                loop.answer(call)


def main() -> None:
    server = Server(*(Channel(socket.socket(fileno=int(each))) for each in sys.argv[1:]))
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGQUIT):
        signal.signal(number, server.signalled)
    try:
        sys.path[:] = pickle.load(sys.stdin.buffer)
        setup: Setup = pickle.load(sys.stdin.buffer)
        loop = MotorLoop(setup, server.tell)
    except Exception as error:
        is_plain = isinstance(error, MyoexoError)
        server.tell(
            Reply(OPENED, False, str(error) if is_plain else traceback.format_exc(limit=-3))
        )
        server.tell(Reply(CLOSED, True, ""))
        return
    try:
        loop.scheduling = go_real_time()
        server.tell(Reply(OPENED, True, ""))
        server.serve(loop)
    finally:
        loop.close()
    server.tell(Reply(CLOSED, True, ""))


if __name__ == "__main__":
    main()
