"""A numpy array: a matrix, or a record array with named fields."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import numpy as np

from myoexo.errors import InputError
from myoexo.recordings.columns import Column, Hints, Notes, check_width
from myoexo.recordings.formats import damage_reported
from myoexo.recordings.formats.delimited import on_time_axis
from myoexo.recordings.units import split_unit


def read(path: Path, hints: Hints, notes: Notes) -> list[Column]:
    with damage_reported("an array of numbers"):
        array = np.load(path, mmap_mode="r", allow_pickle=False)
        named = {name: array[name] for name in array.dtype.names or ()} or {"ch": array}
        columns = [column for name, each in named.items() for column in columns_of(name, each)]
    return on_time_axis(columns, lambda row: f"row {row + 1}", hints, notes)


def columns_of(label: str, array: Any) -> list[Column]:
    """Time runs along the longer side."""
    if array.ndim not in (1, 2) or array.dtype.kind not in "iuf":
        raise InputError(
            f"{label} must be a matrix of real numbers, not {array.dtype} {array.shape}."
        )
    if not array.size:
        raise InputError("it holds no samples.")
    matrix = array.reshape(len(array), -1)
    rows = matrix.T if matrix.shape[0] >= matrix.shape[1] else matrix
    check_width(len(rows))
    name, unit = split_unit(label)
    numbered = len(rows) > 1 or label == "ch"
    return [
        Column(f"{name}{at}" if numbered else name, unit, np.array(values, dtype=np.float64))
        for at, values in enumerate(rows, 1)
    ]
