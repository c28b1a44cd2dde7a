"""Finds a table's separator and its header, which may be of no row, one or several."""

import csv
import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import islice, zip_longest
from typing import NamedTuple

from drar.formats.text import Text
from drar_documents.imports.files import FileError
from drar_documents.imports.mapping import LAST_HEADER_ROW

_SEPARATORS = ",;\t|"
_DECLARED_SEPARATOR = re.compile(r'"?sep=(.)"?[,;\s]*', re.IGNORECASE)
_VALUE = re.compile(r"\s*(\d\d?:\d\d|\d+[-/.]\d+[-/.]\d+|\d\d?[A-Za-z]{3}\d\d)")
_UNIT = re.compile(r"\W*(utc|gmt|z|local|lt|min(ute)?s?|h|hrs|hours|h?h\W?mm)?\W*", re.I)

_Lines = dict[int, list[str]]


class Header(NamedTuple):
    separator: str
    rows: list[int]
    names: list[str]
    """Those of several rows are joined. With no row they are blank."""
    aliases: list[str]
    """What else a column may be called: its lowest header, or with none, its first value."""
    width: int
    """Of the widest early row."""


Score = Callable[[Header], int]
"""How many fields a header names."""


def guessed_header(text: Text, score: Score, known: Score) -> Header:
    """The early row or pair of rows that names the most fields.

    `known` counts only those that the user didn't have to name.
    """
    early = _early_lines(text)
    best = _best(_blocks(early, 1), score)
    lines, [row] = early[best.separator], best.rows
    below = lines.get(row + 1, [])
    # A value such as Cancelled or Mon may be a header too, and a header may have a date beside it.
    if known(best) < 3 and _signs_of_values(best.names, below) >= max(known(best), 1):
        return _header(best.separator, lines, [])
    if any(map(str.isalpha, "".join(below))) and all(map(_UNIT.fullmatch, below)):
        return _header(best.separator, lines, [row, row + 1])
    # A title has one cell, and would change the header under it.
    pairs = (
        pair
        for pair in _blocks({best.separator: lines}, 2)
        if all(
            sum(map(bool, lines[n])) > 1 and not any(map(_VALUE.match, lines[n])) for n in pair.rows
        )
    )
    return max([best, *pairs], key=score)


def header_at(text: Text, rows: Sequence[int], score: Score, sought: int = 0) -> Header:
    """Unless it names the `sought` fields, it may have moved, as when a title is added."""
    early, rows = _early_lines(text), sorted(set(rows))
    best = _best((_header(mark, lines, rows) for mark, lines in early.items()), score)
    if not rows or score(best) >= sought:
        return best
    return max([best, *_blocks(early, len(rows))], key=score)


def _best(headers: Iterator[Header], score: Score) -> Header:
    # A spreadsheet pads a title with empty cells, to the width of the header.
    return max(headers, key=lambda one: (score(one), sum(map(bool, one.aliases))))


def _blocks(early: dict[str, _Lines], height: int) -> Iterator[Header]:
    for top in range(1, LAST_HEADER_ROW + 1):
        rows = list(range(top, top + height))
        for separator, lines in early.items():
            if all(row in lines for row in rows):
                yield _header(separator, lines, rows)


def _header(separator: str, lines: _Lines, rows: list[int]) -> Header:
    width = max(map(len, lines.values()), default=0)
    if not rows:
        widest = max(lines.values(), key=lambda cells: sum(map(bool, cells)), default=[])
        return Header(separator, rows, [""] * width, widest, width)
    stacks = list(zip_longest(*(lines.get(row, []) for row in rows), fillvalue=""))
    if len(rows) == 1:
        return Header(separator, rows, lines.get(rows[0], []), lines.get(rows[0], []), width)
    repeats = Counter(stack[-1].strip() for stack in stacks)
    names, groups = [], [""] * (len(rows) - 1)
    for *uppers, lowest in ([cell.strip() for cell in stack] for stack in stacks):
        groups = [upper or group for upper, group in zip(uppers, groups, strict=True)]
        # A group's name stands over its first column, and is needed by those that repeat.
        parts = groups if lowest and repeats[lowest] > 1 else uppers
        names.append(" ".join(dict.fromkeys(filter(None, [*parts, lowest]))))
    lowest_words = (
        next((c for c in stack[::-1] if not _UNIT.fullmatch(c)), "") for stack in stacks
    )
    return Header(separator, rows, names, list(lowest_words), width)


def _signs_of_values(cells: list[str], below: list[str]) -> int:
    def shapes(row: list[str]) -> list[str]:
        return [re.sub(r"\d+", "9", re.sub(r"[^\W\d]+", "A", cell)) for cell in row]

    is_like_next = shapes(cells) == shapes(below) and "9" in "".join(shapes(cells))
    return 2 * is_like_next + sum(1 for cell in cells if _VALUE.match(cell))


def _early_lines(text: Text) -> dict[str, _Lines]:
    """Under each separator, the cells of the rows that aren't blank."""
    lines = list(islice(text.lines(), LAST_HEADER_ROW))
    if lines and lines[0].lstrip().startswith(("{", "<")):
        raise FileError(
            f"{text.name}: holds JSON or markup. Save it as CSV or as an .xlsx workbook"
        )
    declared = _DECLARED_SEPARATOR.fullmatch(lines[0].rstrip("\n")) if lines else None
    early = {
        separator: {
            row: cells
            for row, line in enumerate(lines, start=1)
            if (cells := split(line, separator))
        }
        for separator in (declared[1] if declared else "," if text.sheet else _SEPARATORS)
    }
    if not any(early.values()):
        raise FileError(f"{text.name}: has no header row in its first {len(lines)} lines")
    return early


def split(line: str, separator: str) -> list[str]:
    try:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    except (csv.Error, ValueError):
        return []
    return cells if any(cell.strip() for cell in cells) else []
