"""Latency and CPU of two processes, from the moments at which one sent and the other heard."""

import time
from collections.abc import Callable, Sequence
from typing import TypedDict

import numpy as np

BLOCK, PERIOD_S, WARM_UP_S, RUN_S = 20, 0.01, 1.5, 6.0
ENVELOPE_HOPS, ESTIMATOR_HOPS = 4, 6
# What names the message, the machine's steady clock, and this process's CPU time.
Moment = tuple[float, float, float]


class Run(TypedDict):
    hops: list[int]
    latency_s: list[float]
    cpu: float


def now(key: float) -> Moment:
    return key, time.monotonic(), time.process_time()


def run_of(sent: Sequence[Moment], heard: Sequence[Moment], hops_of: Callable[[int], int]) -> Run:
    """Of the last `RUN_S`. `hops_of` takes a message's place among those sent."""
    sends, arrivals = np.array(sent), np.array(heard)
    arrivals = arrivals[arrivals[:, 1] > sends[-1, 1] - RUN_S]
    places = np.abs(arrivals[:, :1] - sends[:, 0]).argmin(axis=1)
    if np.abs(sends[places, 0] - arrivals[:, 0]).max() > 1e-5 or np.any(np.diff(places) != 1):
        raise RuntimeError("the messages that arrived are not those that were sent")
    cpu = sum(np.ptp(each[:, 2]) / np.ptp(each[:, 1]) for each in (sends[places], arrivals))
    latency_s = arrivals[:, 1] - sends[places, 1]
    return Run(hops=list(map(hops_of, places.tolist())), latency_s=latency_s.tolist(), cpu=cpu)
