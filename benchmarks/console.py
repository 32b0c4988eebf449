"""The terminal's `estop`, the page's frame rate and dead-man, and what a page costs the graph."""

import signal
import time
from collections.abc import Callable, Iterator

import numpy as np
from myoexo.msg import JointCommand

from benchmarks.table import Result, Row, at_least, at_most
from myoexo.nodes.messages import RECEIVING, stamp_ns
from myoexo.recordings.bag.writer import write_bag
from testbed.console import Visitor, address_of, chromium
from testbed.models import recording_of, wide_model, wide_recording
from testbed.ros import ARMED, LENIENT, Graph, SafetyState, write_rig

TITLE = "The terminal and the page, beside a replay of 8 channels at 2 kHz"
REPLAY_S, WATCH_S, ROUNDS = 240, 4.0, 3
COUNT_DRAWINGS = """
const ask = requestAnimationFrame;
window.drawn = 0;
window.requestAnimationFrame = (draw) => ask((time) => { draw(time); window.drawn++; });
"""
FREEZE = "setTimeout(() => { const end = Date.now() + 1500; while (Date.now() < end); })"


class Rig:
    def __init__(self, ros: Graph) -> None:
        self.ros, self.ages_ms, self.states = ros, [], []
        emg = wide_recording(8).need("emg")
        samples = np.resize(emg.read().astype(np.float32), (round(REPLAY_S * emg.rate_hz), 8))
        bag, model = ros.folder / "bag", ros.folder / "model"
        write_bag(recording_of(samples, emg.rate_hz, emg.channels), bag)
        wide_model(8).save(model)
        rig = write_rig(ros.folder / "rig.yaml", LENIENT)
        ros.node.create_subscription(JointCommand, "joint_command", self._on_command, RECEIVING)
        ros.node.create_subscription(SafetyState, "safety_state", self._on_state, RECEIVING)
        ros.myoexo("run", "--config", rig, "--model", model, "--source", bag)
        ros.wait(lambda: len(self.ages_ms) > 100)

    def ages(self) -> list[float]:
        self.ages_ms.clear()
        time.sleep(WATCH_S)
        return list(self.ages_ms)

    def seconds_to_stop(self, arm: Callable[[], object], cause: Callable[[], object]) -> float:
        self.ros.call("reset")
        self.ros.wait(lambda: (arm(), time.sleep(0.5)) and self.states[-1][0] == ARMED)
        count, started = len(self.states), time.monotonic()
        cause()
        stopped = self.ros.wait(lambda: [at for state, at in self.states[count:] if state != ARMED])
        return stopped[0] - started

    def _on_command(self, command: JointCommand) -> None:
        self.ages_ms.append((time.time_ns() - stamp_ns(command)) / 1e6)

    def _on_state(self, message: SafetyState) -> None:
        self.states.append((message.state, time.monotonic()))


def results() -> Iterator[Result]:
    with Graph() as ros:
        rig = Rig(ros)
        estops = [
            rig.seconds_to_stop(ros.arm, lambda: ros.myoexo("estop").finish()) for _ in range(8)
        ]
        yield _worst("`myoexo estop`: process started → fault", estops)
        alone = rig.ages()
        console = ros.myoexo("console", "--folder", ros.folder)
        address = address_of(ros, console)
        ages = {}
        for frozen in (False, True):
            with Visitor(ros, address) as page:
                page.wait("settings", len)
                page.frozen = frozen
                ages["a frozen page" if frozen else "a live page"] = rig.ages()
        for name, each in {"no console": alone, **ages}.items():
            spread = "median {:.1f}, p99 {:.1f} ms".format(*np.percentile(each, [50, 99]))
            yield Row(f"A command's age, with {name}", spread)
        yield from _in_chromium(rig, address)
        with Visitor(ros, address) as page:
            killed = rig.seconds_to_stop(
                lambda: page.order("arm"), lambda: console.send_signal(signal.SIGKILL)
            )
        yield _worst("Console killed → disarmed", [killed])


def _in_chromium(rig: Rig, address: str) -> Iterator[Row]:
    with chromium() as browser:

        def arm() -> None:
            if browser.current_url != address:
                browser.get(address)
            browser.execute_script("document.getElementById('arm').click()")

        browser.get(address)
        time.sleep(8)  # Until the plots are full.
        browser.execute_script(COUNT_DRAWINGS)
        started = time.monotonic()
        time.sleep(2 * WATCH_S)
        rate = browser.execute_script("return drawn") / (time.monotonic() - started)
        yield at_least("Frames drawn at 1440 × 900, with no GPU", rate, 30, "{:.0f} a second")
        causes = {
            "frozen": lambda: browser.execute_script(FREEZE),
            "left": lambda: browser.get("about:blank"),
        }
        for name, cause in causes.items():
            times = [rig.seconds_to_stop(arm, cause) for _ in range(ROUNDS)]
            yield _worst(f"Page {name} → disarmed", times)


def _worst(measure: str, seconds: list[float]) -> Row:
    detail = f"worst of {len(seconds)}; median {np.median(seconds):.2f}" * (len(seconds) > 1)
    return at_most(measure, max(seconds), 1, "{:.2f} s", detail)
