"""How hard the wearer is trying, down to efforts far below the trigger's threshold."""

from __future__ import annotations

import math

from myoexo.control.smoothing import ease
from myoexo.control.threshold import Muscle, ThresholdController

# With no maximal effort in the calibration, its peak is taken to be this share of one.
FREE_PEAK = 0.25
SMOOTHING_S = 0.025
# Rest above this share of that is more likely an offset than noise, as from a sensor that
# gives an envelope.
MOST_NOISE = 0.02
# The noise may have grown since the calibration. It is learned at rest, and kept under a margin.
RISING_S, FALLING_S, MARGIN = 4.0, 1.0, 1.25
# Short of the trigger, it takes this activity to wake, for longer than any heartbeat or tug lasts.
WAKING, WAKING_NOISES, STAYING, SUSTAINED_S = 0.012, 1.5, 0.003, 0.25
AWAKE_S, FADE_S = 3.0, 0.05


class _Muscle:
    """Levels are the envelope as a share of a maximal effort. Noise and muscle add in power."""

    def __init__(self, rest_share: float) -> None:
        self.calibrated_noise = min(rest_share, MOST_NOISE)
        self._level, self._quiet = self.calibrated_noise, self.calibrated_noise / MARGIN

    @property
    def noise(self) -> float:
        return max(self.calibrated_noise, MARGIN * self._quiet)

    @property
    def effort(self) -> float:
        return math.sqrt(max(self._level**2 - self.noise**2, 0.0))

    def update(self, activity: float, resting: bool, dt: float) -> bool:
        """Returns whether it stands out from the noise by enough to wake, or to stay awake."""
        level = max(activity + self.calibrated_noise, 0.0)
        self._level = ease(self._level, level, dt, SMOOTHING_S)
        # By the calibration alone, so that a slowly growing effort is never learned as noise.
        is_waking = activity > max(WAKING, WAKING_NOISES * self.calibrated_noise)
        if self._level < self._quiet:
            self._quiet = ease(self._quiet, self._level, dt, FALLING_S)
        elif resting and not is_waking:
            self._quiet = ease(self._quiet, self._level, dt, RISING_S)
        return is_waking or (not resting and level > self.noise + STAYING)


class MuscleDrive:
    """`net` is the flexor's effort less the extensor's, as a share of a maximal one.

    It is exactly 0 unless the wearer is `awake`: has lately made a clear effort.
    """

    def __init__(self, trigger: ThresholdController, maximal: bool) -> None:
        self.net = 0.0
        self._trigger = trigger
        self._scale = 1.0 if maximal else FREE_PEAK
        self._muscles = [_Muscle(self._scale * share) for share in trigger.rest_shares]
        self._sustained_s, self._idle_s, self._gate = 0.0, math.inf, 0.0

    @property
    def awake(self) -> bool:
        return self._idle_s < AWAKE_S

    def update(self, dt: float) -> None:
        """Call it after each block that the trigger has observed."""
        pairs = zip(self._muscles, self._trigger.muscles, strict=True)
        clear = [self._take(muscle, seen, dt) for muscle, seen in pairs]
        self._sustained_s = self._sustained_s + dt if any(clear) else 0.0
        working = self._trigger.active or self._sustained_s >= SUSTAINED_S
        self._idle_s = 0.0 if working else self._idle_s + dt
        self._gate = ease(self._gate, 1.0, dt, FADE_S) if self.awake else 0.0
        flexor, extensor = self._muscles
        self.net = self._gate * (flexor.effort - extensor.effort)

    def _take(self, muscle: _Muscle, seen: Muscle, dt: float) -> bool:
        if seen.pending and not seen.active:  # An unconfirmed rise may be an artefact.
            return False
        return muscle.update(self._scale * seen.latest, not self.awake, dt)
