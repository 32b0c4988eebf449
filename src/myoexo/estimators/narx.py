"""The default estimator: small networks that feed back their own angle and velocity."""

from __future__ import annotations

from dataclasses import dataclass

from myoexo.settings import setting


class Narx:
    @dataclass(frozen=True)
    class Settings:
        steps: int = setting(1000, "Training steps.", "", 1, 100_000)
