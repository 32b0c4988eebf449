"""A plot of labelled bars, each with its figure and its target."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from matplotlib.axes import Axes
from matplotlib.figure import Figure

MET, MISSED = "#0072b2", "#d55e00"


class Bar(NamedTuple):
    label: str
    value: float
    most: float = math.inf

    def text(self, form: str) -> str:
        return form.format(self.value) + ", missed" * bool(self.value > self.most)


def draw_bars(figure: Figure, bars: Sequence[Bar], title: str, form: str, columns: int = 1) -> None:
    rows = math.ceil(len(bars) / columns)
    figure.set_size_inches(3.5 + 4 * columns, 0.7 + 0.23 * rows)
    figure.supxlabel(f"{title}; a black mark is a target", fontsize=10)
    for at, axes in enumerate(figure.subplots(1, columns, sharex=True, squeeze=False)[0]):
        _draw_column(axes, bars[at * rows : (at + 1) * rows], form)
        axes.set_ylim(rows - 0.5, -0.5)


def _draw_column(axes: Axes, bars: Sequence[Bar], form: str) -> None:
    labels, values, targets = zip(*bars, strict=True)
    places, colours = range(len(bars)), [MISSED if bar.value > bar.most else MET for bar in bars]
    axes.barh(places, values, color=colours, tick_label=labels)
    axes.plot(targets, places, "k|", markersize=12)
    beside = axes.secondary_yaxis("right")
    beside.set_yticks(places, [bar.text(form) for bar in bars])
    for each in (axes, beside):
        each.tick_params(labelsize=9, left=False, right=False)
        each.spines[:].set_visible(False)
