"""What every signal-processing method has in common.

A method is a class with a `Settings` dataclass. `fit` runs once, offline, and returns the arrays
that the model stores, designed coefficients included. The constructor needs nothing but those,
so a stored model neither drifts with later defaults nor waits for scipy to import.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from myoexo.signals import Mask, Samples

Learned = dict[str, NDArray[Any]]


@dataclass(frozen=True)
class Layout:
    """The signal that a stage takes. `signal` is `emg`, `emg_envelope` or `mmg`."""

    rate_hz: float
    channels: tuple[str, ...]
    signal: str = "emg"


@dataclass(frozen=True)
class Examples:
    """Finite calibration signals as one stage will see them, with rest and contraction marked."""

    layout: Layout
    signals: list[Samples]
    rest: list[Mask]
    active: list[Mask]


class SignalStage(Protocol):
    """A filter or envelope: causal, a row out for each row in, however the input is cut."""

    Settings: Any
    layout: Layout
    """What it puts out."""
    delay_s: float

    @staticmethod
    def fit(settings: Any, examples: Examples) -> Learned: ...

    def __init__(self, settings: Any, learned: Learned, layout: Layout) -> None: ...

    def process(self, block: Samples) -> Samples: ...


def as_sent(values: Samples) -> NDArray[np.float32]:
    """Round as a topic does, so that offline and live results are the same to the last bit."""
    return np.ascontiguousarray(values, dtype=np.float32)
