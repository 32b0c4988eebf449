"""EMG or muscle vibration from a topic of any type."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from myoexo.core.signals import Samples
from myoexo.devices.common.sensor import Reading, UnusableSamples
from myoexo.devices.common.stamps import MODULUS, Freshness, StampCounter, max_age_setting
from myoexo.nodes.sources.base import RosSource
from myoexo.nodes.sources.fields import default_field, rows_of
from myoexo.nodes.sources.publishers import SolePublisher
from myoexo.settings import setting

if TYPE_CHECKING:
    from myoexo.nodes.sources.listener import Heard


class SignalTopic(RosSource):
    @dataclass(frozen=True)
    class Settings:
        topic: str = setting("emg", "The driver's topic.")
        type: str = setting("", "Its message type; by default, what its publisher says.")
        fields: tuple[str, ...] = setting(
            (), "One array, or a field for each input. By default `data`, or the only array."
        )
        inputs: int = setting(
            0, "Inputs in one array. With 0 its layout says, or else it is one sample.", "", 0, 1024
        )
        order: str = setting(
            "by_sample", "How an array holds its `inputs`.", choices=("by_sample", "by_input")
        )
        rate_hz: float | None = setting(
            None, "Samples a second, as `myoexo probe` measures them. Required.", "Hz", 1.0, 1e5
        )
        scale: float = setting(1.0, "What a 1 stands for: 1.0e-6 for µV.", "V", 1e-15)
        max_age_s: float = max_age_setting()

    def __init__(self, settings: Settings) -> None:
        self._settings, self._type, self._fields = settings, settings.type, settings.fields
        self._width = 0

    @property
    def diagnosis(self) -> str:
        return self._listener.diagnosis(self._settings.topic) if self._listener else ""

    def open(self) -> None:
        settings, listener = self._settings, self._listen()
        try:
            self._type = self._type or listener.type_of(settings.topic)
            self._inbox = listener.inbox(settings.topic, self._type)
        except BaseException:
            self.close()
            raise
        self._counter = StampCounter(settings.rate_hz or 0.0)
        self._freshness = Freshness(self._inbox.topic, settings.max_age_s)
        self._publisher = SolePublisher(self._inbox.topic)
        self._sequence: int | None = None

    def read(self) -> Reading | None:
        if not (messages := self._inbox.take()):
            return None
        self._publisher.check(messages)
        self._freshness.check(min(heard.age_s for heard in messages))
        counters: list[int] = []
        parts = []
        for heard in messages:
            rows = self._rows(heard)
            if numbers := self._number(heard, rows):
                counters += numbers
                parts.append(rows)
        if not parts:
            return None
        volts, rate_hz = np.concatenate(parts) * self._settings.scale, self._settings.rate_hz
        wrapped = np.array(counters, np.int64) % MODULUS
        return Reading(volts, rate_hz, wrapped, MODULUS, device_counts=messages[0].is_stamped)

    def _rows(self, heard: Heard) -> Samples:
        settings = self._settings
        self._fields = self._fields or (default_field(heard.message),)
        rows = rows_of(heard.message, self._fields, settings.inputs, settings.order == "by_input")
        if rows is None:
            raise UnusableSamples(f"the numbers on {self._inbox.topic} do not fill its inputs")
        if len(rows):
            self._width = self._width or rows.shape[1]
            if rows.shape[1] != self._width:
                raise UnusableSamples(
                    f"the arrays on {self._inbox.topic} vary in length: set sensor.device.inputs"
                )
        return rows

    def _number(self, heard: Heard, rows: Samples) -> range:
        """Messages that were lost on the way, or not used, leave a gap."""
        before, self._sequence = self._sequence, heard.sequence
        missed = 0 if before is None or heard.sequence is None else heard.sequence - before - 1
        if not len(rows):
            return range(0)
        stamp_s = heard.stamp_s if heard.is_stamped else None
        return self._counter.number(stamp_s, rows, max(missed, 0) * len(rows))
