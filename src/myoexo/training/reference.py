"""The measured motion that estimates are fitted to and scored against."""

from __future__ import annotations

import numpy as np

from myoexo.signals import Recording, Samples

VELOCITY_CUTOFF_HZ = 5.0


def reference_motion(recording: Recording, times: Samples) -> tuple[Samples, Samples]:
    """The angle, and its derivative after a zero-phase low-pass. NaN where none was measured."""
    from scipy.signal import butter, sosfiltfilt

    stream = recording.need("angle")
    angle, known_at = stream.read()[:, 0], stream.times()
    known = np.isfinite(angle)
    if known.sum() < 2:
        return np.full(len(times), np.nan), np.full(len(times), np.nan)
    smooth = angle if known.all() else np.interp(known_at, known_at[known], angle[known])
    if stream.rate_hz > 2 * VELOCITY_CUTOFF_HZ and len(angle) > 9:
        smooth = sosfiltfilt(butter(2, VELOCITY_CUTOFF_HZ, fs=stream.rate_hz, output="sos"), smooth)
    velocity = np.where(known, np.gradient(smooth) * stream.rate_hz, np.nan)
    beyond = np.abs(times - np.clip(times, known_at[0], known_at[-1])) > 1 / stream.rate_hz
    found = (
        np.where(beyond, np.nan, np.interp(times, known_at, each)) for each in (angle, velocity)
    )
    return next(found), next(found)
