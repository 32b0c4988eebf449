"""Read other drivers' topics by polling, as a serial port is read."""

from __future__ import annotations

import os
import re
import time
from collections.abc import Callable
from contextlib import ExitStack
from importlib import import_module
from typing import Any, NamedTuple

import rclpy
from rclpy.exceptions import NameValidationException
from rclpy.node import Node
from rclpy.parameter import Parameter
from rclpy.qos import QoSProfile, ReliabilityPolicy
from rclpy.signals import SignalHandlerOptions
from rclpy.subscription import Subscription

from myoexo.errors import InputError
from myoexo.nodes.departure import stop_discovery
from myoexo.nodes.messages import NANO, stamp_ns
from myoexo.nodes.sources.base import Host
from myoexo.rig.discovery import configure_dds

SEARCH_S = 4.0
# Some drivers send a message for each sample. Best effort hears every kind of publisher.
QOS = QoSProfile(depth=2000, reliability=ReliabilityPolicy.BEST_EFFORT)
TYPE_NAME = re.compile(r"(\w+)/(?:msg/)?(\w+)")


class Heard(NamedTuple):
    message: Any
    stamp_s: float
    """Its header's stamp if `is_stamped`, and otherwise when it was published."""
    is_stamped: bool
    age_s: float
    sequence: int | None
    """Its publisher's count, where the middleware gives one."""


class Inbox:
    def __init__(self, subscription: Subscription, now_ns: Callable[[], int]) -> None:
        self.topic: str = subscription.topic_name
        self._subscription, self._now_ns = subscription, now_ns
        fields = subscription.msg_type.get_fields_and_field_types()
        self._has_header = fields.get("header") == "std_msgs/Header"

    def take(self) -> list[Heard]:
        """All that has come. An executor would not pass on when, or as which, it was sent."""
        heard: list[Heard] = []
        handle = self._subscription.handle
        with handle:
            while len(heard) < QOS.depth:
                if (taken := handle.take_message(self._subscription.msg_type, False)) is None:
                    break
                heard.append(self._heard(*taken))
        return heard

    def _heard(self, message: Any, sent: dict[str, int]) -> Heard:
        stamp = stamp_ns(message) if self._has_header else 0
        time_ns = stamp or sent["source_timestamp"] or time.time_ns()
        age_ns = (self._now_ns() if stamp else time.time_ns()) - time_ns
        sequence = sent.get("publication_sequence_number")
        return Heard(message, time_ns / NANO, bool(stamp), age_ns / NANO, sequence)


def own_node(name: str, cleanup: ExitStack, context: rclpy.Context | None = None) -> Node:
    """A node that no `--ros-args` renames, in a new context unless one is given."""
    is_alone = context is None
    if is_alone:
        configure_dds(os.environ, dds_has_run=True)
        context = rclpy.Context()
        rclpy.init(args=[], context=context, signal_handler_options=SignalHandlerOptions.NO)
        cleanup.callback(context.try_shutdown)
    node = Node(
        f"{name}_{id(cleanup):x}",
        context=context,
        use_global_arguments=False,
        enable_rosout=False,
        start_parameter_services=False,
        parameter_overrides=[Parameter("start_type_description_service", value=False)],
    )
    cleanup.callback(node.destroy_node)
    if is_alone:
        cleanup.callback(stop_discovery, node)
    return node


class Listener:
    def __init__(self, host: Host | None) -> None:
        self._cleanup = ExitStack()
        self._node = node = own_node("_myoexo_listener", self._cleanup, host and host.context)
        self._host = host or Host(node.context, node.resolve_topic_name, time.time_ns)

    def close(self) -> None:
        self._cleanup.close()

    def inbox(self, topic: str, type_name: str) -> Inbox:
        kind = _message_type(type_name)
        subscription = self._node.create_subscription(kind, self._name(topic), lambda _: None, QOS)
        return Inbox(subscription, self._host.now_ns)

    def type_of(self, topic: str) -> str:
        name, end = self._name(topic), time.monotonic() + SEARCH_S
        while not (publishers := self._node.get_publishers_info_by_topic(name)):
            if time.monotonic() > end:
                raise InputError(self.diagnosis(topic))
            time.sleep(0.05)
        return str(publishers[0].topic_type)

    def diagnosis(self, topic: str) -> str:
        name = self._name(topic)
        if types := {each.topic_type for each in self._node.get_publishers_info_by_topic(name)}:
            return f"{name} has the type {' and '.join(types)}, but nothing usable comes on it."
        known = ", ".join(each for each, _ in self._node.get_topic_names_and_types())
        return (
            f"Nothing publishes {name}. Start its driver, in this ROS domain; for one on another "
            f"computer, see docs/network.md. The topics are: {known}."
        )

    def _name(self, topic: str) -> str:
        try:
            return self._host.resolve(topic)
        except (NameValidationException, RuntimeError, ValueError) as error:
            raise InputError(f"{topic!r} is not a topic's name.") from error


def _message_type(name: str) -> type:
    if not (match := TYPE_NAME.fullmatch(name)):
        raise InputError(f"{name!r} is not a message type, such as std_msgs/msg/Float32MultiArray.")
    try:
        kind: type = vars(import_module(f"{match[1]}.msg"))[match[2]]
    except (ImportError, KeyError) as error:
        raise InputError(
            f"the message type {name} is not installed here. Source its driver's workspace."
        ) from error
    return kind
