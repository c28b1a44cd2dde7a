"""Tables in which the rows that share a name are flights taken in turn: duties and itineraries."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from itertools import pairwise
from typing import TypeVar

from drar.formats.faults import CellError, Tally, stop_for_bad_rows
from drar.formats.options import ReadOptions
from drar.formats.rules.named_flights import FlightFinder, Found
from drar.formats.rules.prices import Prices, amounts_in
from drar.formats.tables.account import Account
from drar.formats.tables.declared import open_declared
from drar.formats.tables.opening import ReadLog
from drar.formats.tables.row import Row
from drar.formats.tables.table import Table
from drar.formats.tables.times import TableTimes
from drar.formats.text import Source
from drar.formats.values import codes
from drar.formats.values.amounts import Amounts
from drar.tails.leg import Leg
from drar_documents.errors import quoted
from drar_documents.imports.readings import FileReading, Role, take_back

_Value = TypeVar("_Value")
_MOST_SKIPPED_SHOWN = 5


@dataclass(frozen=True, slots=True)
class Sheet:
    """What the rows of one table share."""

    reading: FileReading
    times: TableTimes
    amounts: Amounts
    left_out: Tally


@dataclass(frozen=True, slots=True)
class Entry:
    row: Row
    sheet: Sheet
    day: date
    found: Found


class GroupError(Exception):
    """A fault that only a row's fellows show, or that spoils them all."""

    def __init__(self, entry: Entry, reason: str, field: str = "") -> None:
        super().__init__(entry.row.cell_message(CellError(reason, field)))


class UnusedGroupError(Exception):
    """Sound rows that are not for this request. Its text is the reason."""


@dataclass(frozen=True, slots=True)
class Group:
    """The rows of one name, of which some flight is in the request."""

    name: str
    entries: list[Entry]
    flights: list[tuple[Entry, Leg]]
    """Each that the schedule has, once, in order of departure."""

    def value(self, field: str, read: Callable[[Entry], _Value]) -> _Value | None:
        """What any of the rows may give, and no two may disagree on. Raises `GroupError`."""
        first: tuple[Entry, _Value] | None = None
        for entry in (one for one in self.entries if one.row.get(field)):
            try:
                value = read(entry)
            except CellError as error:
                raise GroupError(entry, error.reason, field) from None
            first = first or (entry, value)
            if value != first[1]:
                row = first[0].row
                said = f"row {row.number} gives {quoted(row.get(field))} for {quoted(self.name)}"
                raise GroupError(entry, f"{said}. Keep one", field)
        return first[1] if first else None

    def price(self, field: str, prices: Prices) -> float | None:
        def read(entry: Entry) -> float | None:
            counts = prices.counts(entry.row.source, field)
            return prices.money(entry.row, field, entry.sheet.amounts) if counts else None

        return self.value(field, read)

    def entry_with(self, field: str) -> Entry:
        return next(entry for entry in self.entries if entry.row.get(field))

    def unknown(self) -> list[Entry]:
        """The rows whose flights the schedule doesn't have, so that their times are not known."""
        return [entry for entry in self.entries if not entry.found.leg]


@dataclass(frozen=True)
class SequenceReader:
    finder: FlightFinder
    options: ReadOptions
    log: ReadLog
    skip_bad_rows: bool

    def read(
        self, role: Role, noun: str, source: Source, build: Callable[[Group], _Value]
    ) -> list[_Value]:
        """`noun` is the field that names a group. Raises `FileError`.

        `build` may raise `GroupError` or `UnusedGroupError`.
        """
        named: dict[str, list[Entry]] = defaultdict(list)
        faults: list[tuple[str | None, str]] = []
        sheets = [
            self._read_rows(table, reading, noun, named, faults)
            for table, reading in open_declared(role, source, self.options, self.log)
        ]
        spoilt, messages = {key for key, _ in faults}, [message for _, message in faults]
        faulty, built = f"a row of the {noun} is faulty", []
        for key, entries in named.items():
            try:
                if not any(entry.found.id for entry in entries):
                    _count_out_unflown(entries)
                elif key in spoilt:
                    _leave_out(entries, faulty)
                else:
                    group = _group(entries, noun)
                    built.append(build(group))
                    _count_out_unflown(entries)
            except UnusedGroupError as why:
                _leave_out(entries, str(why))
            except GroupError as error:
                messages.append(str(error))
                _leave_out(entries, faulty)
        if not self.skip_bad_rows:
            stop_for_bad_rows(messages)
        for sheet in sheets:
            self.log.warnings.extend(sheet.left_out.warnings() + sheet.times.warnings())
        self.log.warnings.extend(messages[len(faults) :][:_MOST_SKIPPED_SHOWN])
        if not built:
            self.log.warnings.append(f"{source}: no {noun} applies to this schedule")
        return built

    def _read_rows(
        self,
        table: Table,
        reading: FileReading,
        noun: str,
        named: dict[str, list[Entry]],
        faults: list[tuple[str | None, str]],
    ) -> Sheet:
        left_out = Tally(reading.name, "left out", reading.role)
        sheet = Sheet(
            reading, TableTimes(table, self.options), amounts_in(table, reading), left_out
        )

        def add(row: Row) -> None:
            day = sheet.times.day(row, "date")
            entry = Entry(row, sheet, day, self.finder.find(row, day))
            named[row.require(noun, codes.code)].append(entry)

        def note(row: Row, error: CellError) -> None:
            key = None
            with suppress(CellError):
                key = row.read(noun, codes.code)
            faults.append((key, row.cell_message(error)))

        account = Account(table, reading, "flight", role=reading.role)
        account.records(add, on_fault=note)
        self.log.warnings.extend(account.warnings())
        return sheet


def connects(inbound: Leg, outbound: Leg) -> bool:
    return inbound.destination == outbound.origin and inbound.arrival <= outbound.departure


def _group(entries: list[Entry], noun: str) -> Group:
    first_rows = {entry.found.leg: entry for entry in reversed(entries)}
    flights = [(entry, leg) for leg, entry in first_rows.items() if leg]
    flights.sort(key=lambda pair: (pair[1].departure, pair[0].row.number))
    group = Group(entries[0].row.read(noun, codes.name), entries, flights)
    for (before, inbound), (entry, outbound) in pairwise(flights):
        if connects(inbound, outbound) or not (before.found.id or entry.found.id):
            continue
        what = f"{noun} {quoted(group.name)} takes {outbound.label()}"
        other = f"{inbound.label()} of row {before.row.number}"
        if outbound.departure < inbound.arrival:
            raise GroupError(entry, f"{what}, which leaves before {other} lands", "number")
        # A flight that the schedule lacks may be what joins them.
        if not any(before.day <= one.day <= entry.day for one in group.unknown()):
            advice = f"Add the flight between them, or split the {noun}"
            raise GroupError(entry, f"{what}, but {other} lands elsewhere. {advice}", "number")
    return group


def _count_out_unflown(entries: Sequence[Entry]) -> None:
    seen = set()
    for entry in entries:
        if not entry.found.id or entry.found.id in seen:
            take_back(entry.sheet.reading, entry.found.why_not or "the flight is listed again")
        seen.add(entry.found.id)


def _leave_out(entries: Sequence[Entry], reason: str) -> None:
    for entry in entries:
        take_back(entry.sheet.reading, reason)
        entry.sheet.left_out.add(reason, entry.row.place())
