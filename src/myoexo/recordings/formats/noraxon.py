"""Noraxon MR3 exports: a folder with a CSV file for each signal, or one such file."""

from __future__ import annotations

import re
from itertools import pairwise
from pathlib import Path

import numpy as np

from myoexo.errors import InputError
from myoexo.recordings import timing
from myoexo.recordings.columns import MOST_BYTES, Column, Hints, Notes
from myoexo.recordings.table import Table, read_table
from myoexo.recordings.text import decode, read_lines
from myoexo.recordings.units import SECONDS, fold

DEVICE = re.compile(r"^Noraxon [^-]+-((Joints|Segments)-)?", re.IGNORECASE)


def read(path: Path, hints: Hints, notes: Notes) -> list[Column]:
    if path.is_file():
        return _signal(path, notes)
    files = [file for file in sorted(path.iterdir()) if file.is_file() and file.name[0] != "."]
    exports = [file for file in files if _is_export(file)]
    if not exports:
        raise InputError(
            "this folder is neither a bag nor a Noraxon trial. Name the recordings in it."
        )
    for file in files:
        if file not in exports and file.suffix.lower() == ".csv":
            if not file.stat().st_size or file.name.startswith("Noraxon"):
                raise InputError(f"{file.name} is empty or truncated.")
            notes.add(f"{file.name} is no Noraxon signal, and is ignored.")
    columns = []
    for file in exports:
        try:
            columns += _signal(file, notes.within(file.name))
        except InputError as error:
            raise InputError(f"{file.name}: {error}") from error
    return columns


def _is_export(file: Path) -> bool:
    with file.open("rb") as opened:
        head = opened.read(2048)
    try:
        return file.stat().st_size <= MOST_BYTES and "begin_time" in decode(head, False).lower()
    except InputError:
        return False


def _signal(path: Path, notes: Notes) -> list[Column]:
    table = read_table(read_lines(path), notes)
    facts = _facts(table)
    rate_hz, count, start = (
        table.dialect.number(facts.get(key) or "?") for key in ("frequency", "count", "begin_time")
    )
    if not rate_hz or start is None or table.values.shape[1] < 2:
        raise InputError("its Noraxon header lacks the frequency or the begin time.")
    seconds = SECONDS.get(fold(facts.get("time_units", "s")), 1.0)
    known = np.flatnonzero(np.isfinite(table.values[:, 0]))
    times = table.values[known, 0] * seconds
    _, index = timing.from_stamps(times, lambda row: table.place(known[row]), notes)
    if count and index[-1] + 1 < count:
        raise InputError(f"it is truncated: it has {index[-1] + 1} of its {count:.0f} samples.")
    values = timing.spread(table.values[known, 1:], index)
    name = DEVICE.sub("", facts.get("name") or path.stem)
    axes = [fold(axis) for axis in table.header()[1:]] or [""] * values.shape[1]
    return [
        Column(
            f"{name} {axis}".removesuffix(" value"),
            facts.get("units", ""),
            column,
            rate_hz,
            times[0],
        )
        for axis, column in zip(axes, values.T, strict=True)
        if np.isfinite(column).any()
    ]


def _facts(table: Table) -> dict[str, str]:
    rows = [table.dialect.cells(line) for line in table.head]
    for keys, values in pairwise(rows):
        if "begin_time" in map(fold, keys):
            return dict(zip(map(fold, keys), values, strict=False))
    return {}
