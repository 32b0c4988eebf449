"""What another package needs to add a sensor or a motor. docs/plugins.md has an example."""

from myoexo.devices.sensors import Reading, Sensor
from myoexo.errors import DeviceError, InputError
from myoexo.joint import Command, Feedback, Limits, Mode, Motor
from myoexo.settings import setting

__all__ = [
    "Command",
    "DeviceError",
    "Feedback",
    "InputError",
    "Limits",
    "Mode",
    "Motor",
    "Reading",
    "Sensor",
    "setting",
]
