"""Print the tables."""

from __future__ import annotations

from collections.abc import Iterable

from rich import box
from rich.console import Console
from rich.table import Table as RichTable
from rich.text import Text

from myoexo.evaluation.tables import Table

STYLES = {"": "", "total": "bold", "baseline": "dim"}
UNWRAPPED = 500


def print_tables(tables: Iterable[Table]) -> None:
    console = Console()
    if not console.is_terminal:
        console.width = UNWRAPPED
    for table in tables:
        drawn = RichTable(
            box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 0, 0, 1)
        )
        for index, title in enumerate(table.columns):
            if index < table.text_columns:
                drawn.add_column(title, overflow="fold")
            else:
                drawn.add_column(title, justify="right", no_wrap=True)
        for row in table.rows:
            drawn.add_row(*map(Text, row.cells), style=STYLES[row.style])
        console.print(Text(table.title, "bold"), drawn)
        if table.note:
            console.print(Text(table.note, "dim"))
        console.print()
