"""Keep the index of a bag's chunks on the disk until it is written, so that memory stays flat."""

from __future__ import annotations

import io
import struct
import tempfile
from collections.abc import Iterator
from pathlib import Path

SIZE = struct.Struct("I")


class ChunkIndex:
    """What rosbags' MCAP writer needs of its list of records: a flush adds one to it."""

    def __init__(self, folder: str | Path) -> None:
        self._file = tempfile.TemporaryFile(dir=folder)  # noqa: SIM115
        self._count = 0

    def append(self, record: io.BytesIO) -> None:
        self._file.write(SIZE.pack(record.tell()) + record.getvalue())
        self._count += 1

    def __len__(self) -> int:
        return self._count

    def __iter__(self) -> Iterator[io.BytesIO]:
        """Each stands at its end, as when it was added."""
        self._file.seek(0)
        for _ in range(self._count):
            record = io.BytesIO()
            record.write(self._file.read(*SIZE.unpack(self._file.read(SIZE.size))))
            yield record

    def close(self) -> None:
        self._file.close()
