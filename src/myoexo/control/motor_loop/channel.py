"""Carry messages between the motor's process and its parent."""

from __future__ import annotations

import pickle
import socket
from collections.abc import Iterator

from myoexo.control.guard import State
from myoexo.control.motor_loop.messages import Input, Report
from myoexo.core.joint import Command, Feedback, Mode

MOST_BYTES = 1 << 16
INPUT, REPORT, OTHER = range(3)
STATES, MODES = tuple(State), tuple(Mode)


class Channel:
    """One end of a private socket pair. Nothing here waits."""

    def __init__(self, end: socket.socket) -> None:
        end.setblocking(False)
        self._end, self._buffer = end, bytearray(MOST_BYTES)
        self.has_ended = False

    def fileno(self) -> int:
        return self._end.fileno()

    def send(self, message: object) -> bool:
        try:
            self._end.send(_encoded(message), socket.MSG_NOSIGNAL)
        except OSError:
            return False
        return True

    def receive(self, most: int = 2000) -> Iterator[object]:
        """At most `most`, so that a flood cannot keep the reader from its other work."""
        for _ in range(most):
            try:
                size = self._end.recv_into(self._buffer)
            except BlockingIOError:
                return
            except ConnectionResetError:  # Told once, ahead of the messages that are left.
                continue
            except OSError:
                size = 0
            if not size:
                self.has_ended = True
                return
            yield _decoded(self._buffer[:size])

    def close(self) -> None:
        self._end.close()


def _encoded(message: object) -> bytes:
    """Those of every step go as plain tuples, since pickle imports each class that it meets."""
    if isinstance(message, Input):
        return pickle.dumps((INPUT, message[:-1], message.command and message.command[:]))
    if isinstance(message, Report):
        state, reason, order, joint, time_s, is_busy = message
        fields = int(state), reason, int(order.mode), order[1:], joint and joint[:], time_s, is_busy
        return pickle.dumps((REPORT, *fields))
    return pickle.dumps((OTHER, message))


def _decoded(data: bytearray) -> object:
    kind, *fields = pickle.loads(data)
    if kind == INPUT:
        (topic, steady, simulated_s, value, text), command = fields
        return Input(topic, steady, simulated_s, value, text, command and Command(*command))
    if kind == REPORT:
        state, reason, mode, setpoint, joint, time_s, is_busy = fields
        order = Command(MODES[mode], *setpoint)
        return Report(STATES[state], reason, order, joint and Feedback(*joint), time_s, is_busy)
    return fields[0]
