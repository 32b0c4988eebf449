"""A rig's sensors as stamped blocks in SI units. Knows no ROS."""

from __future__ import annotations

import math
import time
from contextlib import ExitStack
from dataclasses import dataclass

from myoexo.core.signals import JOINT
from myoexo.devices import ANGLES, SENSORS
from myoexo.devices.common.channels import FORM, STREAMS, Channel, parse_channels
from myoexo.devices.common.feed import Block, Feed
from myoexo.errors import InputError
from myoexo.settings import Chosen, choice, flatten, setting

__all__ = ["Acquisition", "Block", "NoAngle", "SensorSettings"]

BLOCK_S = 0.01
RATE_TOLERANCE = 0.1
RADIANS = Channel(JOINT, "potentiometer", (0,), zero=(0.0,), gain=(1.0,))


class NoAngle:
    @dataclass(frozen=True)
    class Settings:
        pass


@dataclass(frozen=True)
class SensorSettings:
    device: Chosen = choice(SENSORS, "myoexo", "The sensor's driver.")
    channels: tuple[str, ...] = setting(
        (),
        f"What is wired to each input, as `{FORM}`. KIND is emg, envelope, acceleration, "
        "vibration, tilt or potentiometer. By default every input is EMG.",
    )
    angle: Chosen = choice(ANGLES, "none", "The elbow's angle from another ROS driver.")

    def __post_init__(self) -> None:
        if self._has_angle_channel and self.angle.method is not NoAngle:
            raise InputError("give the angle in `channels` or in `angle`, not in both")

    @property
    def port(self) -> str:
        return str(flatten(self.device.settings).get("port", ""))

    @property
    def has_angle(self) -> bool:
        return self._has_angle_channel or self.angle.method is not NoAngle

    @property
    def is_envelope(self) -> bool:
        """Whether the sensor has already rectified its EMG, which must then not be high-passed."""
        return any(channel.kind == "envelope" for channel in parse_channels(self.channels))

    @property
    def _has_angle_channel(self) -> bool:
        return any(STREAMS[channel.kind] == "angle" for channel in parse_channels(self.channels))


class Acquisition:
    """A context manager. It outlives an unplug: `problem` then says why no blocks come.

    A sensor that does not know its rate is refused, unless `needs_rate` is false; its blocks then
    have a `rate_hz` of NaN. The counts are those of the muscles' sensor.
    """

    def __init__(self, settings: SensorSettings, needs_rate: bool = True) -> None:
        device, angle = settings.device, settings.angle
        self.name = f"the {device.name} sensor" + f" on {settings.port}" * bool(settings.port)
        channels = parse_channels(settings.channels)
        self._muscles = Feed(self.name, device.method(device.settings), channels, needs_rate)
        self.feeds = [self._muscles]
        if angle.method is not NoAngle:
            source = angle.method(angle.settings)
            self.feeds.append(Feed(f"the {angle.name} angle source", source, [RADIANS]))
        self._next_poll = -math.inf
        self._opened = ExitStack()

    def __enter__(self) -> Acquisition:
        with ExitStack() as stack:
            for feed in self.feeds:
                feed.open()
                stack.callback(feed.sensor.close)
            self._opened = stack.pop_all()
        return self

    def __exit__(self, *_: object) -> None:
        self._opened.close()

    @property
    def problem(self) -> str:
        return next((feed.problem for feed in self.feeds if feed.problem), "")

    @property
    def samples(self) -> int:
        return self._muscles.samples

    @property
    def lost_samples(self) -> int:
        return self._muscles.lost_samples

    @property
    def repeated_samples(self) -> int:
        """Samples that came a second time, and were dropped."""
        return self._muscles.repeated_samples

    @property
    def bad_frames(self) -> int:
        return self._muscles.bad_frames

    @property
    def reconnects(self) -> int:
        return self._muscles.reconnects

    @property
    def nominal_rate_hz(self) -> float | None:
        return self._muscles.timeline.rate_hz

    @property
    def measured_rate_hz(self) -> float | None:
        """The true rate by the host's clock, once there has been time to measure it."""
        return self._muscles.timeline.measured_rate_hz()

    @property
    def rate_warning(self) -> str:
        """Filters are designed for the nominal rate, so a sketch that runs at another misleads."""
        nominal_hz, measured_hz = self.nominal_rate_hz, self.measured_rate_hz
        if nominal_hz and measured_hz and abs(measured_hz / nominal_hz - 1) > RATE_TOLERANCE:
            return f"{self.name} sends {measured_hz:.0f} samples a second, not {nominal_hz:g}"
        return ""

    def read(self, timeout_s: float) -> list[Block]:
        """The next 10 ms or so of each stream, once all have started.

        Raises InputError if one never does. It returns as soon as there is a new `problem`, which
        the next poll might clear before the caller has seen it.
        """
        deadline, problem = time.monotonic() + timeout_s, self.problem
        while self._next_poll <= deadline:
            time.sleep(max(0.0, self._next_poll - time.monotonic()))
            self._next_poll = max(self._next_poll + BLOCK_S, time.monotonic() + BLOCK_S / 2)
            blocks = [block for feed in self.feeds for block in feed.poll()]
            if blocks and all(feed.samples for feed in self.feeds):
                return blocks
            if self.problem and not problem:
                return []
        time.sleep(max(0.0, deadline - time.monotonic()))
        return []
