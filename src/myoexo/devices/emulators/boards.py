"""The sensor boards."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path

import numpy as np

from myoexo.devices.codecs import chords, myoexo, olimex
from myoexo.devices.emulators.base import SerialEmulator
from myoexo.signals import Indices, Samples

# Given times since the port was opened, the volts at each input.
Signal = Callable[[Samples], Samples]
REFERENCE = 5.0
BOOT_S = 0.05
COMMAND_SILENCE_S = 1.0


class Board(SerialEmulator):
    """`clock` is its clock's speed against the host's. Set `to_drop` to lose that many samples."""

    rate_hz, inputs, bits = 1000.0, 3, 10
    clock = 1.0
    to_drop = 0

    def __init__(self, path: str | Path, signal: Signal) -> None:
        super().__init__(path)
        self.signal = signal
        self.sent = 0
        self._started_at: float | None = None

    def opened(self, now: float) -> None:
        self._started_at, self.sent = now + BOOT_S, 0

    def exchange(self, received: bytes, now: float) -> bytes:
        if self._started_at is None or not self._is_open:
            return b""
        due = int((now - self._started_at) * self.rate_hz * self.clock)
        if due - self.sent < max(1, 0.004 * self.rate_hz):  # As USB does, it sends in bursts.
            return b""
        volts = self.signal(np.arange(self.sent, due) / self.rate_hz)
        counts = np.clip(np.rint(volts / REFERENCE * 2**self.bits), 0, 2**self.bits - 1)
        dropped = min(self.to_drop, len(counts))
        first, self.sent, self.to_drop = self.sent + dropped, due, self.to_drop - dropped
        return self.encode(first, counts[dropped:].astype(np.int64))

    def encode(self, first: int, counts: Indices) -> bytes:
        raise NotImplementedError


class MyoexoBoard(Board):
    """Our firmware. `pulse_us` is what its servo gets."""

    baud = myoexo.BAUD
    pulse_us = 0
    _commanded_at = 0.0

    def opened(self, now: float) -> None:
        super().opened(now)
        self._decoder = myoexo.Decoder()

    def exchange(self, received: bytes, now: float) -> bytes:
        if received and (pulses := self._decoder.pulses(received)):
            self.pulse_us, self._commanded_at = pulses[-1], now
        if now - self._commanded_at > myoexo.WATCHDOG_S:
            self.pulse_us = 0
        return super().exchange(received, now)

    def encode(self, first: int, counts: Indices) -> bytes:
        form = myoexo.Format(round(self.rate_hz), self.inputs, self.bits)
        size = myoexo.MOST_SAMPLE_BYTES // (2 * self.inputs)
        starts = range(0, len(counts), size)
        return b"".join(
            myoexo.encode_samples(first + at, form, counts[at : at + size]) for at in starts
        )


class OlimexBoard(Board):
    baud, rate_hz, inputs = olimex.BAUD, olimex.RATE_HZ, olimex.INPUTS

    def encode(self, first: int, counts: Indices) -> bytes:
        return b"".join(olimex.encode(at, row) for at, row in enumerate(counts, first))


class ArduinoBoard(Board):
    rate_hz = 500.0

    def encode(self, first: int, counts: Indices) -> bytes:
        lines = ["Ready"] * (not first) + [",".join(map(str, row)) for row in counts.tolist()]
        return "".join(f"{line}\r\n" for line in lines).encode()


class ChordsBoard(Board):
    baud, (rate_hz, inputs, bits, _) = chords.BAUDS[0], chords.BOARDS["UNO-R4"]
    command_silence_s = COMMAND_SILENCE_S
    _command, _heard_at = b"", 0.0

    def opened(self, now: float) -> None:
        self._started_at, self._command = None, b""

    def exchange(self, received: bytes, now: float) -> bytes:
        if received:
            self._command, self._heard_at, self._started_at = (
                self._command[-64:] + received,
                now,
                None,
            )
        if self._command and now - self._heard_at >= self.command_silence_s:
            command, self._command = self._command.strip(), b""
            if command == b"WHORU":
                return b"UNO-R4\r\n"
            if command == b"START":
                self._started_at, self.sent = now, 0
        return super().exchange(b"", now)

    def encode(self, first: int, counts: Indices) -> bytes:
        return b"".join(chords.encode(at, row) for at, row in enumerate(counts, first))
