"""`joint_command` → the motor's process → `joint_states` and `safety_state`, and the services."""

from __future__ import annotations

import math
import threading
import time
from concurrent.futures import Future
from functools import partial

from rclpy.duration import Duration
from rclpy.qos import DurabilityPolicy, QoSProfile
from sensor_msgs.msg import JointState
from std_msgs.msg import Float64

from myoexo.control.guard import State, refusal_of
from myoexo.control.motor_loop.building import MotorMaker
from myoexo.control.motor_loop.messages import ESTOP, STOPS, Reply, Report, Service, Setup
from myoexo.control.motor_loop.supervisor import Supervisor
from myoexo.core.joint import Command, Feedback, Limits
from myoexo.core.scheduling import priority
from myoexo.core.signals import JOINT, RAW_TOPICS
from myoexo.errors import InputError
from myoexo.msg import JointCommand, SafetyState, SignalBlock
from myoexo.nodes.backends.controller_link import ControllerLink
from myoexo.nodes.backends.place import LinkMaker
from myoexo.nodes.base import ERROR, OK, WARN, MyoNode, Status
from myoexo.nodes.late_service import serve_later
from myoexo.nodes.messages import NANO, JointStateWriter, set_stamp, stamp_ns
from myoexo.rig.sections import ActuatorSection
from myoexo.sim.description import joint_limits

SERVICES: tuple[Service, ...] = ("arm", "disarm", "estop", "reset", "home")
STATE_PERIOD_S, JUST_NOW_S = 0.1, 0.01
FROZEN_S, THAWING_S = 1.0, 0.3
# A late joiner learns the state at once.
LATCHED = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)


