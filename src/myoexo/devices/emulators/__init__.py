"""Stand-ins that speak each device's bytes, so that the real drivers run without hardware."""

from myoexo.registry import Registry

EMULATORS = Registry(
    "emulator",
    {
        "myoexo": "myoexo.devices.emulators.boards:MyoexoBoard",
        "olimex": "myoexo.devices.emulators.boards:OlimexBoard",
        "arduino": "myoexo.devices.emulators.boards:ArduinoBoard",
        "chords": "myoexo.devices.emulators.boards:ChordsBoard",
        "dynamixel": "myoexo.devices.emulators.dynamixel:DynamixelEmulator",
        "maestro": "myoexo.devices.emulators.maestro:MaestroEmulator",
    },
)
