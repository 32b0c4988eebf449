"""Envelopes, estimates and the joint's state in, commands out. It knows no ROS and no clock."""

from __future__ import annotations

import math

from myoexo.control.modes import law_of
from myoexo.control.modes.law import Arm, Intent, Situation
from myoexo.control.muscle_drive import MuscleDrive
from myoexo.control.settings import ControllerSettings
from myoexo.control.smoothing import ease, ramp, within, within_elbow
from myoexo.control.threshold import Calibrated, ThresholdController
from myoexo.core.joint import ELBOW, Command, Feedback, Limits
from myoexo.core.signals import Samples

# Confidence is whole up to this share of `max_uncertainty`.
SURE = 0.5
# No estimate is carried forward, and no step is made up for, over a longer time than this.
LONGEST_STEP_S = 0.1
# A tilt sensor also feels the arm's acceleration, so only its slow part is used.
TILT_S = 1.0


class Controller:
    """Its time is that of the envelope's samples. Its mode learns nothing while it is disarmed."""

    def __init__(self, settings: ControllerSettings, model: Calibrated) -> None:
        self.trigger = ThresholdController(settings, model)
        self.drive = MuscleDrive(self.trigger, bool(model.learned["activity"]["maximal"]))
        self.law = law_of(settings)
        self.max_effort = Limits().max_effort
        self._mode = self.law()
        self._armed: bool | None = None
        self._rate_hz = model.rate_hz
        self._time_s = self._commanded_s = 0.0
        self._joint: Feedback | None = None
        self._estimate: tuple[float, float, float] | None = None
        self._joint_s = self._estimate_s = self._upper_arm = 0.0

    def configure(self, settings: ControllerSettings) -> None:
        """Take a live change."""
        self.trigger.settings = settings

    def set_armed(self, armed: bool) -> None:
        if armed != self._armed:
            self._mode, self._armed = self.law(), armed

    def observe(self, envelope: Samples) -> None:
        dt = len(envelope) / self._rate_hz
        self.trigger.observe(envelope)
        self.drive.update(dt)
        self._time_s += dt

    def take_estimate(self, angle: float, velocity: float, uncertainty: float = 0.0) -> None:
        """`uncertainty` is the bound's half-width: 0 for a model with none, NaN if it is lost."""
        velocity = within(velocity, ELBOW.max_speed) if math.isfinite(velocity) else 0.0
        self._estimate, self._estimate_s = (angle, velocity, uncertainty), self._time_s

    def take_joint(self, joint: Feedback | None, age_s: float = 0.0) -> None:
        """None says that the last reading is too old to use."""
        self._joint, self._joint_s = joint, self._time_s - age_s

    def take_tilt(self, elevation: float, dt: float) -> None:
        """The forearm's angle from straight down, which tells how far the upper arm is raised."""
        if self._joint and math.isfinite(elevation):
            raised = math.remainder(elevation - self._joint.position, math.tau)
            self._upper_arm = ease(self._upper_arm, raised, dt, TILT_S)

    def command(self) -> Command:
        dt, self._commanded_s = min(self._time_s - self._commanded_s, LONGEST_STEP_S), self._time_s
        if self._armed is False:
            self._mode = self.law()
        trigger = self.trigger
        now = Situation(
            trigger.settings, dt, trigger, self.drive, self._arm(), self._intent(), self.max_effort
        )
        return self._mode.command(now)

    def _arm(self) -> Arm | None:
        if self._joint is None:
            return None
        position, velocity = self._joint[:2]
        velocity = within(velocity, ELBOW.max_speed)
        return Arm(position, velocity, position + self._upper_arm, self._time_s - self._joint_s)

    def _intent(self) -> Intent | None:
        if self._estimate is None:
            return None
        angle, velocity, bound = self._estimate
        widest = self.trigger.settings.max_uncertainty
        confidence = ramp(bound, widest, SURE * widest) if bound >= 0 else 0.0
        ahead = velocity * min(self._time_s - self._estimate_s, LONGEST_STEP_S)
        return Intent(within_elbow(angle + ahead), velocity, confidence)
