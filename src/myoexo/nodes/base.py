"""What every myoexo node has: checked parameters, diagnostics, and a way to stop the motor."""

from __future__ import annotations

import time
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple, TypeVar, cast

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus, KeyValue
from rcl_interfaces.msg import SetParametersResult
from rclpy.clock import Clock, ClockType
from rclpy.node import Node
from rclpy.parameter import Parameter
from rclpy.publisher import Publisher
from rclpy.subscription import Subscription
from rclpy.timer import Timer

from myoexo.errors import InputError
from myoexo.msg import SafetyState
from myoexo.nodes.messages import RECEIVING, SENDING, set_stamp
from myoexo.nodes.parameters import OWNED_BY_ROS, declare, plain
from myoexo.nodes.shortcut import Listener, Shortcut
from myoexo.pipeline.model import Model
from myoexo.settings import flatten, parse

M = TypeVar("M")
OK, WARN, ERROR = DiagnosticStatus.OK, DiagnosticStatus.WARN, DiagnosticStatus.ERROR
DIAGNOSTICS = "/diagnostics"
DIAGNOSTICS_PERIOD_S = 1.0


class Status(NamedTuple):
    level: bytes
    message: str
    values: dict[str, object]


class MyoNode(Node):
    """`options` go to rclpy's Node; `node_name` among them replaces `name`.

    One more, `from_rig`, has settings that ROS's own parameter arguments may override.
    """

    linger_s = 0.0
    """How long to keep receiving after the other nodes have closed."""
    closes_first = False
    is_urgent = True
    """Whether the motor waits for it."""

    def __init__(self, name: str, settings: type, **options: object) -> None:
        options.setdefault("node_name", name)
        from_rig = cast("Mapping[str, object]", options.pop("from_rig", {}))
        super().__init__(automatically_declare_parameters_from_overrides=True, **options)
        self.settings: object = declare(self, settings, from_rig)
        self.uses_simulated_time = self.get_parameter("use_sim_time").value
        self.finished = False
        """Set it to end the process."""
        self.shortcuts: list[Shortcut] = []
        self.listeners: list[Listener] = []
        self._steady_clock = Clock(clock_type=ClockType.STEADY_TIME)
        self._stop_requests = self.publisher(SafetyState, "stop_request")
        # By the same way as commands, so that none can overtake it.
        self._vetoes = self.stage_output(SafetyState, "arming_veto")
        self._stop_reason, self._stop_at = "", 0.0
        self.add_on_set_parameters_callback(self._check_parameters)
        self.add_post_set_parameters_callback(self._take_parameters)

    def status(self) -> Status:
        """What to publish on /diagnostics."""
        return Status(OK, "running", {})

    def refusal_of(self, settings: Any) -> str:
        """Why a live change to these settings is not allowed now, if it is not."""
        return ""

    def settings_changed(self) -> None:
        """Called once `settings` holds a live change."""

    def interrupt(self) -> None:
        """Called from the signal handler, however busy the executor is. It must not wait."""

    def close(self) -> None:
        """Called on every exit, while publishing still works."""

    def start(self) -> None:
        """Called once the node is whole. Others take its diagnostics publisher to mean `ready`."""
        self._diagnostics = self.publisher(DiagnosticArray, DIAGNOSTICS)
        self.steady_timer(DIAGNOSTICS_PERIOD_S, self.publish_diagnostics)

    def publisher(self, message_type: type, topic: str) -> Publisher:
        return self.create_publisher(message_type, topic, SENDING)

    def stage_output(self, message_type: type, topic: str, off_executor: bool = False) -> Shortcut:
        """A publisher whose readers may be called before it returns."""
        self.shortcuts.append(Shortcut(self.publisher(message_type, topic), off_executor))
        return self.shortcuts[-1]

    def subscribe(
        self,
        message_type: type[M],
        topic: str,
        callback: Callable[[M], None],
        raw: bool = False,
        is_thread_safe: bool = False,
    ) -> Subscription:
        subscription = self.create_subscription(message_type, topic, callback, RECEIVING, raw=raw)
        if not raw:
            self.listeners.append(Listener(subscription.topic_name, callback, is_thread_safe))
        return subscription

    def steady_timer(self, period_s: float, callback: Callable[[], None]) -> Timer:
        """A timer that keeps going when ROS time pauses."""
        return self.create_timer(period_s, callback, clock=self._steady_clock)

    def now_ns(self) -> int:
        # rclpy's clock takes many times longer to say the same.
        return self.get_clock().now().nanoseconds if self.uses_simulated_time else time.time_ns()

    def load_model(self, path: str) -> Model:
        if not path:
            raise InputError(f"{self.get_name()}: set the `model` parameter to a model file.")
        return Model.load(path)

    def request_stop(self, reason: str, state: int = SafetyState.FAULT) -> None:
        """Have the guard fault (or just disarm) now, and for the true cause, not at its timeout."""
        message = SafetyState(state=state, reason=reason)
        set_stamp(message, self.now_ns())
        self._stop_requests.publish(message)
        if state == SafetyState.FAULT:
            if not self._recent_stop():
                self.get_logger().warning(reason)
            self._stop_reason, self._stop_at = reason, time.monotonic()

    def veto_arming(self, reason: str) -> None:
        """Have the guard refuse to arm for the next 0.3 s. One that is armed goes on."""
        message = SafetyState(state=SafetyState.DISARMED, reason=reason)
        set_stamp(message, self.now_ns())
        self._vetoes.publish(message)

    def publish_diagnostics(self) -> None:
        level, text, values = self.status()
        if reason := self._recent_stop():
            level, text = ERROR, reason
        status = DiagnosticStatus(
            level=level,
            name=self.get_fully_qualified_name(),
            message=text,
            hardware_id="myoexo",
            values=[KeyValue(key=key, value=_text(value)) for key, value in values.items()],
        )
        message = DiagnosticArray(status=[status])
        set_stamp(message, self.now_ns())
        self._diagnostics.publish(message)

    def _recent_stop(self) -> str:
        recent = time.monotonic() - self._stop_at < 2 * DIAGNOSTICS_PERIOD_S
        return self._stop_reason if recent else ""

    def _with(self, parameters: list[Parameter]) -> object:
        changes = {p.name: plain(p) for p in parameters if not p.name.startswith(OWNED_BY_ROS)}
        return parse(type(self.settings), flatten(self.settings) | changes)

    def _check_parameters(self, parameters: list[Parameter]) -> SetParametersResult:
        try:
            reason = self.refusal_of(self._with(parameters))
        except InputError as error:
            reason = str(error)
        return SetParametersResult(successful=not reason, reason=reason)

    def _take_parameters(self, parameters: list[Parameter]) -> None:
        self.settings = self._with(parameters)
        self.uses_simulated_time = self.get_parameter("use_sim_time").value
        self.settings_changed()


def _text(value: object) -> str:
    return f"{value:.6g}" if isinstance(value, float) else str(value)
