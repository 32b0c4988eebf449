"""The stages of one model, put together. The nodes run these same stages one each."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numba import njit
from numpy.typing import ArrayLike

from myoexo.core.signals import Indices, Mask, Recording, Samples
from myoexo.errors import InputError
from myoexo.pipeline.conditioning import Conditioner, filtered_layout
from myoexo.pipeline.estimators.whole import WholeEstimator
from myoexo.pipeline.features import as_sizes, members
from myoexo.pipeline.features.stage import FeatureStage
from myoexo.pipeline.model import Model, check_unit
from myoexo.pipeline.stage import as_sent, for_kernel

Estimates = np.recarray[tuple[int, ...], np.dtype[np.record]]
ESTIMATE = np.dtype(
    [("time_s", "f8"), ("angle_rad", "f8"), ("velocity_rad_s", "f8"), ("valid", "?")]
)
BOUNDED_ESTIMATE = np.dtype([*ESTIMATE.descr, ("uncertainty_rad", "f8")])


def feature_stage(model: Model) -> FeatureStage:
    return FeatureStage(model.config.features, model.learned["features"], filtered_layout(model))


class Estimated(NamedTuple):
    """`uncertainty` is the half-width of the 90 % bound, or NaN from a model that has none."""

    angle: Samples
    velocity: Samples
    valid: Mask
    uncertainty: Samples


class EstimatorStage:
    """Keeps bad frames away from the estimator, and gives them the last good angle, unsure."""

    def __init__(self, model: Model) -> None:
        if not model.has_estimator:
            raise InputError(
                "this model has thresholds only, and no angle estimator. Use the controller's "
                "`switch` or `assist` mode, or train on recordings that have an angle."
            )
        self._estimator = WholeEstimator(model)
        self.uses_measured_angle = self._estimator.uses_measured_angle
        self._names = members(model.config.features.names)
        self._angle = self._estimator.start
        _mark_finite(np.empty((0, 0, 0)), np.empty(0, np.bool_))  # Loads it before any arming.

    def process(self, frames: Samples, measured: Samples | None = None) -> Estimated:
        """Takes frames × channels × features."""
        valid = np.empty(len(frames), np.bool_)
        _mark_finite(for_kernel(frames), valid)
        if self.uses_measured_angle:
            if measured is None:
                raise InputError("this model feeds back the measured angle, and none was given.")
            valid &= np.isfinite(measured)
        else:
            measured = None
        sizes = as_sizes(frames, self._names)
        if all(valid):
            angle, velocity, width = self._estimator.process(sizes, measured)
        else:
            good = sizes[valid]
            found = self._estimator.process(good, None if measured is None else measured[valid])
            angle = np.append(self._angle, found[0])[np.cumsum(valid)]
            velocity, width = np.zeros(len(frames)), np.full(len(frames), self._estimator.widest)
            velocity[valid], width[valid] = found[1:]
        if len(angle):
            self._angle = float(angle[-1])
        return Estimated(angle, velocity, valid, width)


@njit(cache=True)
def _mark_finite(frames: Any, finite: Any) -> None:
    """Compiled, since np.isfinite is slow on the cold caches of a live step."""
    for row in range(len(frames)):
        finite[row] = np.isfinite(frames[row]).all()


class Trace(NamedTuple):
    """Every stage's output for one block. `ends` is each frame's newest sample."""

    raw: Samples
    filtered: Samples
    envelope: Samples
    ends: Indices
    frames: Samples
    estimates: Estimates


class Stages:
    """Every stage of a model in a row. `count` is how many samples they have taken."""

    def __init__(self, model: Model) -> None:
        self._rate_hz = model.rate_hz
        self._conditioner = Conditioner(model)
        self._features = feature_stage(model)
        self._estimator = EstimatorStage(model) if model.has_estimator else None
        self.uses_measured_angle = bool(self._estimator and self._estimator.uses_measured_angle)
        self.count = 0

    def step(self, raw: Samples, measured: Samples | None) -> Trace:
        filtered, envelope = self._conditioner.process(as_sent(raw))
        ends, values = self._features.process(filtered)
        frames = as_sent(values)
        estimates: Estimates = np.recarray(len(ends) if self._estimator else 0, BOUNDED_ESTIMATE)
        if self._estimator and len(ends):
            at_frames = None if measured is None else measured[ends - self.count]
            found = self._estimator.process(frames, at_frames)
            estimates["time_s"] = ends / self._rate_hz
            estimates["angle_rad"], estimates["velocity_rad_s"] = found.angle, found.velocity
            estimates["valid"], estimates["uncertainty_rad"] = found.valid, found.uncertainty
        self.count += len(raw)
        return Trace(raw, filtered, envelope, ends, frames, estimates)


class Pipeline:
    """EMG in, joint estimates out. Causal, and the same however the input is cut into blocks."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self._stages = Stages(model)

    @classmethod
    def load(cls, path: str | Path) -> Pipeline:
        return cls(Model.load(path))

    @property
    def rate_hz(self) -> float:
        return self._model.rate_hz

    @property
    def channels(self) -> tuple[str, ...]:
        return self._model.channels

    def process(
        self,
        samples: ArrayLike,
        measured_angle: ArrayLike | None = None,
        *,
        uncertainty: bool = False,
    ) -> Estimates:
        """Take samples × channels in volts, and return the estimates that they complete.

        The result is a record array of `time_s`, `angle_rad`, `velocity_rad_s` and `valid`.
        `uncertainty` adds `uncertainty_rad`, the half-width of the angle's 90 % bound.
        `measured_angle` (rad, one for each sample) is only for models with measured feedback.
        """
        raw = np.asarray(samples, dtype=np.float64)
        if raw.ndim == 1 and (len(self.channels) == 1 or not raw.size):
            raw = raw.reshape(-1, len(self.channels))
        if raw.ndim != 2 or raw.shape[1] != len(self.channels):
            raise InputError(
                f"expected samples × {len(self.channels)} channels {list(self.channels)}, "
                f"got shape {raw.shape}."
            )
        measured = None if measured_angle is None else np.asarray(measured_angle, np.float64)
        if measured is not None and measured.shape != (len(raw),):
            raise InputError(f"expected {len(raw)} measured angles, got shape {measured.shape}.")
        return _as_asked(self._stages.step(raw, measured).estimates, uncertainty)


