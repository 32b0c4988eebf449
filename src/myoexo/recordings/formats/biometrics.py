"""Biometrics DataLOG text exports, such as the UCI lower-limb set."""

from __future__ import annotations

import re
from pathlib import Path

import numpy as np

from myoexo.errors import InputError
from myoexo.recordings.columns import Column, Hints, Notes
from myoexo.recordings.table import read_table
from myoexo.recordings.text import read_lines

CHANNEL = re.compile(r"channel \d+: '(.*)'\W+(\d+) values\W+engineering units: ([^,;\s\"]+)", re.I)
RATE = re.compile(r"to (\d+) samples per second", re.I)
USUAL_RATE_HZ = 1000.0


def read(path: Path, hints: Hints, notes: Notes) -> list[Column]:
    table = read_table(read_lines(path), notes, ragged=True)
    channels = [(match, line) for line in table.head if (match := CHANNEL.search(line))]
    if not channels or len(channels) > table.values.shape[1]:
        raise InputError(f"its header lists {len(channels)} channels, which its rows do not have.")
    stated = RATE.search(" ".join(table.head))
    rate_hz = float(stated[1]) if stated else hints.rate_hz or USUAL_RATE_HZ
    if not stated and not hints.rate_hz:
        notes.add(f"it states no rate, so {rate_hz:g} Hz is assumed. --rate sets another.")
    columns = []
    for values, (match, line) in zip(table.values.T, channels, strict=False):
        # For a channel that was extrapolated, the count is that of its own, slower samples.
        count = len(values) if RATE.search(line) else int(match[2])
        if len(values) < count:
            raise InputError(f"it is truncated: it has {len(values)} of its {count} samples.")
        holes = np.flatnonzero(np.isnan(values[: count - 1]))
        if len(holes) and np.isfinite(values[holes[0] :]).any():
            notes.add(f"{match[1]} lacks a value here.", table.place(holes[0]))
        columns.append(Column(match[1], match[3], values, rate_hz))
    return columns
