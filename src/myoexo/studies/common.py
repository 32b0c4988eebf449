"""What several studies need."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from myoexo.config import PipelineConfig
from myoexo.settings import parse
from myoexo.signals import Recording
from myoexo.stages import Examples
from myoexo.training.examples import examples_from, levels

TRAINING_SHARE = 0.7


def config(**values: Any) -> PipelineConfig:
    return parse(PipelineConfig, values)


def strongest_channel(recordings: Sequence[Recording]) -> str:
    """The papers use one muscle: here, the one whose level varies most."""
    stream = recordings[0].need("emg")
    alive = [name for name, x in zip(stream.channels, stream.read().T, strict=True) if np.nanstd(x)]
    examples = examples_from(recordings, config(channels=alive))
    spread = np.concatenate([levels(x, examples.layout) for x in examples.signals]).std(axis=0)
    return examples.layout.channels[int(spread.argmax())]


def one_channel(recording: Recording) -> Examples:
    """Its strongest channel, less its offset."""
    examples = examples_from([recording], config(channels=[strongest_channel([recording])]))
    return replace(examples, signals=[x - x.mean() for x in examples.signals])