class ActuatorNode(MyoNode):
    """Only passes messages on, so the motor stops whether this node runs, freezes or dies."""

    settings: ActuatorSection
    closes_first = True

    def __init__(self, **options: object) -> None:
        super().__init__("actuator", ActuatorSection, **options)
        settings = self.settings
        self._described = joint_limits()
        if problem := self._beyond_description(settings.limits):
            raise InputError(f"actuator: {problem}")
        self.joint: Feedback | None = None
        self._told: tuple[State, str] | None = None
        self._told_at, self._telling = 0.0, threading.Lock()
        self._has_started, self._awake_at, self._thawed_at = False, 0.0, -math.inf
        self._commanded_at = -math.inf
        self._states = self.create_publisher(SafetyState, "safety_state", LATCHED)
        self._joint_states: JointStateWriter | None = None
        maker: MotorMaker | LinkMaker = MotorMaker(settings.motor)
        spare = maker()
        if isinstance(spare, ControllerLink):
            spare.attach(self)
            maker = LinkMaker(settings.motor, self, spare.topics)
        else:
            output = self.stage_output(JointState, "joint_states", off_executor=True)
            self._joint_states = JointStateWriter(output)
        if spare.simulated:
            self.subscribe(Float64, "wearer/torque", self._on_wearer_torque)
        self._listen()
        setup = Setup(
            maker, settings.guard, settings.transmission, settings.rate_hz, settings.arm_on_start
        )
        self.motor = Supervisor(setup, spare, self._on_report, self._simulated_s)

    @property
    def state(self) -> State:
        return self.motor.report.state

    def start(self) -> None:
        self._has_started, self._awake_at = True, time.monotonic()
        # Simulated time reaches the motor's process only from here.
        is_simulated = self._simulated_s() is not None
        period_s = 0.5 / self.settings.rate_hz if is_simulated else self.settings.timeout_s / 3
        self.steady_timer(min(period_s, STATE_PERIOD_S), self._tick)
        super().start()

    def status(self) -> Status:
        report, details = self.motor.report, self.motor.details
        values = {
            "state": report.state.name,
            "motor": self.settings.motor.name,
            "rate_hz": details.rate_hz,
            "scheduling": details.scheduling,
            "graph_scheduling": priority(),
            "motor_pid": self.motor.pid,
            **{f"check: {name}": result for name, result in details.checklist.items()},
        }
        if details.waiting and report.state == State.DISARMED:
            waiting = f"waiting to arm: {details.waiting}"
            self.get_logger().warning(waiting, skip_first=True, throttle_duration_sec=5.0)
            return Status(WARN, waiting, values)
        level = ERROR if report.state == State.FAULT or details.failure else OK
        return Status(level, details.failure or report.reason, values)

    def failure(self) -> str:
        """The latched fault, unless a person asked for it."""
        state, reason, *_ = self.motor.report
        return reason if state == State.FAULT and reason != ESTOP else ""

    def refusal_of(self, settings: ActuatorSection) -> str:
        position = self.joint.position if self.joint else None
        unsafe = refusal_of(settings.limits, self.settings.limits, self.state, position)
        return unsafe or self._beyond_description(settings.limits)

    def settings_changed(self) -> None:
        self.motor.set_limits(self.settings.limits)

    def interrupt(self) -> None:
        self.motor.call("close", "shutting down")

    def close(self) -> None:
        self.motor.close()
        self._states.wait_for_all_acked(Duration(seconds=0.2))

    def _listen(self) -> None:
        if self.settings.angle_sensor:
            self.subscribe(SignalBlock, RAW_TOPICS["angle"], self._on_angle)
        self.subscribe(JointCommand, "joint_command", self._on_command)
        self.subscribe(SafetyState, "stop_request", self._on_stop_request)
        self.subscribe(SafetyState, "arming_veto", self._on_veto)
        self.subscribe(Float64, "keep_alive", self._on_keep_alive)
        for name in SERVICES:
            serve_later(self, name, partial(self._call, name))

    def _call(self, name: Service) -> Future[Reply]:
        if name in STOPS or not self._has_just_thawed():
            return self.motor.call(name)
        refused: Future[Reply] = Future()
        refused.set_result(Reply(0, False, "the graph was frozen, so this may be old; ask again"))
        return refused

    def _has_just_thawed(self) -> bool:
        """A request that waited through Ctrl-Z must not arm the rig at `fg`."""
        now = time.monotonic()
        if now - self._awake_at > FROZEN_S:
            self._thawed_at = now
        self._awake_at = now
        return now - self._thawed_at < THAWING_S

    def _simulated_s(self) -> float | None:
        return self.now_ns() / NANO if self.uses_simulated_time else None

    def _tick(self) -> None:
        self._has_just_thawed()
        # Each input wakes the motor's process, and a command has just shown it that we live.
        if self.uses_simulated_time or self._awake_at - self._commanded_at > JUST_NOW_S:
            self.motor.send("clock")
        self._tell_state()

    def _on_command(self, message: JointCommand) -> None:
        if message.joint not in (JOINT, ""):
            self.motor.send("complaint", text=f"a command is for the joint {message.joint!r:.80}")
            return
        command = Command(message.mode, message.position, message.velocity, message.effort)
        self.motor.send("command", stamp_ns(message) / NANO, command=command)
        self._commanded_at = time.monotonic()

    def _on_stop_request(self, message: SafetyState) -> None:
        if message.state == SafetyState.DISARMED:
            self.motor.call("disarm", message.reason)
        else:
            self.motor.send("complaint", text=message.reason or "a node asked for a stop")

    def _on_veto(self, message: SafetyState) -> None:
        self.motor.send("veto", text=message.reason or "a node refuses arming")

    def _on_keep_alive(self, message: Float64) -> None:
        self.motor.send("keep_alive", message.data)

    def _on_wearer_torque(self, message: Float64) -> None:
        self.motor.send("wearer_torque", message.data)

    def _on_angle(self, block: SignalBlock) -> None:
        if block.samples:
            self.motor.send("angle", sum(block.samples) / len(block.samples))

    def _on_report(self, report: Report) -> None:
        """Called in the thread that watches the motor's process."""
        if not self._has_started:
            return
        if joint := report.joint:
            self.joint = joint
            if self._joint_states:
                self._joint_states.write(round(report.time_s * NANO), *joint[:3])
        if report[:2] != self._told:
            self._tell_state()

    def _tell_state(self) -> None:
        with self._telling:
            (state, reason, *_), now = self.motor.report, time.monotonic()
            changed = (state, reason) != self._told
            if changed or now >= self._told_at + STATE_PERIOD_S:
                # Kept on the 10 Hz grid, whatever the timer's own rate.
                self._told_at = now - (0 if changed else (now - self._told_at) % STATE_PERIOD_S)
                self._told = state, reason
                message = SafetyState(state=int(state), reason=reason)
                set_stamp(message, self.now_ns())
                self._states.publish(message)
        if changed and state == State.FAULT:
            self.get_logger().error(f"FAULT: {reason}")
        elif changed:
            self.get_logger().info(f"{state.name}: {reason}")

    def _beyond_description(self, limits: Limits) -> str:
        name = limits.beyond(self._described)
        allowed = name and vars(self._described)[name]
        return name and f"limits.{name} goes beyond the robot description's {allowed:g}"
