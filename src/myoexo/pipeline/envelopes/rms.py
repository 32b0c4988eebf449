"""The moving RMS."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numba import njit

from myoexo.core.signals import Samples
from myoexo.pipeline.envelopes.detector import Detector, input_setting
from myoexo.pipeline.features.running import sum_of_last
from myoexo.pipeline.stage import CalibrationSignals, FittedArrays, Layout, for_kernel
from myoexo.settings import setting


class MovingRms:
    @dataclass(frozen=True)
    class Settings:
        input: str = input_setting()
        window_s: float = setting(0.05, "Length of the window.", "s", 0.001, 5.0)

    @staticmethod
    def fit(settings: Settings, calibration: CalibrationSignals) -> FittedArrays:
        return {}

    def __init__(self, settings: Settings, learned: FittedArrays, layout: Layout) -> None:
        window = max(1, round(settings.window_s * layout.rate_hz))
        self.layout = layout
        self._detector = Detector(settings.input, layout)
        self._squares_alone = settings.input == "rectified"
        self.delay_s = self._detector.delay_s + window / 4 / layout.rate_hz
        self._sums = np.zeros((window + 1, len(layout.channels)))
        self._count = 0

    def process(self, block: Samples) -> Samples:
        signal = for_kernel(block if self._squares_alone else self._detector.process(block))
        _slide(signal, self._count, self._sums)
        self._count += len(signal)
        return signal


@njit(cache=True, error_model="numpy")
def _slide(signal: Any, count: int, sums: Any) -> None:
    window = len(sums) - 1
    for row in range(len(signal)):
        at = (count + row) % len(sums)
        for channel in range(signal.shape[1]):
            sums[at, channel] = signal[row, channel] ** 2 + (sums[at - 1, channel] if at else 0.0)
            signal[row, channel] = math.sqrt(sum_of_last(window, sums, at, channel) / window)
