"""Give a ros2_control back end a node of its own in the motor's process."""

from __future__ import annotations

import atexit
from collections.abc import Iterable

import rclpy
from rclpy.node import Node
from rclpy.signals import SignalHandlerOptions

from myoexo.control.motor_loop.building import MotorMaker
from myoexo.core.motor import Motor
from myoexo.nodes.backends.controller_link import ControllerLink
from myoexo.nodes.departure import stop_discovery
from myoexo.settings import Chosen

NO_LOGS = ("--disable-stdout-logs", "--disable-rosout-logs", "--disable-external-lib-logs")


class LinkMaker:
    """Picklable. The node is hidden, and has the actuator's domain, enclave and topic names."""

    def __init__(self, chosen: Chosen, actuator: Node, topics: Iterable[str]) -> None:
        self._make = MotorMaker(chosen)
        self._name, self._namespace = f"_{actuator.get_name()}_motor", actuator.get_namespace()
        self._domain = actuator.context.get_domain_id()
        self._arguments = ["--ros-args", *NO_LOGS]
        for topic in topics:
            self._arguments += ["--remap", f"{topic}:={actuator.resolve_topic_name(topic)}"]
        for name, namespace, enclave in actuator.get_node_names_and_namespaces_with_enclaves():
            if (name, namespace) == (actuator.get_name(), self._namespace) and enclave:
                self._arguments += ["--enclave", enclave]

    def __call__(self) -> Motor:
        link = self._make()
        assert isinstance(link, ControllerLink)
        rclpy.init(
            args=self._arguments,
            domain_id=self._domain,
            signal_handler_options=SignalHandlerOptions.NO,
        )
        node = Node(self._name, namespace=self._namespace, start_parameter_services=False)
        atexit.register(stop_discovery, node)
        link.attach(node)
        link.listen(node)
        return link
