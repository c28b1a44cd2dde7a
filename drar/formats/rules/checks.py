"""The table of the kinds of check: where each is done, how long it takes, and how often."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Container, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import timedelta
from functools import partial

from drar.formats.faults import CellError
from drar.formats.options import ReadOptions
from drar.formats.tables.account import Account, NoRecordError
from drar.formats.tables.columns import header_key
from drar.formats.tables.counter_names import check_key
from drar.formats.tables.header_names import CHECK_NAMES
from drar.formats.tables.opening import ReadLog, TableKind, open_tables
from drar.formats.tables.row import Row
from drar.formats.tables.showing import in_hours, restate
from drar.formats.tables.table import Table
from drar.formats.text import Source, read_texts
from drar.formats.values import codes
from drar.formats.values.amounts import Amounts, unit_in_header
from drar.formats.values.durations import parse_duration, unit_named_by
from drar.places.airports import airport_key
from drar.wording.phrases import listed
from drar_documents.errors import quoted
from drar_documents.imports.files import FileError
from drar_documents.imports.readings import FileReading
from drar_documents.request.limits import WEEK_MINUTES

# Each column's field in the request, and the unit of a bare number.
_INTERVALS = {
    "every_days": ("every_minutes", "days"),
    "every_weeks": ("every_minutes", "weeks"),
    "every_months": ("every_minutes", "months"),
    "every_years": ("every_minutes", "years"),
    "every_calendar_hours": ("every_minutes", "hours"),
    "every_minutes": ("every_minutes", "minutes"),
    "every_hours": ("every_block_minutes", "hours"),
    "every_block_minutes": ("every_block_minutes", "minutes"),
    "every_cycles": ("every_cycles", "cycles"),
}
_RESERVES = {
    "reserve_days": ("reserve_minutes", "days"),
    "reserve_hours": ("reserve_block_minutes", "hours"),
    "reserve_cycles": ("reserve_cycles", "cycles"),
}
_COUNTS = _INTERVALS | _RESERVES
_NEEDED_COLUMNS = {
    "check (such as check or name)": {"check"},
    "bases (such as bases or station)": {"bases"},
    "duration (such as duration or ground_time)": {"duration"},
    "every_days, every_hours or every_cycles (such as interval_FH)": _INTERVALS.keys(),
}
_TOPICS = {
    r"reserves?": [],
    r"includ\w*": ["includes"],
    r"weeks?": ["every_weeks"],
    r"months?": ["every_months"],
    r"days?|calendar": ["every_days", "every_calendar_hours", "every_minutes"],
    r"cycles?|fc|landings": ["every_cycles"],
    r"fh|interval|limit|every": ["every_hours", "every_block_minutes"],
    r"capacity|bays?|slots?|max\w*": ["capacity"],
    r"fleets?|types?|aircraft": ["fleet"],
}
_CHECKS = TableKind("checks", CHECK_NAMES, _NEEDED_COLUMNS, lambda _: _TOPICS)
_CAPACITY_AT = re.compile(r"([A-Z][A-Z0-9]{2,3}) ?[:=( ] ?(\d{1,6})\)?[ ,;/|]*")


@dataclass(eq=False)
class CheckKind:
    """The rows of one check for one fleet, or one list of fleets."""

    row: Row
    name: str
    fleets: frozenset[str]
    """Empty for any."""
    figures: dict[str, float] = field(default_factory=dict)
    """The duration and the intervals, by their fields in the request."""
    reserve: dict[str, float] = field(default_factory=dict)
    includes: dict[str, Row] = field(default_factory=dict)
    """The names of checks, each with the row that gives it."""
    bases: dict[str, int | None] = field(default_factory=dict)
    """Each with its capacity, if it has a limit."""


def read_checks(path: Source, options: ReadOptions, log: ReadLog) -> list[CheckKind]:
    """A check may have a row for each base. Raises `FileError`."""
    kinds: dict[tuple[str, frozenset[str]], CheckKind] = {}
    names: dict[str, str] = {}
    rows: list[tuple[CheckKind, Row]] = []

    def read(cells: _CheckCells, row: Row) -> None:
        if row.is_remark():
            raise NoRecordError("not a check")
        name = row.require("check", codes.code)
        name = names.setdefault(check_key(name), name)
        fleets = row.read("fleet", _fleets)
        cells.add(row, kind := kinds.setdefault((name, fleets), CheckKind(row, name, fleets)))
        rows.append((kind, row))

    for table, reading in open_tables(read_texts(path, options), _CHECKS, options, log):
        account = Account(table, reading, "check")
        account.records(partial(read, _CheckCells(table, reading)))
        log.warnings += account.warnings()
    if not kinds:
        raise FileError(f"{path}: holds no check")
    for kind in kinds.values():
        if "duration_minutes" not in kind.figures:
            raise kind.row.fault(f"check {kind.name} has no duration", "duration")
        if len(kind.figures) == 1:
            raise kind.row.fault(f"check {kind.name} has no interval in days, hours or cycles")
    _nest(every := list(kinds.values()), rows)
    return every


def check_names(text: str, keys: Container[str]) -> list[str]:
    """Of a list in one cell. What is one of the known `keys` as a whole is not split."""
    if check_key(text) in keys:
        return [text]
    names = []
    for part in filter(None, map(str.strip, re.split(r"[,;/|+&\n]", text))):
        words = part.split()
        is_list = check_key(part) not in keys and all(check_key(word) in keys for word in words)
        names += words if is_list else [part]
    return names


def known_checks(text: str, kinds: Sequence[CheckKind]) -> list[str]:
    """The names in a cell, as the table of checks has them. Raises `CellError`."""
    known = {check_key(kind.name): kind.name for kind in kinds}
    keys = {check_key(name): name for name in check_names(text, known)}
    if unknown := [quoted(name) for key, name in keys.items() if key not in known]:
        advice = f"The checks are {listed(known.values())}" if known else "Give it with --checks"
        raise CellError(f"no check is named {listed(unknown, 3)}. {advice}")
    return [known[key] for key in keys]


def _nest(kinds: Sequence[CheckKind], rows: Sequence[tuple[CheckKind, Row]]) -> None:
    """A check may include one of a later row, but never itself."""
    inner: dict[str, set[str]] = defaultdict(set)
    for kind, row in (pair for pair in rows if pair[1].get("includes")):
        try:
            for name in row.read("includes", partial(known_checks, kinds=kinds)):
                kind.includes.setdefault(name, row)
            inner[kind.name].update(kind.includes)
            if kind.name in all_included(kind.name, inner):
                raise CellError(f"check {kind.name} would include itself", "includes")
        except CellError as error:
            raise FileError(row.cell_message(error)) from None


def all_included(check: str, includes: Mapping[str, Collection[str]]) -> set[str]:
    """Also those that the included checks include."""
    found = set(includes.get(check, ()))
    while more := {inner for name in found for inner in includes.get(name, ())} - found:
        found |= more
    return found


class WorkLength:
    """Reads the `duration` of checks or tasks, whose header may give the unit."""

    def __init__(self, table: Table, reading: FileReading) -> None:
        self._unit = unit_named_by(header_key(table.header.get("duration")))
        restate(reading, "duration", lambda text: f"{self.minutes(text):g} minutes")

    def minutes(self, text: str) -> float:
        if (minutes := parse_duration(text, self._unit) / timedelta(minutes=1)) > WEEK_MINUTES:
            raise CellError("over a week; give such long work as a slot, with --maintenance")
        return minutes


class _CheckCells:
    def __init__(self, table: Table, reading: FileReading) -> None:
        self._amounts = Amounts(text for name in _COUNTS for text in table.values_of(name))
        self._figures: dict[str, tuple[str, Callable[[str], float]]] = {
            column: (
                figure,
                partial(self._interval, unit_in_header(table.header.get(column), unit)),
            )
            for column, (figure, unit) in _COUNTS.items()
        }
        self._figures["duration"] = "duration_minutes", WorkLength(table, reading).minutes
        for column in _COUNTS:
            restate(reading, column, partial(self._explain, column))
        restate(reading, "bases", lambda text: ", ".join(codes.airports(text)))

    def add(self, row: Row, kind: CheckKind) -> None:
        given = (
            (row.read(column, parse), figure, column)
            for column, (figure, parse) in self._figures.items()
            if row.get(column)
        )
        # Of weeks and months, the first to end counts. Systems that can't leave a number blank
        # write 0 for no limit.
        least = {one[1]: one for one in sorted(given, reverse=True) if one[0]}
        for value, figure, column in least.values():
            figures = kind.reserve if column in _RESERVES else kind.figures
            if figures.setdefault(figure.removeprefix("reserve_"), value) != value:
                raise CellError(
                    f"row {kind.row.number} gives another value for the same check and fleet. "
                    "Keep one",
                    column,
                )
        bases = row.require("bases", codes.airports)
        for base, most in row.read("capacity", partial(self._capacities, bases)).items():
            same = next((b for b in kind.bases if airport_key(b) == airport_key(base)), base)
            if kind.bases.setdefault(same, most) != most:
                raise CellError(f"{base} has another capacity above. Keep one", "capacity")

    def _interval(self, unit: str, text: str) -> float:
        amounts = self._amounts
        value = amounts.count(text) if unit == "cycles" else amounts.minutes(text, unit)
        if value < 0:
            raise CellError("an interval or a reserve can't be negative")
        return value

    def _capacities(self, bases: list[str], text: str) -> dict[str, int | None]:
        """One number for each of the bases, or a list such as ATL:4 MCO:2."""
        if not text:
            return dict.fromkeys(bases)
        if text[0].isdigit():
            return dict.fromkeys(bases, self._amounts.count(text))
        if _CAPACITY_AT.sub("", text.upper()):
            raise CellError("not a capacity; write 4, or ATL:4 MCO:2")
        given = {airport_key(base): int(most) for base, most in _CAPACITY_AT.findall(text.upper())}
        if given.keys() - set(map(airport_key, bases)):
            raise CellError("names an airport that is not among the row's bases")
        return {base: given.get(airport_key(base)) for base in bases}

    def _explain(self, column: str, text: str) -> str:
        figure, parse = self._figures[column]
        if not (value := parse(text)):
            return "no reserve" if column in _RESERVES else "no limit"
        return {
            "minutes": f"{value / (24 * 60):g} days",
            "block_minutes": in_hours(value),
            "cycles": f"{value} cycles",
        }[figure.partition("_")[2]]


def _fleets(text: str) -> frozenset[str]:
    """The whole cell counts too, as one fleet may be named 319/320."""
    if (whole := codes.code(text)) in codes.ANY_FLEET:
        return frozenset()
    return frozenset({whole, *map(codes.code, re.split(r"[,;/|]", whole))}) - {""}
