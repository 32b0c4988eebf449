"""Delsys Trigno CSV from EMGworks: a label line, and a time and a value column, for each signal."""

from __future__ import annotations

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from myoexo.errors import InputError
from myoexo.recordings import timing
from myoexo.recordings.columns import Column, Hints, Notes
from myoexo.recordings.table import read_table
from myoexo.recordings.text import read_lines

LABEL = re.compile(
    r"label: (.*) sampling frequency: (\S+) number of points: (\d+) .*? unit: (\S*) domain", re.I
)


def read(path: Path, hints: Hints, notes: Notes) -> list[Column]:
    table = read_table(read_lines(path), notes, ragged=True)
    labels = [match for line in table.head if (match := LABEL.search(" ".join(line.split())))]
    if not labels or table.values.shape[1] < 2 * len(labels):
        raise InputError(
            f"its {len(labels)} Delsys labels do not each have a time and a value column."
        )
    columns = []
    for at, label in enumerate(labels):
        name, rate, points, unit = label.groups()
        rows = np.flatnonzero(np.isfinite(table.values[:, 2 * at]))
        times, values = table.values[rows, 2 * at], table.values[rows, 2 * at + 1]
        rate_hz, index = timing.from_stamps(
            times, replace(table, lines=table.lines[rows]).place, notes
        )
        stated_hz = table.dialect._replace(decimal=".").number(rate.replace(",", ".")) or rate_hz
        if len(rows) < int(points) and not at:
            notes.add(f"it is truncated: it has {len(rows)} of the {points} rows in its header.")
        columns.append(Column(name, unit, timing.spread(values, index), stated_hz, times[0]))
    return columns
