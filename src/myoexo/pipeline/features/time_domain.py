"""The time-domain features, all in one pass. docs/signal.md has their formulas."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from numba import njit

from myoexo.pipeline.features import Framing
from myoexo.pipeline.features.lanes import (
    WIDTH,
    greater,
    groups_of,
    load,
    only_if,
    root,
    size,
    spread,
    store,
    take,
    zeros,
)
from myoexo.pipeline.features.windows import Sliding, columns_of

# What each sample adds to the running sums. A window has one step fewer than it has samples, and
# two turns or bends fewer.
BAD, VALUE, SIZE, SQUARE, ZERO, LOG, ROOT_UP, ROOT_DOWN, MYOP, MYOPM = range(10)
STEP, STEP_SQUARE, ZC, WAMP = range(10, 14)
SSC, BEND_SQUARE = range(14, 16)
TERMS = 16
NEEDS = {
    **dict.fromkeys(("IEMG", "MAV"), (SIZE,)),
    **dict.fromkeys(("RMS", "ACT"), (SQUARE,)),
    **dict.fromkeys(("VAR", "SD"), (VALUE, SQUARE)),
    **dict.fromkeys(("WL", "AAC", "MFL"), (STEP,)),
    "LOG": (ZERO, LOG),
    "DASDV": (STEP_SQUARE,),
    "ZC": (ZC,),
    "SSC": (SSC,),
    "WAMP": (WAMP,),
    "MYOP": (MYOP,),
    "MYOPM": (MYOPM,),
    "MSR": (ROOT_UP, ROOT_DOWN),
    "MOB": (SQUARE, STEP_SQUARE),
    "COMP": (STEP_SQUARE, BEND_SQUARE),
}
# Rows of what each channel remembers, and of its thresholds.
LAST, LAST_STEP, POWER, ZC_STEP, SSC_TURN, WAMP_STEP, MYOP_SIZE = range(7)
# The features whose last step has no vector form.
EXPONENT, LOGARITHM = (list(NEEDS).index(name) for name in ("LOG", "MFL"))
# MFL of a flat window.
LEAST_LENGTH = 1e-30


class TimeDomain(Sliding):
    def __init__(self, columns: dict[str, int], framing: Framing) -> None:
        channels = framing.thresholds.shape[1]
        groups = groups_of(channels)
        known = np.zeros((MYOP_SIZE + 1, groups * WIDTH))
        known[POWER, :channels], known[ZC_STEP:, :channels] = (
            framing.start_power,
            framing.thresholds,
        )
        memory = zeros(groups, len(known))
        memory[:] = known.reshape(-1, groups, WIDTH).swapaxes(0, 1)
        needed = sorted({BAD}.union(*(NEEDS[name] for name in columns)))
        super().__init__(
            _slide,
            columns_of(list(NEEDS), columns),
            np.array(needed),
            framing.myopm_share**2,
            1 / framing.myopm_horizon,
            memory,
            zeros(groups, framing.window + 1, len(needed)),
            zeros(TERMS + 1),  # The last row gathers a sample.
        )


@njit(cache=True, error_model="numpy")
def _slide(
    block: Any,
    count: int,
    ends: Any,
    frames: Any,
    columns: Any,
    needed: Any,
    myopm_power_share: float,
    myopm_rate: float,
    memories: Any,
    sums: Any,
    terms: Any,
) -> None:
    """`sums` are rings as `running.py` has them, of the needed terms."""
    length, width, wanted = sums.shape[1], len(needed), 0
    for term in needed:
        wanted |= 1 << term
    for group in range(len(sums)):
        memory, frame, at = memories[group], 0, count % length
        used = min(WIDTH, block.shape[1] - group * WIDTH)
        last, last_step, power = load(memory, LAST), load(memory, LAST_STEP), load(memory, POWER)
        for row in range(len(block)):
            x = take(block, row, group, terms, TERMS)
            good = size(x) < math.inf
            x = only_if(x, good)
            step, square, turn = x - last, x * x, (last - x) * last_step
            store(terms, BAD, 1 - good)
            store(terms, VALUE, x)
            store(terms, SIZE, size(x))
            store(terms, SQUARE, square)
            store(terms, STEP, size(step))
            store(terms, STEP_SQUARE, step * step)
            store(terms, BEND_SQUARE, (step - last_step) * (step - last_step))
            if wanted & (1 << ZC | 1 << SSC | 1 << WAMP):
                # Zero counts as positive, so a crossing that lands on it is counted once.
                store(terms, ZC, ((x < 0) != (last < 0)) * (size(step) >= load(memory, ZC_STEP)))
                store(terms, SSC, (turn > 0) * (turn >= load(memory, SSC_TURN)))
                store(terms, WAMP, (step != 0) * (size(step) >= load(memory, WAMP_STEP)))
            if wanted & (1 << MYOP | 1 << MYOPM):
                store(terms, MYOP, (x != 0) * (size(x) >= load(memory, MYOP_SIZE)))
                store(terms, MYOPM, (x != 0) * (square >= myopm_power_share * power))
                power = power + good * myopm_rate * (square - power)
            if wanted & 1 << ROOT_UP:
                store(terms, ROOT_UP, root(size(x)) * (x > 0))
                store(terms, ROOT_DOWN, root(size(x)) * (x < 0))
            if wanted & 1 << LOG:
                store(terms, ZERO, x == 0)
                for lane in range(used):
                    terms[LOG, lane] = math.log(terms[SIZE, lane]) if terms[SIZE, lane] else 0.0
            last, last_step, first = x, step, (group * length + at) * width
            for slot in range(width):
                before = load(sums, first - width + slot) if at else spread(0)
                store(sums, first + slot, load(terms, needed[slot]) + before)
            if frame < len(ends) and ends[frame] == row:
                _total(sums, group, at, needed, terms)
                _fill(frames, frame, group * WIDTH, used, columns, terms, length - 1)
                frame += 1
            at = at + 1 if at + 1 < length else 0
        store(memory, LAST, last)
        store(memory, LAST_STEP, last_step)
        store(memory, POWER, power)


@njit(cache=True)
def _total(sums: Any, group: int, at: int, needed: Any, totals: Any) -> None:
    length, width = sums.shape[1], len(needed)
    for slot, term in enumerate(needed):
        start, first = at - (length - 1 - (term >= STEP) - (term >= SSC)), group * length * width
        newest = load(sums, first + at * width + slot)
        oldest = load(sums, first + (start if start >= 0 else start + length) * width + slot)
        if start >= 0:
            store(totals, term, newest - oldest)
        else:
            store(totals, term, newest + (load(sums, first + (length - 1) * width + slot) - oldest))


@njit(cache=True, error_model="numpy")
def _fill(frames: Any, frame: int, first: int, used: int, columns: Any, rows: Any, n: int) -> None:
    """`rows` holds the terms' totals. The first is written over."""
    bad, zero, sizes = load(rows, BAD), load(rows, ZERO), load(rows, SIZE)
    value, square, steps = load(rows, VALUE), load(rows, SQUARE), load(rows, STEP)
    up, down, changes = load(rows, ROOT_UP), load(rows, ROOT_DOWN), load(rows, STEP_SQUARE)
    variance = greater(square - value * value / n, 0) / n
    variance = variance * (variance > 1e-12 * square / n)  # Less is rounding.
    values = (  # In the order of NEEDS.
        *(sizes, sizes / n, root(square / n), square / n, variance, root(variance)),
        *(steps, steps / n, greater(steps, LEAST_LENGTH)),
        only_if(load(rows, LOG) / n, zero == 0) - only_if(math.inf, zero),
        root(changes / (n - 1)),
        *(load(rows, ZC), load(rows, SSC), load(rows, WAMP)),
        *(load(rows, MYOP) / n, load(rows, MYOPM) / n),
        root(up * up + down * down) / n,
        only_if(root(changes / square), square),
        only_if(root(load(rows, BEND_SQUARE) / changes), changes),
    )
    for index in range(len(columns)):
        if columns[index] >= 0:
            store(rows, 0, values[index] + only_if(math.nan, bad))
            for lane in range(used):
                found = rows[0, lane]
                found = math.exp(found) if index == EXPONENT else found
                found = math.log10(found) if index == LOGARITHM else found
                frames[frame, first + lane, columns[index]] = found
