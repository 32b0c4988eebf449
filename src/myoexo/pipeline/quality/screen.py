"""Keep what is not a muscle's from raising the signal, until a filter has removed it."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from numba import njit

from myoexo.core.signals import Samples, find_channels
from myoexo.pipeline.model import Model
from myoexo.pipeline.quality.signature import typical_shares
from myoexo.pipeline.quality.verdict import CHANNEL, FREE, PATIENCE_S, REMEMBERED, TICK_S, judge
from myoexo.pipeline.quality.witnesses import (
    FILTERED,
    HISTORY,
    MEASURES,
    MIDDLE_LAG,
    RAW,
    TREBLE,
    TREBLE_LAG,
    measure,
    sizes_at,
    stride_at,
)
from myoexo.pipeline.stage import Layout, SignalStage, for_kernel

# The signal is limited by its power over this time.
LIMITER_S = 0.006
BEYOND_CLEANING = (
    "has interference that cannot be filtered out: secure its cable, keep that away from the "
    "motor and its wires, and check the reference electrode"
)
LOWEST_RATE_HZ = 180.0
# In place of a ceiling: the envelope is lost, or the signal is too.
ENVELOPE_LOST, SIGNAL_LOST = -1.0, -2.0


class Screen:
    """`layout` is the filtered signal's. `problem` says why the last block has NaN, if it has."""

    @staticmethod
    def suits(model: Model) -> bool:
        is_raw_emg = model.config.signal == "emg" and model.rate_hz >= LOWEST_RATE_HZ
        return is_raw_emg and model.config.quality.screen != "off"

    def __init__(self, model: Model, layout: Layout, envelope: SignalStage) -> None:
        self.problem = ""
        self._names, self._envelope, self._seen = layout.channels, envelope, 0
        count, stride = len(layout.channels), stride_at(layout.rate_hz)
        sizes = sizes_at(layout.rate_hz / stride)
        rest, peak = (model.learned["activity"][level] for level in ("rest", "peak"))
        signature = model.learned.get("signature")
        self._channels = channels = np.zeros(count, CHANNEL)
        channels["rest"] = channels["ceiling"] = channels["limit"] = rest
        channels["span"] = peak - rest
        channels["shares"] = signature["shares"] if signature else typical_shares(layout.rate_hz)
        if sizes[TREBLE_LAG] == sizes[MIDDLE_LAG]:  # The band has no top above its middle.
            channels["shares"][:, TREBLE] = 0.0
        self._arguments = (
            np.array(find_channels(layout.channels, model.channels, "the model")),
            float(layout.rate_hz),
            PATIENCE_S if model.config.quality.enabled else math.inf,
            stride,
            stride * max(1, round(TICK_S * layout.rate_hz / stride)),
            sizes,
            for_kernel(rest + FREE * (peak - rest)),
            # Every sample is written twice, so that the history is always in one piece.
            np.zeros((2, count, 2 * sizes[HISTORY])),
            np.zeros((count + 1, sizes[HISTORY])),
            np.zeros((count, MEASURES)),
            channels,
        )

    def process(self, raw: Samples, filtered: Samples) -> tuple[Samples, Samples]:
        """The limited signal and its envelope. `raw` has all of the model's channels."""
        limited, ceilings = for_kernel(filtered), np.empty(filtered.shape)
        lost = _screen(raw, limited, ceilings, self._seen, *self._arguments)
        self._seen += len(raw)
        envelope = for_kernel(self._envelope.process(limited))
        _cap(envelope, ceilings)
        self.problem = ""
        if lost >= 0:
            self.problem = f"the channel {self._names[lost]!r} {BEYOND_CLEANING}"
            envelope[(ceilings < 0).any(axis=1)] = np.nan
            limited[(ceilings == SIGNAL_LOST).any(axis=1)] = np.nan
        return limited, envelope


@njit(cache=True)
def _cap(envelope: Any, ceilings: Any) -> None:
    """Compiled, since np.minimum is slow on the cold caches of a live step."""
    for at in np.ndindex(envelope.shape):
        envelope[at] = np.minimum(envelope[at], ceilings[at])


@njit(cache=True, error_model="numpy")
def _screen(
    raw: Any,
    signal: Any,
    ceilings: Any,
    seen: int,
    columns: Any,
    rate_hz: float,
    patience_s: float,
    stride: int,
    tick: int,
    sizes: Any,
    quiet: Any,
    recent: Any,
    work: Any,
    found: Any,
    channels: Any,
) -> int:
    """Limit `signal` in place. Returns the first channel that is beyond cleaning, or −1."""
    history, smoothing, lost = sizes[HISTORY], min(1 / (LIMITER_S * rate_hz), 0.5), -1
    for row in range(len(signal)):
        count = seen + row + 1
        if count % stride == 0:
            at = count // stride % history
            for index in range(len(channels)):
                for place in (at, at + history):
                    recent[RAW, index, place] = raw[row, columns[index]]
                    recent[FILTERED, index, place] = signal[row, index]
            if count % tick == 0 and count >= history * stride:
                measure(recent, at + 1, sizes, quiet, work, found)
                judge(found, quiet, channels, count // tick % REMEMBERED, tick / rate_hz)
        for index in range(len(channels)):
            channel = channels[index]
            channel.power += smoothing * (signal[row, index] ** 2 - channel.power)
            if channel.power > channel.limit**2:
                signal[row, index] *= channel.limit / math.sqrt(channel.power)
            ceilings[row, index] = channel.ceiling
            if channel.masked_s > patience_s:
                ceilings[row, index] = SIGNAL_LOST if channel.misshapen else ENVELOPE_LOST
                lost = index if lost < 0 else lost
    return lost
