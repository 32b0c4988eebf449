"""Filters, chosen by name. Each follows `stages.SignalStage`.

A filter's settings may name channels in `consumes` (read live, but not passed on) and in
`calibration_only` (read by `fit` alone).
"""

from myoexo.registry import Registry

FILTERS = Registry(
    "filter",
    {
        "butterworth": "myoexo.filters.butterworth:Butterworth",
        "notch": "myoexo.filters.notch:Notch",
        "mains": "myoexo.filters.mains:MainsCanceller",
        "ekf": "myoexo.filters.ekf:AdaptiveEkf",
        "wiener": "myoexo.filters.wiener:Wiener",
        "canceller": "myoexo.filters.canceller:ReferenceCanceller",
    },
)
