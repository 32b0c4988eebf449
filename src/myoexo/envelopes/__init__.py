"""Envelopes, chosen by name. Each follows `stages.SignalStage`.

An envelope's `delay_s` is the time that it takes to reach half of a step.
"""

from myoexo.registry import Registry

ENVELOPES = Registry(
    "envelope",
    {
        "rms": "myoexo.envelopes.rms:MovingRms",
        "kf": "myoexo.envelopes.kalman:Kalman",
        "ckf": "myoexo.envelopes.kalman:ColouredKalman",
        "ufir": "myoexo.envelopes.ufir:Ufir",
        "cufir": "myoexo.envelopes.ufir:ColouredUfir",
    },
)
