"""MATLAB files: every long numeric variable or struct field, and a rate if one is named."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from myoexo.errors import InputError
from myoexo.recordings.columns import Column, Hints, Notes, labelled_emg_only
from myoexo.recordings.formats import damage_reported, library
from myoexo.recordings.formats.delimited import on_time_axis
from myoexo.recordings.formats.hdf5 import dataset_values
from myoexo.recordings.formats.npy import columns_of

RATE_NAME = re.compile(r"(fs|sr|s?rate|s?freq|frequency|sampl(e|ing)_?(rate|freq(uency)?))(_hz)?")


def read(path: Path, hints: Hints, notes: Notes) -> list[Column]:
    with damage_reported("a MATLAB file"):
        arrays = dict(_numbers(_variables(path)))
    rates = [
        a.item() for name, a in arrays.items() if a.size == 1 and RATE_NAME.fullmatch(name.lower())
    ]
    series = {name: array for name, array in arrays.items() if array.size > 1 and array.ndim <= 2}
    if not series:
        raise InputError("it holds no arrays of samples.")
    longest = max(max(array.shape) for array in series.values())
    if others := [name for name, array in series.items() if max(array.shape) != longest]:
        notes.add(
            f"these differ in length from the longest, and are left out: {', '.join(others)}."
        )
    columns = [
        replace(column, rate_hz=float(rates[0]) if rates else None)
        for name, array in series.items()
        if name not in others
        for column in columns_of(name, array)
    ]
    return labelled_emg_only(on_time_axis(columns, lambda row: f"row {row + 1}", hints, notes))


def _variables(path: Path) -> Mapping[str, Any]:
    from scipy.io import loadmat

    try:
        return loadmat(path, simplify_cells=True)
    except NotImplementedError:  # Version 7.3 is HDF5.
        found = {}

        def keep(name: str, item: Any) -> None:
            if hasattr(item, "dtype") and item.attrs.get("MATLAB_class") not in (b"char", b"cell"):
                found[name.rsplit("/", 1)[-1]] = dataset_values(item)

        with library("h5py", "A MATLAB 7.3 file").File(path, "r") as file:
            file.visititems(lambda name, item: None if name[0] == "#" else keep(name, item))
        return found


def _numbers(variables: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    for name, value in variables.items():
        if isinstance(value, Mapping):
            yield from _numbers(value)
        elif isinstance(value, np.ndarray | int | float) and np.asarray(value).dtype.kind in "iuf":
            yield name, np.asarray(value)
