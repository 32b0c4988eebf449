import pytest

from myoexo.cli.setup.motor import needs_homing
from myoexo.rig import load_rig


@pytest.mark.parametrize("has_sensor", [False, True])
def test_a_hobby_servo_needs_homing_unless_a_sensor_measures_the_joint(has_sensor):
    rig = load_rig("uno_servo").changed("actuator", {"angle_sensor": has_sensor})
    assert needs_homing(rig.settings("actuator")) != has_sensor
