"""A visitor to a running graph. It imports little, since `myoexo estop` has to wait for it."""

from __future__ import annotations

import os
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import NamedTuple, TypeVar

import rclpy
from rclpy.client import Client as ServiceClient
from rclpy.exceptions import InvalidNamespaceException
from rclpy.node import Node
from rclpy.parameter import Parameter
from rclpy.qos import QoSProfile, ReliabilityPolicy
from rclpy.signals import SignalHandlerOptions
from rclpy.task import Future
from rclpy.validate_namespace import validate_namespace

from myoexo.errors import InputError, MyoexoError
from myoexo.nodes.departure import stop_discovery
from myoexo.nodes.executor import Executor
from myoexo.rig.discovery import configure_dds

T = TypeVar("T")

POLL_S = 0.005
SPIN_S = 0.05
# Only a graph that is absent makes anyone wait this long.
DISCOVERY_S = 3.0
# Best-effort, so that a slow visitor can never hold up a publisher.
WATCHING = QoSProfile(depth=200, reliability=ReliabilityPolicy.BEST_EFFORT)


class NoAnswer(MyoexoError):
    """The graph is absent, or did not answer in time."""


class Answer(NamedTuple):
    """Of a Trigger service."""

    done: bool
    reason: str


def wait_for(condition: Callable[[], object], timeout_s: float) -> bool:
    end = time.monotonic() + timeout_s
    while not condition():
        if time.monotonic() > end:
            return False
        time.sleep(POLL_S)
    return True


def full_namespace(given: str) -> str:
    """`left`, `/left` and `/left/` are one namespace."""
    namespace = "/" + given.strip("/")
    try:
        validate_namespace(namespace)
    except (InvalidNamespaceException, ValueError, TypeError) as error:
        raise InputError(
            f"{given!r} is not a namespace. Use letters, digits, `_` and `/`, as in /left."
        ) from error
    return namespace


@contextmanager
def connect() -> Iterator[Client]:
    """Join ROS from a process that runs no graph."""
    configure_dds(os.environ, dds_has_run=True)
    context = rclpy.Context()
    try:
        rclpy.init(args=[], context=context, signal_handler_options=SignalHandlerOptions.NO)
    except RuntimeError as error:
        raise InputError(f"ROS cannot start: {error}") from error
    try:
        with Client(context) as client:
            try:
                yield client
            finally:
                stop_discovery(client.node)
    finally:
        context.try_shutdown()


class Client:
    """A context manager: a hidden node that spins in a thread of its own.

    With no `context` it joins this process's graph, and takes its namespace.
    """

    def __init__(self, context: rclpy.Context | None = None) -> None:
        self._context = context
        self._services: dict[str, ServiceClient] = {}
        self._lock = threading.Lock()

    def __enter__(self) -> Client:
        unwanted = ("use_sim_time", "start_type_description_service")
        with ExitStack() as stack:
            self.node = Node(
                f"_myoexo_client_{os.getpid()}",
                context=self._context,
                enable_rosout=False,
                start_parameter_services=False,
                parameter_overrides=[Parameter(name, value=False) for name in unwanted],
            )
            stack.callback(self.node.destroy_node)
            executor, done = Executor(context=self._context), threading.Event()
            stack.callback(executor.shutdown)
            executor.add_node(self.node)
            stack.callback(executor.remove_node, self.node)

            def spin() -> None:
                while not done.is_set():
                    executor.spin_until_future_complete(Future(), timeout_sec=SPIN_S)

            thread = threading.Thread(target=spin, name="ROS client", daemon=True)
            thread.start()
            stack.callback(thread.join)
            stack.callback(done.set)
            self._cleanup = stack.pop_all()
        return self

    def __exit__(self, *_: object) -> None:
        self._cleanup.close()

    @property
    def namespace(self) -> str:
        return self.node.get_namespace()

    def arms(self) -> list[str]:
        """The namespaces in which an actuator has been discovered so far."""
        return sorted(
            topic.removesuffix("/safety_state") or "/"
            for topic, types in self.node.get_topic_names_and_types()
            if topic.endswith("/safety_state")
            and "myoexo/msg/SafetyState" in types
            and self.node.count_publishers(topic)
        )

    def nodes(self, namespace: str) -> list[str]:
        found = self.node.get_node_names_and_namespaces()
        return sorted({name for name, where in found if where == namespace and name[:1] != "_"})

    def absence(self, namespace: str | None) -> NoAnswer:
        """Says that no arm runs in `namespace`, or with None anywhere, and what to try."""
        where = f" in the namespace {namespace}" if namespace else ""
        if others := [arm for arm in self.arms() if arm != namespace]:
            return NoAnswer(f"no rig is running{where}. Give --namespace: {', '.join(others)}.")
        domain = self.node.context.get_domain_id()
        where = "" if namespace == "/" else where
        return NoAnswer(
            f"no rig is running{where} (ROS_DOMAIN_ID is {domain}), unless it is suspended. "
            "`myoexo run` starts one."
        )

    def subscribe(self, message_type: type[T], topic: str, callback: Callable[[T], None]) -> None:
        self.node.create_subscription(message_type, topic, callback, WATCHING)

    def service(self, service_type: type, name: str) -> ServiceClient:
        with self._lock:
            if name not in self._services:
                self._services[name] = self.node.create_client(service_type, name)
            return self._services[name]


def ask(service: ServiceClient, request: object, timeout_s: float, tries: int = 1) -> Future:
    """The finished call. Try again only what does no harm if it is done twice."""
    if wait_for(service.service_is_ready, DISCOVERY_S):
        calls: list[Future] = []
        try:
            for _ in range(tries):
                calls.append(service.call_async(request))
                if wait_for(lambda: any(call.done() for call in calls), timeout_s / tries):
                    return next(call for call in calls if call.done())
        finally:
            for call in calls:
                service.remove_pending_request(call)
        raise NoAnswer(f"{service.srv_name} gave no answer within {timeout_s:g} s.")
    raise NoAnswer(f"nothing offers {service.srv_name}.")
