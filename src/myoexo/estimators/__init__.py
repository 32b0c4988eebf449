"""Estimators of joint angle and velocity from feature frames, chosen by name.

Each class here only runs; its fit is in `myoexo.training`, which a rig never imports.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Protocol

from myoexo.registry import Registry
from myoexo.signals import Samples
from myoexo.stages import Learned

ESTIMATORS = Registry(
    "estimator",
    {
        "narx": "myoexo.estimators.narx:Narx",
        "none": "myoexo.estimators:NoEstimator",
    },
)


class Estimator(Protocol):
    """Causal, starts from rest, and gives the same bits however the frames are split."""

    Settings: Any
    uses_measured_angle: bool

    def __init__(self, settings: Any, learned: Learned) -> None: ...

    def process(self, frames: Samples, measured: Samples | None) -> tuple[Samples, Samples]:
        """Angle and velocity for finite frames × channels × features."""


class NoEstimator:
    """A model with thresholds only."""

    @dataclass(frozen=True)
    class Settings:
        pass
