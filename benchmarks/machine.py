"""What a benchmark finds on this machine: its CPU, the recordings, and other processes."""

import json
import os
import platform
import re
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[1]


class NoDataError(Exception):
    pass


def hardware() -> str:
    lines = Path("/proc/cpuinfo").read_text().splitlines()
    name = next((line.split(": ")[1] for line in lines if line.startswith("model name")), "CPU")
    name = re.sub(r"\((R|TM)\)| Processor| CPU", "", name)
    return f"{name}, {os.cpu_count()} cores, Python {platform.python_version()}"


def data_dir() -> Path:
    folder = Path(os.environ.get("MYOEXO_DATA", ROOT.parent / "shared" / "data"))
    if not folder.is_dir():
        raise NoDataError("no public recordings; set MYOEXO_DATA")
    return folder


def apart(module: str, *arguments: Any, peer: bool = False, **variables: str) -> Any:
    """The JSON that a module of this folder prints last, from a process of its own."""
    environment = _peer_environment() if peer else dict(os.environ)
    command = [_libemg_python() if peer else sys.executable, "-m", f"benchmarks.{module}"]
    printed = subprocess.check_output(
        [*command, *map(str, arguments)], cwd=ROOT, env=environment | variables, text=True
    )
    return json.loads(printed.splitlines()[-1])


@contextmanager
def busy_process() -> Iterator[None]:
    with subprocess.Popen([sys.executable, "-c", "while True: pass"]) as busy:
        try:
            yield
        finally:
            busy.kill()


def peak_memory_mb() -> float:
    """Unlike getrusage, this does not count the process that this one was forked from."""
    status = Path("/proc/self/status").read_text()
    return int(status.partition("VmHWM:")[2].split()[0]) / 1024


def _peer_environment() -> dict[str, str]:
    """Without this environment's ROS libraries, or settings that would slow the peer's numpy."""
    ours = ("LD_LIBRARY_PATH", "_ROS_WHEELS_BOOTSTRAP_COMPLETE", "PYTHONPATH", "OPENBLAS_")
    kept = {name: value for name, value in os.environ.items() if not name.startswith(ours)}
    return kept | {"PYTHONWARNINGS": "ignore"}


def _libemg_python() -> Path:
    """LibEMG needs numpy < 2, so it gets an environment of its own, made on first use."""
    home = ROOT / "build" / "libemg"
    python, ready = home / "bin" / "python", home / "ready"
    if not ready.exists():
        install = [python, "-m", "pip", "install", "-q", "libemg==2.0.3", "numpy<2"]
        for command in ([sys.executable, "-m", "venv", home], install):
            subprocess.run(command, check=True, env=_peer_environment(), stdout=sys.stderr)
        ready.touch()
    return python