def trace(model: Model, recording: Recording) -> Iterator[Trace]:
    """Run a recording through a model a block at a time, with times on the recording's axis.

    The recording's angle reaches the estimator only if it was trained with measured feedback.
    """
    stream = recording.need(model.config.kind)
    columns = model.columns_in(stream.channels, stream.rate_hz, recording.name)
    check_unit(stream.unit, model.unit, recording.name)
    stages = Stages(model)
    angle = None
    if stages.uses_measured_angle:
        reference = recording.need("angle")
        angle = (reference.times(), reference.read()[:, 0])
    for block in stream.blocks():
        measured = None
        if angle is not None:
            times = stream.start_s + (stages.count + np.arange(len(block))) / stream.rate_hz
            measured = np.interp(times, *angle)
        step = stages.step(block[:, columns], measured)
        if model.has_estimator:
            step.estimates["time_s"] = stream.start_s + step.ends / stream.rate_hz
        yield step


def predict(model: Model, recording: Recording, *, uncertainty: bool = False) -> Estimates:
    EstimatorStage(model)  # Refuses a thresholds-only model before any work is done.
    parts = [step.estimates for step in trace(model, recording)]
    joined: Estimates = np.concatenate([np.empty(0, BOUNDED_ESTIMATE), *parts]).view(np.recarray)
    return _as_asked(joined, uncertainty)


def _as_asked(estimates: Estimates, uncertainty: bool) -> Estimates:
    if uncertainty:
        return estimates
    # The released fields come first, so a narrower view of the same rows holds just those.
    plain: Estimates = np.recarray(len(estimates), ESTIMATE, estimates, strides=estimates.strides)
    return plain.copy()
