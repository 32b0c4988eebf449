"""A model's first stages: quality checks, gains, filters, the screen and the envelope."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from myoexo.core.signals import Samples, find_channels
from myoexo.pipeline.filters import FILTERS, ConsumesChannels
from myoexo.pipeline.model import Model
from myoexo.pipeline.quality.fatigue import CONTRACTED, FatigueTracker
from myoexo.pipeline.quality.monitor import QualityMonitor
from myoexo.pipeline.quality.screen import Screen
from myoexo.pipeline.quality.takeover import Takeover
from myoexo.pipeline.stage import CalibrationSignals, Layout, SignalStage, as_sent, for_kernel

# Adaptive filters need this long to find hum, which must not trigger the controller meanwhile.
SETTLING_S = 0.3


def filtered_layout(model: Model) -> Layout:
    """The model's channels, less those that a filter uses up as references."""
    names = [
        name
        for link in model.config.filters
        if isinstance(link.settings, ConsumesChannels)
        for name in link.settings.consumes
    ]
    used_up = find_channels(names, model.channels, "references")
    kept = tuple(name for at, name in enumerate(model.channels) if at not in used_up)
    return replace(model.layout, channels=kept)


def fatigue_tracker(model: Model) -> FatigueTracker:
    rest, peak = (model.learned["activity"][level] for level in ("rest", "peak"))
    return FatigueTracker(filtered_layout(model), rest + CONTRACTED * (peak - rest))


class FilterChain:
    """A model's filters in a row. With `newest`, today's canceller takes the place of its own."""

    def __init__(self, model: Model, newest: bool = False) -> None:
        self.layout = model.layout
        self._stages: list[SignalStage] = []
        for link in model.config.filters:
            if not (newest and link.name == "mains"):
                learned = model.learned[f"filter.{link.name}"]
                self._stages.append(link.method(link.settings, learned, self.layout))
                self.layout = self._stages[-1].layout
        if newest:
            canceller, nothing = FILTERS.load("mains"), CalibrationSignals(self.layout, [], [], [])
            settings = canceller.Settings()
            self._stages.append(canceller(settings, canceller.fit(settings, nothing), self.layout))
        self.delay_s = sum(stage.delay_s for stage in self._stages)

    def process(self, signal: Samples) -> Samples:
        for stage in self._stages:
            signal = stage.process(signal)
        return signal


class Conditioner:
    """Rows with a bad channel come out as NaN, and `problem` then says why. No stage sees a NaN.

    With `drives_motor`, a model whose own filters fail on some hum gets today's from then on.
    """

    def __init__(self, model: Model, drives_motor: bool = False) -> None:
        config, learned, layout = model.config, model.learned, filtered_layout(model)
        self.problem = ""
        self._monitor = QualityMonitor(config.quality, learned["quality"], model.layout)
        gains = learned["input"]["gains"]
        self._gains = gains if np.any(gains != 1) else None
        self._filters = FilterChain(model)
        envelope = config.envelope
        self._envelope: SignalStage = envelope.method(
            envelope.settings, learned["envelope"], layout
        )
        self._screen = Screen(model, layout, self._envelope) if Screen.suits(model) else None
        # An estimator that was trained on an unscreened signal must go on getting that.
        is_apart = self._screen is not None and config.quality.screen == "envelope"
        self._envelope_filters = FilterChain(model, newest=True) if is_apart else None
        self._takeover = Takeover(learned["activity"], layout.rate_hz) if drives_motor else None
        self.delay_s = self._filters.delay_s
        self.envelope_delay_s = self._envelope.delay_s
        self._settling = round(SETTLING_S * layout.rate_hz)
        self.process(np.empty((0, len(model.channels))))  # Loads the kernels before any arming.

    @property
    def has_left_own_filters(self) -> bool:
        return bool(self._takeover and self._takeover.has_happened)

    def process(self, block: Samples) -> tuple[Samples, Samples]:
        """The filtered signal and its envelope."""
        signal = for_kernel(block)
        self.problem, flaws = self._monitor.process(signal)
        bad = flaws.any(axis=1) if self.problem else None
        if self._gains is not None:
            signal *= self._gains
        filtered = self._filters.process(signal)
        if not self._screen:
            envelope = self._envelope.process(filtered)
        elif self._envelope_filters:
            newest = self._envelope_filters.process(signal)
            screened, envelope = self._screen.process(signal, newest)
            if self._takeover:
                first = self._takeover.first_row(filtered, newest)
                filtered = np.concatenate([filtered[:first], screened[first:]])
        else:
            filtered, envelope = self._screen.process(signal, filtered)
        if self._screen and not self.problem:
            self.problem = self._screen.problem
        filtered, envelope = as_sent(filtered), as_sent(envelope)
        if self._settling:
            envelope[: self._settling] = 0.0
            self._settling = max(0, self._settling - len(envelope))
        if bad is not None:
            filtered[bad] = envelope[bad] = np.nan
        return filtered, envelope
