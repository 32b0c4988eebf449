"""Run a rig as its user would: recording, armed from the console's page, and asked its status."""

import os
import signal
import sys
import time
from contextlib import closing, suppress
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import psutil
from myoexo.msg import SafetyState
from selenium.webdriver import Chrome

from benchmarks.machine import busy_process
from benchmarks.soak_devices import INPUTS, RATE_HZ
from myoexo.evaluation.live import read_live_run
from myoexo.nodes.messages import NANO, RECEIVING, stamp_ns
from myoexo.recordings import bag, open_recording
from testbed.console import address_of, chromium
from testbed.models import board_model, board_settings
from testbed.ros import ARMED, Graph, Process, write_rig
from testbed.stall_meter import StallMeter

STATUS_S = 10.0
CHILDREN = {"the motor's process": "myoexo.control.motor_loop", "the console": "myoexo.console"}


@dataclass
class Log:
    """`statuses` are exit codes. `memory_mb` has each process's size at `times_s`."""

    stops: list[str] = field(default_factory=list)
    statuses: list[int] = field(default_factory=list)
    times_s: list[float] = field(default_factory=list)
    memory_mb: dict[str, list[float]] = field(default_factory=dict)
    load: float = 0.0
    stall_s: float = 0.0
    lost: int = 0
    received: int = 0
    command_ages_s: np.ndarray = field(default_factory=lambda: np.empty(0))


class Operator:
    """Arms from the page, so that its dead-man's switch counts too. After a stop, arms again."""

    def __init__(self, ros: Graph, browser: Chrome) -> None:
        self._ros, self._browser, self._is_armed = ros, browser, False
        self.stops: list[str] = []
        ros.node.create_subscription(SafetyState, "safety_state", self._note, RECEIVING)

    def keep_armed(self) -> None:
        self._ros.wait(lambda: self._is_armed or self._try_to_arm(), "the page to arm")

    def _try_to_arm(self) -> None:
        for button in ("reset", "arm"):
            self._browser.execute_script(f"document.getElementById('{button}').click()")
            time.sleep(0.5)

    def _note(self, message: SafetyState) -> None:
        if self._is_armed and message.state != ARMED:
            self.stops.append(message.reason)
        self._is_armed = message.state == ARMED


def visit(seconds: float) -> Log:
    with Graph() as ros:
        run = _start(ros, path := ros.folder / "bag")
        with chromium() as browser, busy_process():
            browser.get(address_of(ros, run))
            (operator := Operator(ros, browser)).keep_armed()
            started_ns = time.time_ns()
            with closing(_urgent_stall_meter()) as meter:
                log = _watch(ros, run, operator, meter, seconds)
            if run.finish(signal.SIGTERM):
                raise RuntimeError(run.output)
        log.lost = sum(loss.samples for loss in read_live_run(str(path), None).lost_samples)
        log.received = len(open_recording(path).need("emg"))
        commands = bag.messages(str(path), ["/joint_command"])
        ages_ns = [
            at_ns - stamp_ns(command) for _, at_ns, command in commands if at_ns > started_ns
        ]
        log.command_ages_s = np.divide(ages_ns, NANO)
    return log


def _start(ros: Graph, record: Path) -> Process:
    board, motor, model = (ros.folder / name for name in ("board", "motor", "model"))
    board_model(RATE_HZ, INPUTS).save(model)
    devices = ros.start(sys.executable, "-m", "benchmarks.soak_devices", board, motor)
    ros.wait(motor.exists, "the emulators")
    print(devices.output, end="", file=sys.stderr)
    actuator = {"motor": {"name": "dynamixel", "port": str(motor)}}
    rig = write_rig(
        ros.folder / "rig.yaml", sensor=board_settings(board, INPUTS), actuator=actuator
    )
    console = ("--console", "--folder", ros.folder)
    return ros.myoexo("run", "--config", rig, "--model", model, "--record", record, *console)


def _urgent_stall_meter() -> StallMeter:
    """Above every program, so that it sees only the stalls of the machine itself."""
    meter = StallMeter()
    with suppress(PermissionError):
        for sleeper in meter.sleepers:
            os.sched_setscheduler(sleeper.pid, os.SCHED_FIFO, os.sched_param(90))
    return meter


def _processes(run: Process) -> dict[str, psutil.Process]:
    """Looked up each time, since a reset may have replaced the motor's."""
    processes = {"the graph": (graph := psutil.Process(run.pid))}
    for name, module in CHILDREN.items():
        (processes[name],) = (each for each in graph.children() if module in each.cmdline())
    return processes


def _watch(ros: Graph, run: Process, operator: Operator, meter: StallMeter, seconds: float) -> Log:
    log, started = Log(), time.monotonic()
    psutil.cpu_percent()
    for due_s in np.arange(0, seconds + 1, STATUS_S):
        time.sleep(max(started + due_s - time.monotonic(), 0))
        status = ros.myoexo("status")
        log.statuses.append(status.finish())
        operator.keep_armed()
        log.times_s.append(time.monotonic() - started)
        for name, process in _processes(run).items():
            log.memory_mb.setdefault(name, []).append(process.memory_info().rss / 2**20)
        log.stall_s = max(log.stall_s, stall_s := meter.longest_s())
        if not due_s % 60 or log.statuses[-1] or stall_s or len(operator.stops) > len(log.stops):
            sizes = ", ".join(f"{each[-1]:.1f}" for each in log.memory_mb.values())
            news = [f"{due_s:.0f} s: {sizes} MB", *operator.stops[len(log.stops) :]]
            news += [f"the machine stalled for {1e3 * stall_s:.0f} ms"] * bool(stall_s)
            print(*news, *[status.output] * bool(log.statuses[-1]), sep="; ", file=sys.stderr)
        log.stops = list(operator.stops)
    log.load = psutil.cpu_percent()
    return log
