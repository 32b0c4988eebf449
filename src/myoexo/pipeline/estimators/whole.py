"""A model's estimator, with those of the stages after it that the model has."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from numba import njit

from myoexo.core.signals import Samples
from myoexo.pipeline.estimators import Estimator
from myoexo.pipeline.estimators.blend import Blend
from myoexo.pipeline.estimators.bound import Bound
from myoexo.pipeline.estimators.memoryless import Memoryless
from myoexo.pipeline.estimators.narx import Narx
from myoexo.pipeline.estimators.steadying import Steadying
from myoexo.pipeline.model import Model
from myoexo.pipeline.stage import for_kernel


class WholeEstimator:
    """`widest` is the bound of an estimate that says nothing. With no bound, it is NaN."""

    def __init__(self, model: Model) -> None:
        chosen, learned = model.config.estimator, model.learned
        self._estimator: Estimator = chosen.method(chosen.settings, learned["estimator"])
        self.uses_measured_angle = self._estimator.uses_measured_angle
        self._blend = Blend(learned["blend"]) if "blend" in learned else None
        self._steadying = Steadying(learned["steadying"]) if "steadying" in learned else None
        self._bounding: tuple[Memoryless, Bound] | None = None
        self._low, self._high, self.widest = -math.inf, math.inf, math.nan
        if model.has_bound:
            self._bounding = Memoryless(learned["memoryless"]), Bound(learned["bound"])
            self._low, self._high = learned["bound"]["range"].tolist()
            self.widest = self._bounding[1].widest
        self.start = min(max(0.0, self._low), self._high)
        self.process(np.empty((0, 0, 0)), None)  # Loads the kernels before any arming.

    def process(self, frames: Samples, measured: Samples | None) -> tuple[Samples, ...]:
        """Angle, velocity and the bound's half-width, for finite frames."""
        if isinstance(self._estimator, Narx):
            angle, velocity, spread = self._estimator.with_spread(frames, measured)
        else:
            angle, velocity = self._estimator.process(frames, measured)
            spread = np.zeros(len(frames))
        if self._bounding is None:
            return angle, velocity, np.full(len(frames), math.nan)
        memoryless, bound = self._bounding
        opinion = memoryless.process(frames)
        own = angle = for_kernel(angle)
        _clip(angle, self._low, self._high)
        if self._blend:
            angle = self._blend.process(angle, spread, opinion.angle)
        if self._steadying:
            angle, velocity = self._steadying.process(frames, angle, velocity)
        return angle, velocity, bound.process(own, angle, opinion)


@njit(cache=True)
def _clip(values: Any, low: float, high: float) -> None:
    """Compiled, since np.clip is slow on the cold caches of a live step."""
    for at in range(len(values)):
        values[at] = np.minimum(np.maximum(values[at], low), high)
