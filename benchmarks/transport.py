"""Whether short-lived ROS processes, such as `ros2 service call`, stall a running graph."""

import shutil
import subprocess
import sys
import time
from collections.abc import Iterator

import numpy as np
from myoexo.msg import JointCommand, SafetyState

from benchmarks.table import Result, at_most
from myoexo.nodes.messages import RECEIVING
from myoexo.recordings.csv_writer import write_csv
from myoexo.rig import graph, load_rig
from myoexo.rig.discovery import PROFILE_VARIABLE, ROS_VARIABLE
from testbed.models import quick_model, session
from testbed.ros import ARMED, FAULT, Graph

TITLE = "100 service calls, each from a new process, to a graph with a process for each node"
CALLS = 100
ROS2_CALL = ("ros2", "service", "call", "/arm", "std_srvs/srv/Trigger")
RCLPY_CALL = """
import rclpy
from std_srvs.srv import Trigger
rclpy.init()
node = rclpy.create_node("caller")
client = node.create_client(Trigger, "arm")
client.wait_for_service()
rclpy.spin_until_future_complete(node, client.call_async(Trigger.Request()), timeout_sec=5)
rclpy.shutdown()
"""


def results() -> Iterator[Result]:
    gaps, faults = measure()
    yield at_most("Faults of the guard", faults, 0, "{}")
    yield at_most("Longest wait for a command", 1e3 * gaps.max(), 100, "{:.0f} ms")


def measure() -> tuple[np.ndarray, int]:
    """The times between commands, in s, and the number of calls that ended in a fault."""
    caller = ROS2_CALL if shutil.which("ros2") else (sys.executable, "-c", RCLPY_CALL)
    with Graph() as ros:
        ros.env.pop(PROFILE_VARIABLE, None)
        ros.env[ROS_VARIABLE] = "LOCALHOST"
        quick_model().save(model := ros.folder / "wearer.model")
        write_csv(session(1, 3.0 * CALLS), source := ros.folder / "trial.csv")
        states, times, faults = ros.watch(SafetyState, "safety_state"), [], 0
        for name, _, parameters in graph(load_rig(), model, source, arm=True):
            ros.executable(name, **parameters)
        ros.wait_for_state(states, ARMED)
        ros.node.create_subscription(
            JointCommand, "joint_command", lambda _: times.append(time.monotonic()), RECEIVING
        )
        for _ in range(CALLS):
            subprocess.run(caller, env=ros.env, check=True, capture_output=True, timeout=60)
            if states[-1].state == FAULT:
                faults += 1
                ros.call("reset")
                ros.arm()
        return np.diff(times), faults
