"""Spin nodes in one process, and close them in order however the process ends."""

from __future__ import annotations

import gc
import math
import os
import signal
import time
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from typing import TypeVar

import rclpy
from rclpy.parameter import Parameter
from rclpy.signals import SignalHandlerOptions
from rclpy.task import Future

from myoexo.core.scheduling import ahead_of_other_programs
from myoexo.errors import InputError
from myoexo.nodes import NODES, rivals
from myoexo.nodes.base import MyoNode
from myoexo.nodes.departure import stop_discovery
from myoexo.nodes.executor import Executor
from myoexo.nodes.log_relay import relayed_log
from myoexo.nodes.parameters import OWNED_BY_ROS
from myoexo.nodes.sources.listener import own_node
from myoexo.rig import NodeSpec
from myoexo.rig.discovery import configure_dds

N = TypeVar("N", bound=MyoNode)
POLL_S = 0.04


class Runtime:
    """A context manager. `args` may hold `--ros-args`; `interrupted` tells of a signal."""

    def __init__(self, args: Sequence[str] = (), domain_id: int | None = None) -> None:
        self.nodes: dict[str, MyoNode] = {}
        self.interrupted = False
        self._args = list(args)
        self._domain_id = domain_id
        self._cleanup = ExitStack()

    def __enter__(self) -> Runtime:
        configure_dds(os.environ, dds_has_run=True)
        try:
            # rclpy's own handlers would shut ROS down before the last, safe command is out.
            rclpy.init(
                args=self._args,
                domain_id=self._domain_id,
                signal_handler_options=SignalHandlerOptions.NO,
            )
        except RuntimeError as error:
            raise InputError(f"ROS cannot start: {error}") from error
        self._cleanup.callback(rclpy.try_shutdown)
        # It outlasts the others, half-made ones too, so that DDS is left just once, and safely.
        anchor = own_node("_myoexo_process", self._cleanup, rclpy.get_default_context())
        self._cleanup.callback(stop_discovery, anchor)
        self._cleanup.enter_context(relayed_log())
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            self._cleanup.callback(signal.signal, number, signal.signal(number, self._interrupt))
        self.executor = Executor()
        self._cleanup.callback(self.executor.shutdown)
        return self

    def add(self, node: N) -> N:
        self.nodes[node.get_name()] = node
        self._cleanup.callback(node.destroy_node)
        return node

    def claim(self, names: Sequence[str], namespace: str = "") -> None:
        """Before these nodes are made: refuse if another myoexo already runs one of them."""
        self._cleanup.enter_context(rivals.claim(names, self._args, namespace))

    def add_graph(self, specs: Sequence[NodeSpec], namespace: str = "") -> None:
        self.claim([spec.name for spec in specs], namespace)
        for name, executable, parameters in specs:
            ours = {k: v for k, v in parameters.items() if not k.startswith(OWNED_BY_ROS)}
            theirs = [Parameter(k, value=v) for k, v in parameters.items() if k not in ours]
            place = {"node_name": name, "namespace": namespace}
            self.add(NODES.load(executable)(**place, parameter_overrides=theirs, from_rig=ours))

    def spin(self, duration_s: float | None = None) -> None:
        """Until a node finishes, a signal arrives or the time is up."""
        nodes = list(self.nodes.values())
        listeners = [listener for node in nodes for listener in node.listeners]
        for shortcut in (shortcut for node in nodes for shortcut in node.shortcuts):
            shortcut.connect(listeners)
        for node in nodes:
            node.start()
            self.executor.add_node(node)
        # Otherwise a full collection would walk every imported module while the motor waits.
        gc.freeze()
        self._cleanup.callback(gc.unfreeze)
        if any(node.is_urgent for node in nodes):
            self._cleanup.enter_context(ahead_of_other_programs())
        end = time.monotonic() + (math.inf if duration_s is None else duration_s)
        self._spin_until(
            nodes[0],
            lambda: self.interrupted or time.monotonic() > end or any(n.finished for n in nodes),
        )

    def __exit__(self, *exception: object) -> None:
        # The stack runs every step, last first, even if one fails. The motor comes first.
        for node in self.nodes.values():
            if node.linger_s:
                self._cleanup.callback(self._close, node)
        for node in sorted(self.nodes.values(), key=lambda node: node.closes_first):
            if not node.linger_s:
                self._cleanup.callback(self._close, node)
        self._cleanup.close()

    def _close(self, node: MyoNode) -> None:
        spinning = node in self.executor.get_nodes()
        try:
            if spinning and node.linger_s:
                end = time.monotonic() + node.linger_s
                self._spin_until(node, lambda: time.monotonic() > end)
        finally:
            if spinning:
                self.executor.remove_node(node)
            node.close()

    def _spin_until(self, node: MyoNode, is_done: Callable[[], bool]) -> None:
        """Asked from a timer: an executor with a backlog does not keep to a timeout."""
        done = Future()

        def look() -> None:
            if is_done() and not done.done():
                done.set_result(None)

        timer = node.steady_timer(POLL_S, look)
        try:
            while not done.done():  # With no timeout at all, rclpy 7.1.6 runs no callback.
                self.executor.spin_until_future_complete(done, timeout_sec=0.5)
        finally:
            timer.cancel()

    def _interrupt(self, *_: object) -> None:
        self.interrupted = True
        for node in list(self.nodes.values()):
            node.interrupt()
