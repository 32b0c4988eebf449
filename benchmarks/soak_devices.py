"""The emulated board and motor, in a process of their own, until it is ended."""

import gc
import os
import signal
import sys
from pathlib import Path

from myoexo.devices.common.emulated_arm import Arm
from myoexo.devices.dynamixel.emulator import DynamixelEmulator
from myoexo.devices.myoexo_board.emulator import MyoexoBoard

RATE_HZ, INPUTS, PRIORITY = 2000.0, 9, 50


def emulate(board_port: Path, motor_port: Path) -> None:
    board = MyoexoBoard(board_port, Arm(RATE_HZ, INPUTS))
    board.rate_hz, board.inputs = RATE_HZ, INPUTS
    # Real devices have processors of their own, which no busy computer holds up.
    gc.freeze()
    try:
        os.sched_setscheduler(0, os.SCHED_RR, os.sched_param(PRIORITY))
    except PermissionError:
        print("The emulators have ordinary priority, so they may cause faults.", file=sys.stderr)
    with board, DynamixelEmulator(motor_port):
        signal.pause()


if __name__ == "__main__":
    emulate(*map(Path, sys.argv[1:]))
