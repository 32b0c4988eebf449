"""When a message skips DDS, and when it must not."""

import threading

import pytest
from std_msgs.msg import Float64

from myoexo.nodes.messages import RECEIVING
from myoexo.nodes.shortcut import Listener, Shortcut


class Wiring:
    """`heard` has each value, and whether it came in the publisher's own thread."""

    def __init__(self, ros, off_executor, is_thread_safe):
        self.ros, self.heard, self.publisher = ros, [], ros.publisher(Float64, "value")
        ros.node.create_subscription(Float64, "value", self._hear, RECEIVING)
        self.shortcut = Shortcut(self.publisher, off_executor)
        self.shortcut.connect([Listener("/value", self._hear, is_thread_safe)])

    def send(self, value, readers):
        self.ros.wait(lambda: self.publisher.get_subscription_count() == readers)
        self.shortcut.publish(Float64(data=value))
        self.ros.wait(lambda: self.heard and self.heard[-1][0] == value)

    def _hear(self, message):
        self.heard.append((message.data, threading.current_thread() is threading.main_thread()))


@pytest.mark.parametrize(
    ("off_executor", "is_thread_safe", "is_direct"),
    [(False, False, True), (True, True, True), (True, False, False)],
)
def test_only_a_listener_that_can_take_it_is_called_directly(
    ros, off_executor, is_thread_safe, is_direct
):
    wiring = Wiring(ros, off_executor, is_thread_safe)
    wiring.send(1.0, readers=1)
    assert wiring.heard == [(1.0, is_direct)]


def test_once_someone_else_listens_all_hear_each_message_once(ros):
    wiring = Wiring(ros, off_executor=True, is_thread_safe=True)
    wiring.send(1.0, readers=1)
    outsider = ros.watch(Float64, "value")
    for value in (2.0, 3.0):
        wiring.send(value, readers=2)
    ros.wait(lambda: len(outsider) == 2)
    assert wiring.heard == [(1.0, True), (2.0, False), (3.0, False)]
    assert [each.data for each in outsider] == [2.0, 3.0]
