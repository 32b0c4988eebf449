"""Other drivers' topics, over real DDS."""

import time

import numpy as np
import pytest
from myoexo.msg import SignalBlock
from sensor_msgs.msg import Imu, JointState, Joy
from std_msgs.msg import Int16MultiArray, MultiArrayDimension, String, UInt16

from myoexo.devices.common import feed
from myoexo.devices.common.channels import ZERO_AND_GAIN
from myoexo.devices.common.sensor import UnusableSamples
from myoexo.errors import InputError
from myoexo.nodes.sources.emulator import TOPICS, RosDriver
from myoexo.nodes.sources.fields import default_field, rows_of
from myoexo.rig import Rig, graph
from testbed.sensors import acquire, counting, joined, read, read_until

EMG = {"name": "topic", "topic": "/driver/emg", "rate_hz": 1000.0, "scale": 1e-6}
JOINT_STATE = {"name": "joint_state", "topic": "/driver/joint_states"}
ONE_IMU = {"name": "imu", "forearm": "/driver/forearm/imu"}
TWO_IMUS = {**ONE_IMU, "upper_arm": "/driver/upper_arm/imu"}
ELBOW, SHOULDER = 1.9, 0.4


@pytest.fixture
def driver(ros, monkeypatch):
    monkeypatch.setenv("ROS_DOMAIN_ID", str(ros.domain))
    emg, volts = counting(1000.0, 2), ELBOW * ZERO_AND_GAIN["potentiometer"][1]
    with RosDriver("/driver", lambda t: np.column_stack([emg(t), np.full(len(t), volts)])) as it:
        it.shoulder_rad = SHOULDER
        yield it


def array(*dimensions):
    message = Int16MultiArray(data=[1, 2, 3, 4, 5, 6])
    message.layout.dim = [MultiArrayDimension(label=name, size=size) for name, size in dimensions]
    return message


@pytest.mark.parametrize(
    ("message", "inputs", "by_input", "rows"),
    [
        (array(), 0, False, [[1, 2, 3, 4, 5, 6]]),
        (array(), 2, False, [[1, 2], [3, 4], [5, 6]]),
        (array(), 2, True, [[1, 4], [2, 5], [3, 6]]),
        (array(), 4, False, None),
        (array(("samples", 2), ("channels", 3)), 0, False, [[1, 2, 3], [4, 5, 6]]),
        (array(("Channels", 2), ("samples", 3)), 0, False, [[1, 4], [2, 5], [3, 6]]),
        (UInt16(data=512), 0, False, [[512]]),
        (SignalBlock(samples=[1.0, 2.0]), 1, False, [[1], [2]]),
    ],
)
def test_the_samples_of_a_message(message, inputs, by_input, rows):
    found = rows_of(message, [default_field(message)], inputs, by_input)
    assert (found if found is None else found.tolist()) == rows


def test_fields_are_named_where_they_are_in_doubt():
    imu = Imu()
    imu.linear_acceleration.z = 9.0
    fields = ["linear_acceleration.z", "linear_acceleration.x"]
    assert rows_of(imu, fields, 0, False).tolist() == [[9, 0]]
    with pytest.raises(InputError, match="Joy has: header, axes, buttons"):
        default_field(Joy())
    with pytest.raises(InputError, match="'data' holds no numbers"):
        rows_of(String(data="x"), ["data"], 0, False)


@pytest.mark.parametrize(
    ("angle", "expected"),
    [
        ({**JOINT_STATE, "zero": 0.1, "gain": -2.0}, -0.9),
        (ONE_IMU, SHOULDER + ELBOW),
        (TWO_IMUS, ELBOW),
    ],
    ids=["JointState", "one IMU", "two IMUs"],
)
def test_emg_and_the_angle_come_from_another_drivers_topics(angle, expected, driver):
    with acquire(EMG, angle=angle) as opened:
        blocks = read_until(opened, lambda: opened.feeds[1].samples) + read(opened, 200)
    steps = np.diff(1e6 * joined(blocks), axis=0) % [1000, 2000]
    assert (steps - [1, 2], opened.lost_samples) == (pytest.approx(0, abs=0.01), 0)
    assert joined(blocks, "angle") == pytest.approx(expected, abs=1e-4)
    assert len(joined(blocks, "angle")) == pytest.approx(len(joined(blocks)) / 10, abs=5)


