"""What the launch_testing tests share. They run under `launch_test`, in a domain given to them."""

import sys
import tempfile
import time
import unittest
from pathlib import Path

import launch_testing
import rclpy
from launch.actions import IncludeLaunchDescription
from launch_testing.actions import ReadyToTest
from std_srvs.srv import Trigger

from launch import LaunchDescription
from myoexo.nodes.departure import stop_discovery
from myoexo.nodes.messages import RECEIVING
from myoexo.resources import share_dir

sys.path.append(str(Path(__file__).parents[2]))
_scratch = tempfile.TemporaryDirectory()
FOLDER = Path(_scratch.name)
PATIENCE_S = 120


def including(name, *others, **arguments):
    path = str(share_dir() / "launch" / f"{name}.launch.py")
    given = [(key, str(value)) for key, value in arguments.items()]
    included = IncludeLaunchDescription(path, launch_arguments=given)
    return LaunchDescription([*others, included, ReadyToTest()])


class Watching(unittest.TestCase):
    def setUp(self):
        rclpy.init()
        self.addCleanup(rclpy.shutdown)
        self.node = rclpy.create_node("watcher")
        self.addCleanup(stop_discovery, self.node)
        self._clients = {}

    def watch(self, message_type, topic):
        seen = []
        self.node.create_subscription(message_type, topic, seen.append, RECEIVING)
        return seen

    def wait(self, condition):
        end = time.monotonic() + PATIENCE_S
        while not condition():
            self.assertLess(time.monotonic(), end)
            rclpy.spin_once(self.node, timeout_sec=0.05)

    def request(self, service_type, name, request):
        if name not in self._clients:
            self._clients[name] = self.node.create_client(service_type, name)
        self.wait(self._clients[name].service_is_ready)
        answer = self._clients[name].call_async(request)
        self.wait(answer.done)
        return answer.result()

    def call(self, name):
        return self.request(Trigger, name, Trigger.Request())


def assert_clean_exit(proc_info, at_least=4):
    ours = [
        each for each in proc_info.processes() if "/lib/myoexo/" in each.process_details["cmd"][0]
    ]
    assert len(ours) >= at_least
    for process in ours:
        launch_testing.asserts.assertExitCodes(proc_info, process=process)
