"""Cut a stream into windows, and compute the chosen features of each."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from myoexo.core.signals import Indices, Samples
from myoexo.pipeline.features import FEATURES, Extractor, Framing, members
from myoexo.pipeline.features.settings import FeatureSettings
from myoexo.pipeline.stage import CalibrationSignals, FittedArrays, Layout, for_kernel

SHORTEST_WINDOW = 3


class FeatureStage:
    """A window that holds a NaN gives NaN for that channel."""

    @staticmethod
    def fit(settings: FeatureSettings, calibration: CalibrationSignals) -> FittedArrays:
        rest = calibration.at_rest()
        size = settings.noise_factor * np.sqrt(np.mean(rest**2, axis=0))
        step = settings.noise_factor * np.diff(rest, axis=0).std(axis=0)
        choices = [
            (settings.zc_threshold, step),
            (settings.ssc_threshold, step**2),
            (settings.wamp_threshold, step),
            (settings.myop_threshold, size),
        ]
        thresholds = [auto if given is None else given + 0 * auto for given, auto in choices]
        power = np.mean(np.concatenate(calibration.signals) ** 2, axis=0)
        return {"thresholds": np.array(thresholds), "power": power}

    def __init__(self, settings: FeatureSettings, learned: FittedArrays, layout: Layout) -> None:
        self.names = members(settings.names)
        self.window = max(SHORTEST_WINDOW, round(settings.window_s * layout.rate_hz))
        self.hop = max(1, round(settings.hop_s * layout.rate_hz))
        framing = Framing(
            layout.rate_hz,
            self.window,
            learned["thresholds"],
            settings.myopm_share,
            settings.myopm_horizon_s * layout.rate_hz,
            learned["power"],
        )
        self._extractors = _extractors(self.names, framing)
        self._count, self._next_end = 0, self.window - 1
        self.process(np.empty((0, len(layout.channels))))  # Loads the kernels before any arming.

    def process(self, block: Samples) -> tuple[Indices, Samples]:
        """Each finished window's last sample, and windows × channels × features."""
        is_ready = block.dtype == np.float64 and block.flags.carray  # Extractors only read it.
        signal = block if is_ready else for_kernel(block)
        rows = np.arange(self._next_end - self._count, len(signal), self.hop)
        frames = np.empty((len(rows), signal.shape[1], len(self.names)))
        for extractor in self._extractors:
            extractor.process(signal, rows, frames)
        self._count += len(signal)
        ends = np.arange(self._next_end, self._count, self.hop)
        self._next_end += len(rows) * self.hop
        return ends, frames


def features_of(window: Samples, names: Sequence[str], rate_hz: float) -> Samples:
    """Channels × features of one window, with every threshold at zero."""
    (count, channels), names = window.shape, members(names)
    power = np.mean(window**2, axis=0)
    framing = Framing(rate_hz, count, np.zeros((4, channels)), 0.7, np.inf, power)
    frames = np.empty((1, channels, len(names)))
    for extractor in _extractors(names, framing):
        extractor.process(for_kernel(window), np.array([count - 1]), frames)
    return frames[0]


def _extractors(names: Sequence[str], framing: Framing) -> list[Extractor]:
    columns: dict[type[Extractor], dict[str, int]] = {}
    for column, name in enumerate(names):
        columns.setdefault(FEATURES.load(name), {})[name] = column
    return [extractor(its_columns, framing) for extractor, its_columns in columns.items()]
