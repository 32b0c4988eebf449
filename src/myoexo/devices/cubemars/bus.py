"""A CAN bus at 1 Mbit/s, through python-can, that never waits for long."""

from __future__ import annotations

import errno
import select
import termios
import time
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, cast

import can

from myoexo.devices.common.claim import Claim
from myoexo.devices.common.port import refusal
from myoexo.devices.cubemars.codec import Frame
from myoexo.errors import DeviceError, InputError

if TYPE_CHECKING:
    from can.interfaces.slcan import slcanBus

BUS_ERRORS = (can.CanError, OSError, termios.error)
MOST_FRAMES = 1024
SEND_S = 0.005


class Bus:
    def __init__(self) -> None:
        self._bus: can.BusABC | None = None
        self._is_serial = self._has_heard = False
        self._claim = Claim()

    def open(self, interface: str, channel: str, motor_id: int) -> None:
        """Raises InputError, and sends nothing, if another driver has that motor."""
        self._is_serial, self._has_heard = interface == "slcan", False
        self._take(interface, channel, motor_id)
        try:
            if self._is_serial:  # By default it would sleep for 2 s, with the torque still on.
                self._bus = can.Bus(
                    channel, interface, bitrate=1_000_000, sleep_after_open=0, timeout=0
                )
            else:
                self._bus = can.Bus(channel, interface, bitrate=1_000_000)
        except (*BUS_ERRORS, ValueError) as error:
            self._claim.release()
            raise DeviceError(str(error.__cause__ or error)) from error

    def send(self, *frames: Frame) -> None:
        # pyserial would take a moment's wait for the processor for a timeout.
        wait_s = 0.0 if self._is_serial else SEND_S
        try:
            for identifier, data, extended in frames:
                message = can.Message(arbitration_id=identifier, data=data, is_extended_id=extended)
                self._opened().send(message, timeout=wait_s)
        except BUS_ERRORS as error:
            raise DeviceError(f"the CAN bus is down ({error})") from error

    def receive(self) -> list[Frame]:
        """The data frames that have arrived."""
        bus, frames = self._opened(), []
        for _ in range(MOST_FRAMES):
            try:
                message = self._next(bus)
                # A serial adapter's acknowledgement also comes as None, with frames behind it.
                more = message or (self._is_serial and select.select([bus], [], [], 0)[0])
            except BUS_ERRORS as error:
                raise DeviceError(f"the CAN bus is down ({error})") from error
            except (ValueError, IndexError):  # A damaged line from a serial adapter.
                continue
            if not more:
                break
            if message and not (message.is_error_frame or message.is_remote_frame):
                frames.append(
                    Frame(message.arbitration_id, bytes(message.data), message.is_extended_id)
                )
        return frames

    def close(self) -> None:
        bus, self._bus = self._bus, None
        if bus is not None:
            time.sleep(SEND_S)  # Closing may drop a frame that is still in the adapter.
            with suppress(*BUS_ERRORS):
                bus.shutdown()
        self._claim.release()

    def _next(self, bus: can.BusABC) -> can.Message | None:
        try:
            message = bus.recv(0)
        except can.CanError as error:
            if self._has_heard or not isinstance(error.__cause__, UnicodeDecodeError):
                raise
            # What came before the baud rate was set is noise, which python-can would keep for ever.
            cast("slcanBus", bus)._buffer.clear()  # Its `flush` would drop good frames too.
            return None
        self._has_heard |= message is not None
        return message

    def _take(self, interface: str, channel: str, motor_id: int) -> None:
        port = channel.partition("@")[0]  # A baud rate may follow.
        if self._is_serial and Path(port).is_char_device():
            try:  # Two readers of one adapter would steal each other's replies, whatever their ids.
                self._claim.take_whole(port)
            except OSError as error:
                raise refusal(port, error) from error
            return
        try:
            self._claim.take(f"{interface} {channel} {motor_id}")
        except OSError as error:
            if error.errno != errno.EBUSY:
                raise DeviceError(str(error)) from error
            raise InputError(
                f"CubeMars {motor_id} on {channel} is busy. End the myoexo that is using it."
            ) from error

    def _opened(self) -> can.BusABC:
        if self._bus is None:
            raise DeviceError("the CAN bus is not open")
        return self._bus
