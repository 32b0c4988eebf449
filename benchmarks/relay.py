"""A bare rclpy relay of N hops. As in myoexo, the last hop ends in a second process."""

import atexit
import json
import subprocess
import sys
import time
from array import array

import rclpy
from std_msgs.msg import Float32MultiArray

from benchmarks.timing import BLOCK, PERIOD_S, RUN_S, WARM_UP_S, Moment, Run, now, run_of
from myoexo.nodes.departure import stop_discovery
from myoexo.nodes.executor import Executor
from myoexo.nodes.messages import RECEIVING, SENDING


def relay(hops: int) -> Run:
    nodes, executor = [rclpy.create_node(f"relay{at}") for at in range(hops)], Executor()
    atexit.register(stop_discovery, nodes[0])
    topics = [*(f"hop{at}" for at in range(hops - 1)), "last"]
    outputs = [
        node.create_publisher(Float32MultiArray, topic, SENDING)
        for node, topic in zip(nodes, topics, strict=True)
    ]
    for node, topic, output in zip(nodes[1:], topics, outputs[1:], strict=False):
        node.create_subscription(Float32MultiArray, topic, output.publish, RECEIVING)
    message, sent = Float32MultiArray(data=array("f", range(8 * BLOCK))), []

    def tick() -> None:
        message.data[0] = len(sent)
        sent.append(now(len(sent)))
        outputs[0].publish(message)

    command = [sys.executable, "-m", "benchmarks.relay", "end"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as end:
        while not outputs[-1].get_subscription_count() and end.poll() is None:
            time.sleep(PERIOD_S)
        nodes[0].create_timer(PERIOD_S, tick)
        for node in nodes:
            executor.add_node(node)
        executor.spin_until_future_complete(rclpy.task.Future(), timeout_sec=WARM_UP_S + RUN_S)
        return run_of(sent, json.loads(end.communicate()[0]), lambda _: hops)


def arrivals() -> list[Moment]:
    node, executor, arrived = rclpy.create_node("end"), Executor(), []
    atexit.register(stop_discovery, node)
    node.create_subscription(
        Float32MultiArray, "last", lambda message: arrived.append(now(message.data[0])), RECEIVING
    )
    executor.add_node(node)
    executor.spin_until_future_complete(rclpy.task.Future(), timeout_sec=WARM_UP_S + RUN_S + 1)
    return arrived


if __name__ == "__main__":
    rclpy.init()
    print(json.dumps(arrivals() if sys.argv[1] == "end" else relay(int(sys.argv[1]))))
