"""Text from the OpenBCI GUI."""

from __future__ import annotations

import re
from pathlib import Path

import numpy as np

from myoexo.errors import InputError
from myoexo.recordings import timing
from myoexo.recordings.columns import Column, Hints, Notes
from myoexo.recordings.table import read_table
from myoexo.recordings.text import read_lines
from myoexo.recordings.units import fold

UNITS = {"exg": "uV", "accel": "g"}


def read(path: Path, hints: Hints, notes: Notes) -> list[Column]:
    table = read_table(read_lines(path), notes)
    head = fold(" ".join(table.head))
    rate = re.search(r"sample rate = (\d+(\.\d+)?)", head)
    count = re.search(r"number of channels = (\d+)", head)
    names = table.header()
    if not any(fold(name).startswith("exg") for name in names):  # Version 4 has no column names.
        if not count:
            raise InputError("its OpenBCI header gives neither column names nor a channel count.")
        names = ["", *(f"EXG Channel {at}" for at in range(int(count[1])))]
        names += [f"Accel Channel {at}" for at in range(3)]
    # A Cyton counts to 255, in twos with a Daisy board; a Ganglion counts to 200 or less.
    counts = table.values[:, 0]
    steps = np.diff(counts[np.isfinite(counts)])
    values = table.values
    if len(steps) and (step := np.median(steps)) in (1, 2):
        modulus = 256 if (steps >= 0).all() else np.nanmax(counts) + step - np.nanmin(counts)
        index = timing.from_counter(counts / step, int(modulus / step), table.place, notes)
        values = timing.spread(values, index)
    return [
        Column(name, unit, column, float(rate[1]) if rate else None)
        for name, column in zip(names, values.T, strict=False)
        if (unit := UNITS.get(fold(name).partition(" ")[0]))
    ]
