"""The analog channels of a C3D file."""

from __future__ import annotations

import struct
from pathlib import Path

from myoexo.errors import InputError
from myoexo.recordings.columns import Column, Hints, Notes, labelled_emg_only
from myoexo.recordings.formats import damage_reported, library

BLOCK = 512
INTEL = 84


def read(path: Path, hints: Hints, notes: Notes) -> list[Column]:
    ezc3d = library("ezc3d", "A C3D file")
    with damage_reported("a C3D file"):
        _refuse_truncated(path)
        content = ezc3d.c3d(str(path))
        analog, samples = content["parameters"]["ANALOG"], content["data"]["analogs"][0]
        rate_hz = float(analog["RATE"]["value"][0])
        units = [*analog["UNITS"]["value"], *[""] * len(samples)]
        described = zip(analog["LABELS"]["value"], units, samples, strict=False)
        return labelled_emg_only([Column(*each, rate_hz) for each in described])


def _refuse_truncated(path: Path) -> None:
    """The library would fill what is missing with zeros, or hang."""
    with path.open("rb") as file:
        header = file.read(BLOCK)
        file.seek((header[0] - 1) * BLOCK + 3)
        processor = file.read(1)
    points, analogs, first, last, _, scale, start = struct.unpack_from("<5HfH", header, 2)
    frame = (4 * points + analogs) * (4 if scale < 0 else 2)
    size = (start - 1) * BLOCK + (last - first + 1) * frame
    if not processor or (processor[0] == INTEL and path.stat().st_size < size):
        raise InputError(f"it is truncated: it has {path.stat().st_size} of its {size} bytes.")
