"""How much faster than real time each filter and envelope runs, in live blocks."""

import time
from collections.abc import Iterator

from benchmarks.table import Row, at_least
from testbed.stages import FILTERS_AND_ENVELOPES, bursts, fitted

RATE_HZ, BLOCK = 2000.0, 20


def slowest_stage() -> Row:
    speed, label = min(_speeds())
    return at_least(f"The slowest filter or envelope (`{label}`)", speed, 100, "{:.0f}× real time")


def _speeds() -> Iterator[tuple[float, str]]:
    examples = bursts(RATE_HZ, channels=8)
    (signal,) = examples.signals
    for label, chosen in FILTERS_AND_ENVELOPES.items():
        stage = fitted(chosen, examples)()
        stage.process(signal[:BLOCK])
        start = time.perf_counter()
        for at in range(0, len(signal), BLOCK):
            stage.process(signal[at : at + BLOCK])
        yield len(signal) / RATE_HZ / (time.perf_counter() - start), label
