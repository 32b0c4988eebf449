"""Progress on stderr: a bar on a terminal, and a few lines in a log."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager


@contextmanager
def progress_bar(title: str) -> Iterator[Callable[[float], None]]:
    """Yields a function that takes the share done."""
    if sys.stderr.isatty():
        from rich.console import Console
        from rich.progress import Progress

        with Progress(console=Console(stderr=True), transient=True) as bar:
            task = bar.add_task(title, total=1.0)
            yield lambda share: bar.update(task, completed=share)
        return
    told: set[int] = set()

    def tell(share: float) -> None:
        if (percent := 20 * int(5 * share)) not in told:
            told.add(percent)
            print(f"{title}: {percent} %", file=sys.stderr, flush=True)

    yield tell
