"""Write a part's results between its two marks in the manual."""

import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from benchmarks.machine import ROOT, hardware
from benchmarks.table import Plot, Result, markdown
from myoexo.core.files import atomic_path
from myoexo.errors import InputError

DOCS = ROOT / "docs"
BLOCK = re.compile(
    r"^<!-- written by: python -m benchmarks --write (\w+) -->\n(.*?)^<!-- end -->$", re.M | re.S
)


def blocks(docs: Path = DOCS) -> Iterator[tuple[Path, re.Match[str]]]:
    """Each page's blocks. A block's groups are its part and its text."""
    for page in sorted(docs.glob("*.md")):
        yield from ((page, block) for block in BLOCK.finditer(page.read_text("utf-8")))


def place_of(part: str, docs: Path = DOCS) -> tuple[Path, re.Match[str]]:
    found = [(page, block) for page, block in blocks(docs) if block[1] == part]
    if len(found) != 1:
        raise InputError(f"{docs} must have one block for {part}, and has {len(found)}.")
    return found[0]


def write(part: str, results: Iterable[Result], docs: Path = DOCS) -> None:
    lines = markdown(results, lambda plot: _saved(plot, docs, f"images/{part}.png"))
    text = "\n".join(["", *lines, f"<sub>`python -m benchmarks {part}`: {hardware()}</sub>", ""])
    page, block = place_of(part, docs)
    with atomic_path(page) as partial:
        before, after = block.string[: block.start(2)], block.string[block.end(2) :]
        partial.write_text(before + text + after, "utf-8")


def _saved(plot: Plot, docs: Path, name: str) -> str:
    from matplotlib.figure import Figure

    plot.draw(figure := Figure(layout="constrained"))
    with atomic_path(docs / name) as partial:
        figure.savefig(partial, dpi=100)
    return f"![{plot.text}]({name})"
