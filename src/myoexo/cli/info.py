"""`myoexo info`: the streams in a recording."""

from __future__ import annotations

import argparse
import json

from myoexo.cli.options import add_recording_flags, open_all


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("recording", metavar="REC", help="any recording")
    parser.add_argument("--json", action="store_true", help="print JSON")
    add_recording_flags(parser)


def run(args: argparse.Namespace) -> None:
    (recording,) = open_all([args.recording], args)
    if args.json:
        streams = [
            {
                "kind": stream.kind,
                "rate_hz": stream.rate_hz,
                "unit": stream.unit,
                "channels": stream.channels,
                "samples": len(stream),
            }
            for stream in recording.streams
        ]
        print(json.dumps({"streams": streams, "warnings": recording.warnings}, indent=2))
        return
    for stream in recording.streams:
        print(
            f"{stream.kind}: {len(stream)} samples at {stream.rate_hz:g} Hz "
            f"({stream.duration_s:.2f} s), in {stream.unit or 'no stated unit'}"
        )
        print("".join(f"  {name}\n" for name in stream.channels), end="")
    if model := recording.metadata.get("model"):
        print(f"recorded with the model {model}")
