"""Hand a message straight to the next node when that is in this process and nobody else listens.

rclpy lacks rclcpp's intra-process delivery, and a hop over DDS costs more than any stage.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import NamedTuple

from rclpy.publisher import Publisher


class Listener(NamedTuple):
    """A subscription in this process."""

    topic: str
    callback: Callable[..., None]
    is_thread_safe: bool


class Shortcut:
    """A publisher. One that is used `off_executor` calls only thread-safe listeners itself."""

    def __init__(self, publisher: Publisher, off_executor: bool = False) -> None:
        self._publisher, self._off_executor = publisher, off_executor
        self._neighbours: list[Callable[..., None]] = []

    def connect(self, listeners: Iterable[Listener]) -> None:
        own = [each for each in listeners if each.topic == self._publisher.topic_name]
        if not self._off_executor or all(each.is_thread_safe for each in own):
            self._neighbours = [each.callback for each in own]

    def get_subscription_count(self) -> int:
        return len(self._neighbours) or self._publisher.get_subscription_count()

    def publish(self, message: object) -> None:
        if self._neighbours and self._publisher.get_subscription_count() > len(self._neighbours):
            # For good, since going back could overtake a message that is still on its way.
            self._neighbours = []
        if not self._neighbours:
            self._publisher.publish(message)
        for callback in self._neighbours:
            callback(message)
