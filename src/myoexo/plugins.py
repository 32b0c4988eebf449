"""What another package needs to add a sensor or a motor. docs/plugins.md has an example."""

__all__ = [
    *("Command", "DeviceError", "Feedback", "InputError", "Limits"),
    *("Mode", "Motor", "Reading", "Sensor", "setting"),
]
