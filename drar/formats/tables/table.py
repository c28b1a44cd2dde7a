"""The one reader of delimited text: the rows under a header, and their cleaned cells."""

import csv
import re
from collections import Counter
from collections.abc import Callable, Collection, Container, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from itertools import islice
from operator import itemgetter
from typing import NamedTuple

from drar.formats.tables.cells import Spoilt, plain, without_dummy_dates
from drar.formats.tables.fields import plain_field
from drar.formats.tables.headers import split
from drar.formats.tables.row import Row
from drar.formats.text import Text
from drar.formats.values.units import spelt_out
from drar.wording.phrases import listed
from drar_documents.errors import quoted
from drar_documents.imports.files import FileError
from drar_documents.imports.mapping import Column, Layout

_ROWS_AT_ONCE = 500
_LENGTH_FIELDS = re.compile("minutes|hours|days_|_days|delay|duration")
_WINDOWS = ("earlier", "later", "window")


class Choice(NamedTuple):
    """What a flag or a partial layout says of one column."""

    said: str
    """For a warning that it had no effect."""
    column: Column


@dataclass
class Table:
    """Delimited text under a header. `tables.opening` settles its columns."""

    text: Text
    separator: str
    header_rows: list[int]
    headers: list[str]
    """Those of several rows are joined. With no header row they are blank."""
    layout: Layout
    """With a column for each header. The readers go by it, and enter what they have to guess."""
    statuses: dict[str, str] = field(default_factory=dict)
    """What the layout says of each value in the status column."""
    columns: dict[str, int] = field(default_factory=dict)
    doubts: dict[int, str] = field(default_factory=dict)
    """By column: how its values belie its header."""
    ignored: set[int] = field(default_factory=set)
    candidates: set[int] = field(default_factory=set)
    """The columns that may become fields. Others are counted only if their values are asked for."""
    aliases: list[str] = field(default_factory=list)
    """As in `Header`."""
    choices: dict[int, Choice] = field(default_factory=dict)
    """By column: the flag or the correction that speaks of it."""
    is_taken_as_local: bool = False
    """Some time had no clock, and was read as local."""
    _partly_counted: set[int] = field(default_factory=set)
    _values: dict[int, Counter[str]] = field(default_factory=dict)
    _clock_times: dict[int, dict[str, str]] = field(default_factory=dict)
    """By column, for the values that have a dummy date."""
    _spellings: dict[int, Callable[[str], str]] = field(default_factory=dict)

    @property
    def header_row(self) -> int:
        return max(self.header_rows, default=0)

    @property
    def header(self) -> Row:
        """The header as a row, for messages about whole columns."""
        names = {field: self.name_of(index) for field, index in self.columns.items()}
        return Row(self.text.name, self.header_row or 1, names, names)

    def name_of(self, index: int) -> str:
        return self.headers[index].strip() or f"(column {index + 1})"

    def choice_of(self, index: int) -> str:
        """How a flag names the column: by its header, or its place if that won't do."""
        name = self.headers[index].strip()
        if name and sum(name.casefold() == one.strip().casefold() for one in self.headers) == 1:
            return name
        return f"{'' if self.layout.role == 'schedule' else self.layout.role}#{index + 1}"

    def column(self, field: str) -> Column:
        """The layout's entry for a field. A blank one if the table lacks it."""
        index = self.columns.get(field)
        return Column(position=1) if index is None else self.layout.columns[index]

    def values(self, index: int) -> Counter[str]:
        """How often the column has each value, first seen first. Blanks and errors don't count."""
        if index not in self._values:
            if self.sample(index) and index in self._partly_counted:
                self._cells = self._counted(range(len(self.headers)))
            found: Counter[str] = Counter()
            for cell, count in self._cells[index].items():
                if (value := plain(cell)) and not isinstance(value, Spoilt):
                    found[value] += count
            clock_times = self._clock_times[index] = without_dummy_dates(found)
            for text, clock in clock_times.items():
                found[clock] += found.pop(text)
            self._values[index] = found
        return self._values[index]

    def sample(self, index: int) -> str:
        """The column's first value. Empty if it has none."""
        return next(filter(None, map(plain, self._cells[index])), "")

    def value(self, index: int, cell: str) -> str:
        """What a cell of the column reads as."""
        self.values(index)
        value = plain(cell)
        value = self._clock_times[index].get(value, value)
        return self._spellings[index](value) if index in self._spellings else value

    def spell_out_units(self) -> None:
        """Has the layout's unit written into each bare number, so that no reader guesses it."""
        for name, index in self.columns.items():
            if not (unit := self.layout.columns[index].unit):
                continue
            if not _LENGTH_FIELDS.search(plain_field(name)):
                raise self.header.fault(f"the {name} can't have the unit {unit}", name)
            # The readers of flights go by the layout themselves, which is quicker.
            if self.layout.role not in ("schedule", "history") or name.startswith(_WINDOWS):
                in_minutes = name.endswith("minutes")
                self._spellings[index] = partial(spelt_out, unit=unit, in_minutes=in_minutes)

    def as_written(self, index: int) -> Counter[str]:
        """The cells of a column that has a field."""
        return self._cells[index]

    def marked_rows(self, mark: str) -> list[int]:
        """Those under the header that a workbook has so marked, and that aren't blank."""
        if not (marked := set(self.text.marked_rows.get(mark, ()))):
            return []
        return [n for n, cells in self._all_records() if n in marked and any(cells)]

    def values_of(self, field: str) -> Counter[str]:
        return self.values(self.columns[field]) if field in self.columns else Counter()

    def has_any(self, fields: Collection[str]) -> bool:
        return any(plain_field(field) in fields for field in self.columns)

    def has_blanks(self, field: str) -> bool:
        return self.values_of(field).total() < self._cells[self.columns[field]].total()

    def unread(self) -> list[int]:
        """The columns that have values but no field, unless the user said to ignore them."""
        known = self.ignored | set(self.columns.values())
        return [n for n in range(len(self.headers)) if n not in known and self.sample(n)]

    def lack(self, needed: Mapping[str, Collection[str]]) -> FileError | None:
        """A fault unless each need, given as a phrase for the message, has one of its fields."""
        missing = [need for need, fields in needed.items() if not self.has_any(fields)]
        if not missing:
            return None
        shown = (
            quoted(name)
            if name == self.headers[n].strip()
            else f"{name} ({quoted(self.headers[n].strip() or self.sample(n))})"
            for n, name in enumerate(map(self.choice_of, range(len(self.headers))))
            if self.headers[n].strip() or self.sample(n)
        )
        found = listed(shown, 30) + ", under no header" * (not self.header_rows)
        doubts = "".join(f". {quoted(self.name_of(n))} {why}" for n, why in self.doubts.items())
        return self.header.fault(
            f"no column for {'; '.join(missing)}. The columns are {found}{doubts}. If one of them "
            "holds it, say --column FIELD=HEADER, or give its place, as --column 'FIELD=#4'"
        )

    def rows(self, pass_over: Callable[[str], None] = lambda _: None) -> Iterator[Row]:
        """Each row with a value to read. Of any other that isn't blank, `pass_over` is told why."""
        width = len(self.headers)
        headers = self.header.cells
        repeats = [
            {field: plain(cells[n]) if n < len(cells) else "" for field, n in self.columns.items()}
            for cells in self._header_lines
        ]
        # Nearly every cell repeats an earlier one.
        columns = [(field, index, dict[str, str]()) for field, index in self.columns.items()]
        for number, cells in self._records(pass_over):
            overruns = len(cells) > width and any(cell.strip() for cell in cells[width:])
            if len(cells) < width:
                cells += [""] * (width - len(cells))
            try:
                values = {field: cleaned[cells[index]] for field, index, cleaned in columns}
            except KeyError:
                for name, index, cleaned in columns:
                    if (cell := cells[index]) not in cleaned:
                        cleaned[cell] = self._clean(cell, number, name)
                values = {field: cleaned[cells[index]] for field, index, cleaned in columns}
            if not any(values.values()):
                if any(map(plain, cells)):
                    pass_over("values only in columns that are not used")
            elif values in repeats:
                pass_over("the header again")
            else:
                yield Row(self.text.name, number, headers, values, overruns)

    @cached_property
    def _header_lines(self) -> list[list[str]]:
        """As written, for they come again in files that were joined, and on each printed page."""
        lines = enumerate(islice(self.text.lines(), self.header_row), start=1)
        return [split(line, self.separator) for row, line in lines if row in self.header_rows]

    @cached_property
    def _cells(self) -> list[Counter[str]]:
        return self._counted(self.candidates)

    def _counted(self, wanted: Container[int]) -> list[Counter[str]]:
        """Each column's cells as written, but for notes and repeats of the header.

        One that is not `wanted` is counted only until it shows a value.
        """
        self._partly_counted = set()
        counts: list[Counter[str]] = [Counter() for _ in self.headers]
        width = len(self.headers)
        rows = (
            cells if len(cells) >= width else cells + [""] * width
            for _, cells in self._records()
            if len(cells) - cells.count("") > 1 and cells not in self._header_lines
        )
        while some := list(islice(rows, _ROWS_AT_ONCE)):
            for index, count in enumerate(counts):
                if index not in wanted and any(map(plain, count)):
                    self._partly_counted.add(index)
                else:
                    count.update(map(itemgetter(index), some))
        return counts

    def _records(
        self, pass_over: Callable[[str], None] = lambda _: None
    ) -> Iterator[tuple[int, list[str]]]:
        marked = self.text.marked_rows
        choices = {"hidden": self.layout.hidden_rows, "struck": self.layout.struck_rows}
        skipped = {
            row: mark for mark in choices if choices[mark] == "skip" for row in marked.get(mark, ())
        }
        for row, cells in self._all_records():
            if row not in skipped and not cells[0].startswith("# "):
                yield row, cells
            elif any(cells):
                pass_over(f"{skipped[row]}, and skipped" if row in skipped else "a comment")

    def _all_records(self) -> Iterator[tuple[int, list[str]]]:
        lines = islice(self.text.lines(), self.header_row, None)
        reader = csv.reader(lines, delimiter=self.separator, skipinitialspace=True)
        row = first = self.header_row + 1
        try:
            for cells in reader:
                after = first + reader.line_num
                if after > row + 1 and self._swallowed_rows(cells):
                    raise csv.Error
                if cells:
                    yield row, cells
                row = after
        except csv.Error:
            raise FileError(f"{self.text.name}, row {row}: a quote is never closed") from None

    def _swallowed_rows(self, cells: list[str]) -> bool:
        # A remark may span lines, but one whose lines look like rows comes from a stray quote.
        return any(
            line.count(self.separator) >= max(len(self.headers) - 1, 1)
            for cell in cells
            for line in cell.split("\n")[1:]
        )

    def _clean(self, cell: str, row: int, field: str) -> str:
        value = cell.strip()
        if self.text.encoding is None and not value.replace("\xa0", "").isascii():
            raise replace(self.header, number=row).fault(
                f"{quoted(value)} is not UTF-8, and its meaning depends on the code page. "
                "Name it, as in --encoding cp1252",
                field,
            )
        return self.value(self.columns[field], value)
