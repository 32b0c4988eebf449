"""Motor drivers. Each follows `joint.Motor`, on the motor's side of the transmission."""

from typing import Any

from myoexo.registry import Registry
from myoexo.settings import setting

MOTORS = Registry(
    "motor",
    {
        "sim": "myoexo.sim.motor:SimulatedMotor",
        "dynamixel": "myoexo.devices.motors.dynamixel:Dynamixel",
        "cubemars": "myoexo.devices.motors.cubemars:CubeMars",
        "maestro": "myoexo.devices.motors.maestro:Maestro",
        "myoexo_servo": "myoexo.devices.motors.myoexo_servo:MyoexoServo",
        "forward_controller": "myoexo.nodes.backends.forward:ForwardController",
        "trajectory_controller": "myoexo.nodes.backends.trajectory:TrajectoryController",
    },
    entry_points="myoexo.motors",
)


def control_setting() -> Any:
    return setting(
        "position", "What it is sent. `assist` mode needs effort.", choices=("position", "effort")
    )
