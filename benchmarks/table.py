"""What a benchmark yields, and how that reads in Markdown."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import groupby
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MISSED = "**missed**"


class Row(NamedTuple):
    """Rows that follow each other make one table."""

    measure: str
    result: str
    target: str = ""
    met: bool = True


class Grid(NamedTuple):
    head: Sequence[str]
    lines: Sequence[Sequence[str]]


class Plot(NamedTuple):
    """`text` stands in for it in a terminal or a screen reader."""

    text: str
    draw: Callable[["Figure"], None]


Result = Row | Grid | Plot


def at_most(measure: str, value: float, most: float, form: str, detail: str = "") -> Row:
    target = "≤ " * bool(most) + _plain(most, form)
    return Row(measure, _shown(value, form, detail), target, bool(value <= most))


def at_least(measure: str, value: float, least: float, form: str, detail: str = "") -> Row:
    return Row(
        measure, _shown(value, form, detail), f"≥ {_plain(least, form)}", bool(value >= least)
    )


def cell(row: Row) -> str:
    """A row's result and target, for a grid."""
    return f"{row.result} ({_verdict(row)})"


def markdown(results: Iterable[Result], show_plot: Callable[[Plot], str]) -> Iterator[str]:
    """Lines, each as soon as it is measured. Every table or plot ends with an empty one."""
    for is_row, run in groupby(results, lambda result: isinstance(result, Row)):
        if is_row:
            lines = ((row.measure, row.result, _verdict(row)) for row in run)
            yield from _table(("measure", "result", "target"), lines)
            continue
        for result in run:
            yield from _table(*result) if isinstance(result, Grid) else (show_plot(result), "")


def _table(head: Sequence[str], lines: Iterable[Sequence[str]]) -> Iterator[str]:
    yield _line(head)
    yield "|---" * len(head) + "|"
    yield from map(_line, lines)
    yield ""


def _line(cells: Sequence[str]) -> str:
    return " ".join(["|", *(f"{each} |".lstrip() for each in cells)])


def _verdict(row: Row) -> str:
    return row.target if row.met else f"{row.target}, {MISSED}"


def _shown(value: float, form: str, detail: str) -> str:
    return form.format(value) + f" ({detail})" * bool(detail)


def _plain(value: float, form: str) -> str:
    """With the form's unit, but not the words after a ratio."""
    unit = form.partition("}")[2]
    return f"{value:g}{'×' if unit.startswith('×') else unit}"
