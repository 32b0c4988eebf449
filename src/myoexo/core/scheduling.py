"""Ask the system not to keep the motor's loop, or the graph that feeds it, waiting."""

from __future__ import annotations

import ctypes
import gc
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

# Above ordinary programs, and below the kernel's interrupt threads, which serve the bus.
MOTOR_PRIORITY, GRAPH_PRIORITY = 40, 20
# MCL_CURRENT | MCL_ONFAULT: what is in use stays in memory, and nothing unused is read in.
LOCK_WHAT_IS_USED = 1 | 4
LIMITS = "/etc/security/limits.conf"


def go_real_time() -> str:
    """For the motor's process. Returns what was granted, and how to get what was not."""
    gc.collect()
    gc.freeze()
    with suppress(OSError):
        policy = os.SCHED_FIFO | os.SCHED_RESET_ON_FORK
        os.sched_setscheduler(0, policy, os.sched_param(MOTOR_PRIORITY))
    is_locked = ctypes.CDLL(None).mlockall(LOCK_WHAT_IS_USED) == 0
    memory = "locked" if is_locked else f"not locked (raise memlock in {LIMITS})"
    return f"{priority()}, memory {memory}"


@contextmanager
def ahead_of_other_programs() -> Iterator[None]:
    """For a process of nodes. It takes every thread, since any of them may hold the interpreter.

    A policy that the user has chosen, as with `chrt`, is left alone.
    """
    if os.sched_getscheduler(0) != os.SCHED_OTHER:
        yield
        return
    _set_all_threads(os.SCHED_RR, GRAPH_PRIORITY)
    try:
        yield
    finally:
        _set_all_threads(os.SCHED_OTHER, 0)


def priority() -> str:
    """That of the calling thread, in words."""
    if os.sched_getparam(0).sched_priority:
        return "real-time priority"
    return f"ordinary priority (allow rtprio {MOTOR_PRIORITY} in {LIMITS})"


def _set_all_threads(policy: int, level: int) -> None:
    for thread in Path("/proc/self/task").glob("*"):
        with suppress(OSError):  # It is not allowed, or the thread has ended.
            os.sched_setscheduler(int(thread.name), policy, os.sched_param(level))
