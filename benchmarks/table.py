"""What the benchmarks share: a row of results, the recordings, and the peer's environment."""

import os
import subprocess
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parents[1]


class Row(NamedTuple):
    measure: str
    result: str
    target: str = ""
    met: bool | None = None


def show(rows: Iterable[Row]) -> None:
    """Print a Markdown table, each row as soon as it is measured."""
    print("| measure | result | target | met |\n|---|---|---|---|", flush=True)
    for row in rows:
        met = "" if row.met is None else "yes" if row.met else "**no**"
        print(f"| {row.measure} | {row.result} | {row.target} | {met} |", flush=True)


def data_dir() -> Path | None:
    folder = Path(os.environ.get("MYOEXO_DATA", ROOT.parent / "shared" / "data"))
    return folder if folder.is_dir() else None


def peer_environment() -> dict[str, str]:
    """Variables for a child in another virtual environment, without this one's ROS libraries."""
    inherited = ("LD_LIBRARY_PATH", "_ROS_WHEELS_BOOTSTRAP_COMPLETE", "PYTHONPATH")
    return {name: value for name, value in os.environ.items() if name not in inherited}


def libemg_python() -> Path:
    """LibEMG needs numpy < 2, so it gets an environment of its own, made on first use."""
    home = ROOT / "build" / "libemg"
    python, ready = home / "bin" / "python", home / "ready"
    if not ready.exists():
        install = [python, "-m", "pip", "install", "-q", "libemg==2.0.3", "numpy<2"]
        for command in ([sys.executable, "-m", "venv", home], install):
            subprocess.run(command, check=True, env=peer_environment(), stdout=sys.stderr)
        ready.touch()
    return python
