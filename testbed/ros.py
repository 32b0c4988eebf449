"""A DDS domain for each test, real processes on it, and a node that watches them."""

import itertools
import os
import socket
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import ExitStack
from pathlib import Path

import pytest
import yaml

rclpy = pytest.importorskip("rclpy", reason="ROS 2 is not installed")

from myoexo.msg import SafetyState  # noqa: E402
from rcl_interfaces.srv import SetParameters  # noqa: E402
from rclpy.parameter import Parameter  # noqa: E402
from std_srvs.srv import Trigger  # noqa: E402

from myoexo.nodes.departure import stop_discovery  # noqa: E402
from myoexo.nodes.executor import Executor  # noqa: E402
from myoexo.nodes.messages import RECEIVING, SENDING  # noqa: E402
from myoexo.rig.discovery import configure_dds  # noqa: E402

# Only a bound on a hang: a passing test never waits this long.
PATIENCE_S = 60
# For tests that are not about the watchdog, so that a busy machine cannot trip it.
LENIENT = {"actuator": {"timeout_s": 1.0}, "controller": {"estimate_timeout_s": 1.0}}
_domains = itertools.count(os.getpid() * 7)


def claim_domain():
    """A domain that no other test on this machine has, and the socket that reserves it."""
    while True:
        domain, claim = 1 + next(_domains) % 100, socket.socket(socket.AF_UNIX)
        try:
            claim.bind(f"\0myoexo-test-domain-{domain}")
        except OSError:
            claim.close()
        else:
            return domain, claim


def write_rig(path, *layers, **sections):
    """Write sections, later ones laid over earlier ones, as a ROS parameter file."""
    merged = {}
    for layer in (*layers, sections):
        for name, values in layer.items():
            merged.setdefault(name, {}).update(values)
    path.write_text(yaml.safe_dump({f"/**/{n}": {"ros__parameters": v} for n, v in merged.items()}))
    return path


class Process(subprocess.Popen):
    def __init__(self, command, env):
        self._log = tempfile.TemporaryFile()  # noqa: SIM115
        super().__init__(
            [str(word) for word in command],
            env=env,
            stdin=subprocess.DEVNULL,
            stdout=self._log,
            stderr=subprocess.STDOUT,
        )

    @property
    def output(self):
        return os.pread(self._log.fileno(), 1 << 24, 0).decode(errors="replace")

    def finish(self, number=None):
        """The exit code, after sending a signal if one is given."""
        if number:
            self.send_signal(number)
        return self.wait(PATIENCE_S)

    def discard(self):
        """After `terminate`. A clean exit frees DDS's shared memory."""
        try:
            self.wait(5)
        except subprocess.TimeoutExpired:
            self.kill()
            self.wait()
        self._log.close()


class Graph:
    """A context manager. `node` spins in a thread of its own."""

    def __enter__(self):
        self._cleanup = ExitStack()
        self.domain, claim = claim_domain()
        self._cleanup.callback(claim.close)
        os.environ["ROS_AUTOMATIC_DISCOVERY_RANGE"] = "LOCALHOST"
        configure_dds(os.environ, dds_has_run=True)
        self.env = {**os.environ, "ROS_DOMAIN_ID": str(self.domain)}
        self.processes = []
        self.folder = Path(self._cleanup.enter_context(tempfile.TemporaryDirectory()))
        self.context = rclpy.Context()
        rclpy.init(args=[], context=self.context, domain_id=self.domain)
        self._cleanup.callback(self.context.try_shutdown)
        self.node = rclpy.create_node("test", context=self.context)
        self._cleanup.callback(self.node.destroy_node)
        self._cleanup.callback(stop_discovery, self.node)
        executor = Executor(context=self.context)
        executor.add_node(self.node)
        self._cleanup.callback(executor.shutdown)
        done = threading.Event()

        def spin():
            while not done.is_set():
                executor.spin_until_future_complete(rclpy.task.Future(), timeout_sec=0.05)

        thread = threading.Thread(target=spin)
        thread.start()
        self._cleanup.callback(thread.join)
        self._cleanup.callback(done.set)
        self._clients = {}
        return self

    def __exit__(self, *exception):
        for process in self.processes:
            process.terminate()
        self._cleanup.close()

    def start(self, *command):
        process = Process(command, self.env)
        self.processes.append(process)
        self._cleanup.callback(process.discard)
        return process

    def myoexo(self, *arguments):
        return self.start(sys.executable, "-m", "myoexo", *arguments)

    def executable(self, name, *ros_args, **parameters):
        """One node alone, as `lib/myoexo/<name>` starts it."""
        with tempfile.NamedTemporaryFile(
            "w", suffix=".yaml", dir=self.folder, delete=False
        ) as file:
            given = {key: value for key, value in parameters.items() if value != ""}
            given = {k: os.fspath(v) if isinstance(v, os.PathLike) else v for k, v in given.items()}
            yaml.safe_dump({"/**": {"ros__parameters": {"use_sim_time": False, **given}}}, file)
        command = [sys.executable, "-m", "myoexo.nodes", name, "--ros-args"]
        return self.start(*command, "--params-file", file.name, *ros_args)

    def watch(self, message_type, topic):
        """A list that fills with the topic's messages."""
        seen = []
        self.node.create_subscription(message_type, topic, seen.append, RECEIVING)
        return seen

    def publisher(self, message_type, topic, qos=SENDING):
        return self.node.create_publisher(message_type, topic, qos)

    def wait(self, condition, what="a condition"):
        end = time.monotonic() + PATIENCE_S
        while not (result := condition()):
            if time.monotonic() > end:
                logs = "\n".join(process.output for process in self.processes)
                raise AssertionError(f"gave up waiting for {what}\n{logs}")
            time.sleep(0.002)
        return result

    def wait_for_state(self, states, state):
        """The newest message of a watched `safety_state`, once it has this state."""
        return self.wait(lambda: states and states[-1].state == state and states[-1], f"{state=}")

    def request(self, service_type, name, request):
        if name not in self._clients:
            self._clients[name] = self.node.create_client(service_type, name)
        client = self._clients[name]
        self.wait(client.service_is_ready, name)

        def answer():
            # A server that has only just appeared may not have found us yet, and drops the reply.
            future, end = client.call_async(request), time.monotonic() + 3
            while not future.done() and time.monotonic() < end:
                time.sleep(0.002)
            return future.result()

        return self.wait(answer, f"an answer from {name}")

    def call(self, name):
        return self.request(Trigger, name, Trigger.Request())

    def arm(self, name="arm"):
        """Arm as soon as the guard agrees."""
        self.wait(lambda: self.call(name).success, "the guard to arm")

    def set_parameter(self, node, name, value):
        request = SetParameters.Request(
            parameters=[Parameter(name, value=value).to_parameter_msg()]
        )
        return self.request(SetParameters, f"{node}/set_parameters", request).results[0]


DISARMED, ARMED, FAULT = SafetyState.DISARMED, SafetyState.ARMED, SafetyState.FAULT
