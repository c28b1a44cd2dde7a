"""The table of maintenance slots."""

from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime, timedelta

from drar.formats.faults import CellError
from drar.formats.options import ReadOptions
from drar.formats.rules.slot_times import SlotTimes
from drar.formats.tables.account import Account, NoRecordError
from drar.formats.tables.header_names import SLOT_NAMES
from drar.formats.tables.opening import ReadLog, TableKind, open_tables
from drar.formats.tables.row import Row
from drar.formats.tables.showing import restate
from drar.formats.tables.table import Table
from drar.formats.text import Source, read_texts
from drar.formats.values import codes
from drar.formats.values.statuses import Statuses
from drar_documents.imports.files import FileError
from drar_documents.imports.readings import FileReading

_NEEDED_COLUMNS = {
    "aircraft (such as tail or registration)": {"aircraft"},
    "airport (such as airport or station)": {"airport"},
    "start (such as start or start_time)": {"start", "start_date", "date"},
    "end (such as end, end_time or duration)": {"end", "end_date", "duration"},
}
_TOPICS = {"status|state|cancel\\w*": ["status"]}
_SLOTS = TableKind("maintenance", SLOT_NAMES, _NEEDED_COLUMNS, lambda _: _TOPICS)


@dataclass(frozen=True, slots=True)
class Slot:
    """Times are on the airport's clock."""

    row: Row
    reading: FileReading
    tail: str
    fleet: str | None
    airport: str
    start: datetime
    end: datetime
    checks: tuple[str, ...]
    """Its cell as written, if it is filled, and those of the slots that were joined to it."""
    hangar: str


@dataclass(frozen=True, slots=True)
class BadSlot:
    """A row that can't be read, with as much as could be."""

    row: Row
    error: CellError
    tail: str | None
    days: list[date]
    """The dates written for its start and its end."""


@dataclass(frozen=True, slots=True)
class SlotFile:
    name: str
    slots: list[Slot]
    bad_rows: list[BadSlot]
    warnings: list[str]


def read_slots(path: Source, options: ReadOptions, log: ReadLog) -> SlotFile:
    """Every slot in the file, whatever its day and tail. Raises `FileError`."""
    file = SlotFile(str(path), [], [], [])
    for table, reading in open_tables(read_texts(path, options), _SLOTS, options, log):
        _read_table(file, table, reading, options)
    return file


def _read_table(file: SlotFile, table: Table, reading: FileReading, options: ReadOptions) -> None:
    times = SlotTimes(table, options)
    restate(reading, "duration", times.explain_duration)
    statuses = Statuses(table.text.name, table.statuses, reading.role)

    def slot(row: Row) -> Slot:
        if statuses.read(row.get("status"), row.place()) == "cancelled":
            raise NoRecordError("the slot is cancelled")
        tail = row.require("aircraft", codes.tail)
        (day, starts), ends = times.written_start(row), times.written_end(row)
        if tail is None:
            raise CellError("no tail", "aircraft")
        airport = row.require("airport", codes.airport)
        start, end = times.moments(row, airport, day, starts, ends)
        fleet, hangar = row.read("fleet", codes.fleet), row.get("hangar")
        with suppress(CellError):  # What is no name is no known hangar, and is warned of as such.
            hangar = codes.name(hangar)
        checks = (row.get("check"),) if row.get("check") else ()
        return Slot(row, reading, tail, fleet, airport, start, end, checks, hangar)

    def note(row: Row, error: CellError) -> None:
        # Its tail and its days can show that a faulty row doesn't matter.
        tail, days = None, []
        if row.overruns:
            raise FileError(row.cell_message(error))
        with suppress(CellError):
            tail = row.require("aircraft", codes.tail)
            days.append(day := times.written_start(row)[0])
            if ends := times.written_end(row):
                days.append(ends.day or day + timedelta(days=1))
        file.bad_rows.append(BadSlot(row, error, tail, days))

    account = Account(table, reading, "slot")
    file.slots.extend(account.records(slot, on_fault=note))
    file.warnings.extend(account.warnings() + statuses.doubts.warnings() + times.warnings())
