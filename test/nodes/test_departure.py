"""The hang itself takes one exit in hundreds, so these test what prevents it."""

import time
from contextlib import ExitStack

import pytest
import rclpy
from std_msgs.msg import Empty

from myoexo.nodes import client, runtime
from myoexo.nodes.departure import stop_discovery
from myoexo.nodes.sources import listener


@pytest.fixture(autouse=True)
def domain(ros, monkeypatch):
    if rclpy.get_rmw_implementation_identifier() != "rmw_fastrtps_cpp":
        pytest.skip("needs Fast DDS")
    monkeypatch.setenv("ROS_DOMAIN_ID", str(ros.domain))


def test_no_discovery_callback_runs_once_it_is_stopped(ros):
    with ExitStack() as cleanup:
        leaving, staying = (listener.own_node(name, cleanup) for name in ("leaving", "staying"))
        ros.publisher(Empty, "before")
        ros.wait(lambda: leaving.count_publishers("before") and staying.count_publishers("before"))
        stop_discovery(leaving)
        ros.publisher(Empty, "after")
        ros.wait(lambda: staying.count_publishers("after"))
        time.sleep(0.2)
        assert leaving.count_publishers("after") == 0


def test_a_guest_in_a_context_leaves_its_discovery_running(ros):
    with client.Client(ros.context), ExitStack() as guest:
        listener.own_node("guest", guest, ros.context)
    with client.connect() as other:
        other.node.create_publisher(Empty, "later", 1)
        assert ros.wait(lambda: ros.node.count_publishers("later")) == 1


@pytest.mark.parametrize(
    ("module", "joined"),
    [(client, client.connect), (runtime, runtime.Runtime), (listener, None)],
    ids=["visitor", "graph", "listener"],
)
def test_whoever_owns_a_context_stops_discovery_even_after_an_error(module, joined, monkeypatch):
    stopped = []

    def noted(node):
        stop_discovery(node)
        stopped.append(node.context.ok())

    monkeypatch.setattr(module, "stop_discovery", noted)
    with pytest.raises(ZeroDivisionError), ExitStack() as cleanup:
        cleanup.enter_context(joined()) if joined else listener.own_node("alone", cleanup)
        assert not stopped
        raise ZeroDivisionError
    assert stopped == [True]
