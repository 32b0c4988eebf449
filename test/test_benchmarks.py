"""The manual's figures are those that the benchmark wrote."""

import re

import pytest
from PIL import Image

from benchmarks import PARTS, manual
from benchmarks.bars import Bar, draw_bars
from benchmarks.table import Grid, Plot, at_least, at_most
from benchmarks.timing import run_of
from myoexo.errors import InputError

BLOCK = "<!-- written by: python -m benchmarks --write {} -->\n{}<!-- end -->\n"
FIGURE = re.compile(r"(?<![\d.])\d+(?:\.\d+)?(?:°|×| %| ms| of \d+)")


def test_every_part_has_written_one_block_of_the_manual():
    written = [block[1] for _, block in manual.blocks() if "|---|" in block[2]]
    assert sorted(written) == sorted(PARTS)


def test_the_readmes_figures_are_in_those_blocks():
    readme = (manual.DOCS.parent / "README.md").read_text("utf-8")
    told = FIGURE.findall(readme.partition("## Figures")[2].partition("\n## ")[0])
    measured = {each for _, block in manual.blocks() for each in FIGURE.findall(block[2])}
    assert len(told) > 10
    assert set(told) <= measured


def test_writing_replaces_one_block_and_marks_what_was_missed(tmp_path):
    page, other = tmp_path / "page.md", BLOCK.format("other", "kept\n")
    page.write_text("Before.\n" + BLOCK.format("part", "stale\n") + other)
    bars = [Bar("quick", 1.0, 2.0), Bar("slow", 3.0, 2.0), Bar("free", 9.0)]
    results = [
        at_most("Error", 8.24, 8, "{:.1f}°"),
        at_least("Speed", 60.2, 35, "{:.0f}× the peer's", "15 µs"),
        Grid(("a", "b"), [("1", "")]),
        Plot("Bars", lambda figure: draw_bars(figure, bars, "ms", "{:.0f}", columns=2)),
    ]
    manual.write("part", results, tmp_path)
    text = page.read_text("utf-8")
    assert (text.startswith("Before.\n"), text.endswith(other), "stale" in text) == (1, 1, 0)
    assert "| Error | 8.2° | ≤ 8°, **missed** |\n| Speed | 60× the peer's (15 µs) | ≥ 35× |" in text
    assert "\n\n| a | b |\n|---|---|\n| 1 | |\n\n![Bars](images/part.png)\n\n" in text
    assert len(Image.open(tmp_path / "images/part.png").getcolors(1 << 20)) > 10
    with pytest.raises(InputError, match="one block for absent, and has 0"):
        manual.write("absent", results, tmp_path)


def test_a_latency_longer_than_the_period_is_charged_to_its_own_message():
    sent = [(at, at / 100, at / 1000) for at in range(100)]
    heard = [(at, at / 100 + 0.025, at / 2000) for at in range(100)]
    run = run_of(sent, heard, lambda at: 4)
    assert run["latency_s"] == pytest.approx([0.025] * 100)
    assert run["cpu"] == pytest.approx(0.15)
    with pytest.raises(RuntimeError, match="not those that were sent"):
        run_of(sent, heard[::2], lambda at: 4)
