"""Text as people really save it: any usual encoding, line end, delimiter and decimal mark."""

from __future__ import annotations

import codecs
import csv
import math
import re
from collections import Counter
from pathlib import Path
from typing import NamedTuple
from unicodedata import normalize

from myoexo.errors import InputError

LONGEST_LINE = 100_000
MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
DELIMITERS = ("\t", ";", "|", ",", " ")
MISSING = frozenset(("", "na", "n/a", "#n/a", "null", "none", "-"))
GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}(\1\d{3})*([.,]\d+)?")


def decode(content: bytes, whole: bool = True) -> str:
    encoding = next((name for mark, name in MARKS.items() if content.startswith(mark)), "")
    head = content[:512]
    if not encoding and max(head[::2].count(0), head[1::2].count(0)) > len(head) / 3:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        text = codecs.getincrementaldecoder(encoding or "utf-8")().decode(content, whole)
    except UnicodeDecodeError:
        text = content.decode(encoding or "cp1252", errors="replace")
    start = text[:1024].rstrip("\0\x1a")
    if sum(char < " " and char not in "\t\r\n\f" for char in start) > len(start) / 50:
        raise InputError("it is in no format that myoexo reads. docs/recordings.md lists them.")
    return text.replace("\ufeff", "").replace("\u00a0", " ").rstrip("\0\x1a")


def first_lines(text: str, count: int) -> list[str]:
    return [line for line in _split(text) if line.strip()][:count]


def read_lines(path: Path) -> list[str]:
    with path.open("rb") as file:
        _split(decode(file.read(4 * LONGEST_LINE + 8), whole=False))  # Refuses a huge line at once.
    return _split(decode(path.read_bytes()))


def _split(text: str) -> list[str]:
    lines = re.sub(r"\r+\n|\r", "\n", text).split("\n") if "\r" in text else text.split("\n")
    if max(map(len, lines)) > LONGEST_LINE:
        number = next(at for at, line in enumerate(lines, 1) if len(line) > LONGEST_LINE)
        raise InputError(f"line {number} is longer than the limit of {LONGEST_LINE} characters.")
    return lines


class Dialect(NamedTuple):
    delimiter: str = ","
    decimal: str = "."

    def cells(self, line: str) -> list[str]:
        if self.delimiter == " ":
            line = line.strip()
            if '"' not in line:
                return line.split()
        if '"' in line:
            row = next(csv.reader([line], delimiter=self.delimiter, skipinitialspace=True))
        else:
            row = line.split(self.delimiter)
        return [cell.strip() for cell in row]

    def number(self, cell: str) -> float | None:
        """NaN for a missing value, and None for text."""
        if cell.lower() in MISSING:
            return math.nan
        cell = re.sub(r"(?<=\d)[ '’](?=\d{3})", "", normalize("NFKC", cell).replace("−", "-"))
        grouped = GROUPED.fullmatch(cell)
        if grouped and grouped[1] != self.decimal:
            cell = cell.replace(grouped[1], "")
        try:
            return float(cell.replace(self.decimal, ".").replace("_", "?"))
        except ValueError:
            return None

    def numbers_in(self, line: str) -> int:
        return sum(bool(cell) and self.number(cell) is not None for cell in self.cells(line))


def sniff(lines: list[str]) -> Dialect:
    """The dialect in which the most of these lines' cells are numbers."""

    def merit(dialect: Dialect) -> tuple[float, bool]:
        rows = [dialect.cells(line) for line in lines]
        filled = sum(bool(cell) for row in rows for cell in row)
        width = Counter(map(len, rows)).most_common(1)[0][0]
        return round(sum(map(dialect.numbers_in, lines)) / max(filled, 1), 1), width > 1

    dialect = max((Dialect(each, mark) for each in DELIMITERS for mark in ".,"), key=merit)
    # `1,234` reads either way, so the decimal mark is the one in cells that cannot be grouping.
    cells = [cell for line in lines for cell in dialect.cells(line)]
    marks = Counter(
        match[1]
        for cell in cells
        if (match := re.fullmatch(r"[-+−]?[\d.,]*([.,])\d+([eE].*)?", cell))
        and not ((grouped := GROUPED.fullmatch(cell)) and not grouped[3])
    )
    usual = "," if dialect.delimiter == ";" and any("," in cell for cell in cells) else "."
    return dialect._replace(decimal=marks.most_common(1)[0][0] if marks else usual)
