"""Write MCAP bags in the layout of ROS 2 Jazzy's rosbag2."""

from __future__ import annotations

import heapq
import json
import os
import shutil
import time
from collections.abc import Iterator, Mapping
from contextlib import closing
from io import BytesIO
from pathlib import Path
from typing import Final, Protocol, cast

from rosbags.interfaces import Connection
from rosbags.rosbag2 import StoragePlugin, Writer
from rosbags.rosbag2.storage_mcap import McapWriter

from myoexo.core.signals import RAW_TOPICS, Kind, Recording, Samples, Stream
from myoexo.errors import InputError
from myoexo.pipeline.stage import as_sent
from myoexo.recordings.bag import BLOCK, CUE_TOPIC, RUN_TOPIC
from myoexo.recordings.bag.chunk_index import ChunkIndex
from myoexo.recordings.bag.types import known_types

JAZZY_METADATA_VERSION: Final = 9
CONVERTED_BLOCK_S = 0.01
STRING = "std_msgs/msg/String"


class Described(Protocol):
    """What a recording's stream and a sensor's block both say of their samples."""

    @property
    def kind(self) -> Kind: ...
    @property
    def rate_hz(self) -> float: ...
    @property
    def unit(self) -> str: ...
    @property
    def channels(self) -> tuple[str, ...]: ...


def refuse_existing(path: str | Path) -> None:
    """An empty folder is taken over; nothing else is ever replaced."""
    target = Path(path)
    if target.is_dir() and not any(target.iterdir()) and target.resolve() != Path.cwd():
        target.rmdir()
    if target.exists():
        raise InputError(f"{path} exists already. A bag needs a new folder.")


class BagWriter:
    """A context manager. `metadata` holds the model's identity and the settings in force."""

    def __init__(self, path: str | Path, metadata: Mapping[str, object]) -> None:
        refuse_existing(path)
        self._writer = Writer(
            path, version=JAZZY_METADATA_VERSION, storage_plugin=StoragePlugin.MCAP
        )
        try:
            self._writer.open()
            self._index = ChunkIndex(path)
        except OSError as error:
            raise InputError(f"{path} cannot be written: {error.strerror}.") from error
        self._storage.chunks = cast("list[BytesIO]", self._index)
        for key, value in metadata.items():
            self._writer.set_custom_data(
                key, value if isinstance(value, str) else json.dumps(value)
            )
        self._types = known_types()
        self._connections: dict[str, Connection] = {}
        self._metadata = dict(metadata)
        self._unflushed = False

    def __enter__(self) -> BagWriter:
        return self

    def __exit__(self, *_: object) -> None:
        with closing(self._index):
            self._writer.close()

    @property
    def _storage(self) -> McapWriter:
        assert isinstance(self._writer.storage, McapWriter), "the bag is closed"
        return self._writer.storage

    def write_serialized(
        self, topic: str, msgtype: str, time_ns: int, content: bytes | memoryview
    ) -> None:
        if self._metadata:
            metadata, self._metadata = self._metadata, {}
            self._write_json(RUN_TOPIC, time_ns, metadata)
        if topic not in self._connections:
            connection = self._writer.add_connection(topic, msgtype, typestore=self._types)
            self._connections[topic] = connection
        self._writer.write(self._connections[topic], time_ns, content)
        self._unflushed = True

    def write_block(
        self, stream: Described, time_ns: int, first_sample: int, samples: Samples
    ) -> None:
        types = self._types.types
        stamp = types["builtin_interfaces/msg/Time"](*divmod(time_ns, 10**9))
        header, flat = types["std_msgs/msg/Header"](stamp, ""), as_sent(samples).ravel()
        fields = (first_sample, stream.rate_hz, stream.unit, list(stream.channels), flat)
        content = self._types.serialize_cdr(types[BLOCK](header, *fields), BLOCK)
        self.write_serialized(f"/{RAW_TOPICS[stream.kind]}", BLOCK, time_ns, content)

    def write_cue(self, label: str, start_ns: int, end_ns: int) -> None:
        self._write_json(
            CUE_TOPIC, end_ns, {"label": label, "start_ns": start_ns, "end_ns": end_ns}
        )

    def flush(self) -> None:
        """Hand what was written to the system, so that it survives this process."""
        storage = self._storage
        if self._unflushed and storage.chunk.msgs:
            storage.close_chunk()
        storage.bio.flush()
        self._unflushed = False

    def _write_json(self, topic: str, time_ns: int, value: object) -> None:
        content = self._types.serialize_cdr(self._types.types[STRING](json.dumps(value)), STRING)
        self.write_serialized(topic, STRING, time_ns, content)


def write_bag(recording: Recording, path: str | Path) -> None:
    """The EMG, angle and acceleration, in blocks as a sensor would send them."""
    target = Path(path)
    refuse_existing(target)
    scratch = target.with_name(f".{target.name}.{os.getpid()}.partial")
    origin_ns = time.time_ns()
    streams = [stream for stream in recording.streams if stream.kind in RAW_TOPICS]
    try:
        with BagWriter(scratch / target.name, recording.metadata) as bag:
            timed = heapq.merge(*(_blocks(each, origin_ns) for each in streams), key=lambda b: b[1])
            for block in timed:
                bag.write_block(*block)
            for cue in recording.cues:
                span = (origin_ns + round(time_s * 1e9) for time_s in (cue.start_s, cue.end_s))
                bag.write_cue(cue.label, *span)
        (scratch / target.name).rename(target)
    finally:
        shutil.rmtree(scratch, ignore_errors=True)


def _blocks(stream: Stream, origin_ns: int) -> Iterator[tuple[Stream, int, int, Samples]]:
    size, first = max(1, round(CONVERTED_BLOCK_S * stream.rate_hz)), 0
    for chunk in stream.blocks(1000 * size):
        for at in range(0, len(chunk), size):
            time_ns = origin_ns + round((stream.start_s + first / stream.rate_hz) * 1e9)
            yield stream, time_ns, first, chunk[at : at + size]
            first += size
