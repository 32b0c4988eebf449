"""One side of the features benchmark: for each set, a live step, an offline pass and its values."""

import json
import statistics
import sys
import time
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from benchmarks.machine import peak_memory_mb

RATE_HZ, CHANNELS, WINDOW, HOP = 2000, 8, 400, 20
NAMES = ["MAV", "RMS", "IEMG", "VAR", "WL", "ZC", "SSC", "WAMP", "DASDV", "LOG", "MNF", "MDF"]
TWELVE, GROUPS = "12 features", ("HTD", "LS4", "LS9", "TDAR", "TDPSD", "Hjorth")
WAMP_STEP = 1e-4
STEPS = 300


class Side(NamedTuple):
    """`values` gives the features of one channel's window, unfiltered."""

    step: Callable[[int], Any]
    offline: Callable[[], Any]
    values: Callable[[Any], Any]


def myoexo(signal: Any, chosen: str) -> Side:
    from myoexo.pipeline.features.settings import FeatureSettings
    from myoexo.pipeline.features.stage import FeatureStage
    from myoexo.pipeline.filters.butterworth import Butterworth
    from myoexo.pipeline.filters.notch import Notch
    from myoexo.pipeline.stage import CalibrationSignals, Layout

    layout, first = Layout(RATE_HZ, tuple("abcdefgh")), signal[:RATE_HZ]
    examples = CalibrationSignals(
        layout, [first], [np.ones(RATE_HZ, bool)], [np.ones(RATE_HZ, bool)]
    )
    names = tuple(NAMES) if chosen == TWELVE else (chosen,)
    settings = FeatureSettings(names, WINDOW / RATE_HZ, HOP / RATE_HZ, 0.0, 0.0, WAMP_STEP)
    stages = [
        (Butterworth, Butterworth.Settings(20.0, 450.0, 4)),
        (Notch, Notch.Settings((50.0,))),
        (FeatureStage, settings),
    ]
    fitted = [(stage, each, stage.fit(each, examples)) for stage, each in stages]

    def chain() -> Callable[[Any], Any]:
        band, notch, features = (stage(each, learned, layout) for stage, each, learned in fitted)
        return lambda block: features.process(notch.process(band.process(block)))

    def values(window: Any) -> Any:
        stage = FeatureStage(settings, fitted[-1][2], layout)
        return stage.process(np.tile(window, CHANNELS))[1][0, 0]

    live = chain()
    return Side(lambda end: live(signal[end - HOP : end]), lambda: chain()(signal), values)


def libemg(signal: Any, chosen: str) -> Side:
    """Live, it filters and describes the newest window, as its online classes do."""
    from libemg.feature_extractor import FeatureExtractor
    from libemg.filtering import Filter
    from libemg.utils import get_windows

    filters, extractor = Filter(RATE_HZ), FeatureExtractor()
    filters.install_filters({"name": "bandpass", "cutoff": [20, 450], "order": 4})
    filters.install_filters({"name": "notch", "cutoff": 50, "bandwidth": 3})
    twelve = [{"IEMG": "IAV", "LOG": "LD"}.get(name, name) for name in NAMES]
    names = twelve if chosen == TWELVE else extractor.get_feature_groups()[chosen.upper()]
    options = {"MNF_fs": RATE_HZ, "MDF_fs": RATE_HZ, "WAMP_threshold": WAMP_STEP}

    def describe(samples: Any) -> Any:
        return extractor.extract_features(names, get_windows(samples, WINDOW, HOP), options)

    return Side(
        lambda end: describe(filters.filter(signal[end - WINDOW : end])),
        lambda: describe(filters.filter(signal)),
        lambda window: np.concatenate([each.ravel() for each in describe(window).values()]),
    )


def timed(action: Callable[..., Any], *arguments: Any) -> float:
    start = time.perf_counter()
    action(*arguments)
    return time.perf_counter() - start


def measured(side: Side, signal: Any) -> dict[str, Any]:
    steps = [timed(side.step, WINDOW + HOP * at) for at in range(STEPS)]
    return {
        "live_s": statistics.median(steps[50:]),
        "offline_s": timed(side.offline),
        "values": [side.values(signal[:WINDOW, at : at + 1]).tolist() for at in range(CHANNELS)],
        "memory_mb": peak_memory_mb(),
    }


if __name__ == "__main__":
    noise = np.random.default_rng(0).normal(0, 1e-4, (60 * RATE_HZ, CHANNELS))
    make = {"myoexo": myoexo, "libemg": libemg}[sys.argv[1]]
    print(json.dumps({name: measured(make(noise, name), noise) for name in sys.argv[2:]}))
