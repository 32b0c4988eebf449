"""docs/tutorial.md's commands and answers, on the emulators."""

import re
import shlex
import signal
import subprocess
import sys
from pathlib import Path

from myoexo.msg import SafetyState
from sensor_msgs.msg import JointState

from myoexo.rig import load_rig
from testbed.ros import ARMED, DISARMED, FAULT

PAGE = (Path(__file__).parents[3] / "docs/tutorial.md").read_text("utf-8")
COMMANDS = "".join(re.findall(r"^```bash\n(.*?)^```", PAGE, re.M | re.S)).splitlines()
DIALOGUE = re.findall(r"^\| (.+?) \| (?:Enter|`(\w+)`) \|", PAGE, re.M)


def set_up(arguments, ros):
    answers = "".join(f"{answer}\n" for _, answer in DIALOGUE)
    command = [sys.executable, "-m", "myoexo", *arguments]
    ran = subprocess.run(command, input=answers, env=ros.env, capture_output=True, text=True)
    assert ran.returncode == 0, ran.stdout + ran.stderr
    each_in_turn = r"(?s:.*)".join(f"{re.escape(asked)}.*: {said}\n" for asked, said in DIALOGUE)
    assert re.search(each_in_turn, ran.stdout), ran.stdout
    assert load_rig("rig.yaml").settings("sensor").channels == (
        "biceps emg 0 gain=1000",
        "triceps emg 1 gain=1000",
        "elbow potentiometer 2 zero=0.000 gain=1.060",
    )
    assert load_rig("rig.yaml").settings("controller").admittance == 8


def test_it_leads_from_an_empty_folder_to_assisted_movement(ros, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    states, joints = ros.watch(SafetyState, "safety_state"), ros.watch(JointState, "joint_states")
    running = {}
    for _, verb, *rest in map(shlex.split, COMMANDS):
        if verb == "setup":
            ros.wait(lambda: Path("board").exists() and Path("motor").exists(), "the emulators")
            set_up([verb, *rest], ros)
        elif verb in ("emulate", "run"):
            running[verb] = ros.myoexo(verb, *rest)
        else:
            ros.wait(lambda: len(joints) > 100, "the rig to start")
            process = ros.myoexo(verb, *rest)
            assert process.finish() == 0, process.output + running["run"].output
        if verb == "arm":
            assert max(each.position[0] for each in joints) < 0.1
        if verb == "status":
            ros.wait(lambda: joints[-1].position[0] > 0.5, "the elbow to bend")
            assert states[-1].state == ARMED
    ros.wait_for_state(states, DISARMED)
    assert {each.reason for each in states if each.state == FAULT} == {"emergency stop"}
    assert running["run"].finish(signal.SIGINT) == 0