def test_an_angle_that_cannot_be_trusted_is_a_problem(driver):
    with acquire(EMG, angle=TWO_IMUS) as opened:
        for name, value, problem in [
            ("muted", ("upper_arm/imu",), "upper_arm/imu has fallen behind"),
            ("delay_s", 1.0, "s old"),
        ]:
            read_until(opened, lambda: opened.feeds[1].samples and not opened.problem)
            setattr(driver, name, value)
            read_until(opened, lambda: problem in opened.problem)  # noqa: B023
            delattr(driver, name)


@pytest.mark.parametrize(
    ("angle", "doubled"),
    [("none", "emg"), (JOINT_STATE, "joint_states"), (TWO_IMUS, "upper_arm/imu")],
)
def test_nothing_is_taken_while_there_is_a_second_publisher(angle, doubled, driver):
    second = RosDriver("/driver", driver.signal)
    second.muted = tuple(set(TOPICS) - {doubled})
    with acquire(EMG, angle=angle) as opened:
        read(opened, 100)
        source = opened.feeds[-1]
        with second:
            read_until(opened, lambda: f"{doubled} has a second or a new" in source.problem)
            taken, enough = source.samples, second.sent + 300
            read_until(opened, lambda: second.sent > enough)
            assert source.samples == taken
        read_until(opened, lambda: source.samples > taken and not opened.problem)


def test_a_problem_of_one_poll_reaches_the_reader(driver):
    def refuse_once():
        del sensor.read
        raise UnusableSamples("one bad message")

    with acquire(EMG) as opened:
        read(opened, 100)
        sensor = opened.feeds[0].sensor
        sensor.read = refuse_once
        assert (opened.read(30), opened.problem) == ([], "one bad message")
        read(opened, 100)
        assert not opened.problem


def test_other_joints_may_have_a_publisher_of_their_own(ros, driver):
    wrist = ros.node.create_publisher(JointState, "/driver/joint_states", 10)
    with acquire(EMG, angle=JOINT_STATE) as opened:
        read_until(opened, lambda: opened.samples and wrist.get_subscription_count())
        for _ in range(20):
            wrist.publish(JointState(name=["wrist"], position=[0.0]))
            read(opened, 10)
            assert "publisher" not in opened.problem


@pytest.mark.parametrize(
    ("device", "angle", "message"),
    [
        (EMG, {**JOINT_STATE, "joint": "knee"}, "joint to one of: elbow, shoulder"),
        ({**EMG, "type": "std_msgs/Float32"}, "none", "has the type std_msgs/msg/Float32Multi"),
        ({**EMG, "type": "myo_msgs/Emg"}, "none", "myo_msgs/Emg is not installed here"),
        ({**EMG, "topic": "two words"}, "none", "is not a topic's name"),
    ],
)
def test_each_mistake_has_its_own_remedy(device, angle, message, driver, monkeypatch):
    monkeypatch.setattr(feed, "STARTUP_S", 0.7)
    with pytest.raises(InputError, match=message), acquire(device, angle=angle) as opened:
        read_until(opened, lambda: False)


def test_the_actuators_own_joint_state_cannot_be_its_angle_sensor(model_file):
    rig = Rig().changed("sensor", {"angle.name": "joint_state"})
    with pytest.raises(InputError, match="cannot be its source"):
        graph(rig.changed("actuator", {"angle_sensor": True}), model_file)


def test_the_sensor_node_reads_topics_in_its_own_namespace(driver, ros):
    emg, angles = (ros.watch(SignalBlock, f"/driver/{name}/raw") for name in ("emg", "angle"))
    settings = {f"device.{key}": value for key, value in {**EMG, "topic": "emg"}.items()}
    ros.executable("sensor", "-r", "__ns:=/driver", **settings, **{"angle.name": "joint_state"})
    ros.wait(lambda: emg and angles, "both streams")
    assert (emg[-1].unit, len(emg[-1].channels), emg[-1].rate_hz) == ("V", 2, 1000.0)
    assert angles[-1].samples[0] == pytest.approx(ELBOW)
    assert angles[-1].header.stamp.sec == pytest.approx(time.time(), abs=3)
