"""The table of tails: each one's fleet, and the rows that say more of it."""

import re
from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice

from drar.formats.faults import CellError, caution
from drar.formats.options import ReadOptions
from drar.formats.rules.standing import STANDING_FIELDS
from drar.formats.tables.account import Account, NoRecordError
from drar.formats.tables.columns import header_key
from drar.formats.tables.counter_names import counter_names
from drar.formats.tables.fields import plain_field
from drar.formats.tables.header_names import (
    AIRFRAME_FIELDS,
    COUNTER_FIELDS,
    FLEET_NAMES,
    LEG_NAMES,
    SLOT_NAMES,
)
from drar.formats.tables.opening import ReadLog, TableKind, open_tables
from drar.formats.tables.row import Row
from drar.formats.tables.table import Table
from drar.formats.text import Source, read_texts
from drar.formats.values import codes
from drar.formats.values.dates import AmbiguousDateError, parse_date
from drar_documents.errors import quoted
from drar_documents.imports.files import FileError
from drar_documents.imports.readings import FileReading

_DETAILS = {"capabilities", "capable", "cost_per_hour", *COUNTER_FIELDS, *STANDING_FIELDS}
_NEEDED_COLUMNS = {
    "aircraft (such as tail or registration)": {"aircraft"},
    "fleet (such as fleet or aircraft_type)": {"fleet", *_DETAILS},
}
_AS_OF = re.compile(r"\b(?:as (?:of|at)|stand|updated(?: on)?)\b\W*(.{0,12}\d.*)", re.IGNORECASE)
_OTHER_TABLES = (
    (LEG_NAMES, [("origin", "route"), ("destination", "route"), ("departure",)]),
    (SLOT_NAMES, [("airport",), ("start", "start_date", "date"), ("end", "end_date", "duration")]),
)
_OTHER_RATES = r"(?!.*\b(min\w*|cycles?|km|nm|seat|day|month\w*|year|landing|leg|sector)\b)"
_TOPICS = {
    rf"^{_OTHER_RATES}.*\b(costs?|rate)": ["cost_per_hour"],
    r"due|next|since (?!new)\w+|check|left|remain\w*|limit\w*|expir\w*|until|mel|restrict\w*": [],
    r"status|state": ["aircraft_status"],
    r"position|location": ["start_airport"],
    r"capab\w*|approv\w*|qualif\w*": ["capabilities"],
}


@dataclass(frozen=True, slots=True)
class TailFile:
    name: str
    fleets: dict[str, str]
    """Each tail's fleet, by `tail_key`. A tail whose fleet is blank is left out."""
    tables: list[tuple[Table, FileReading, list[tuple[str, Row]]]]
    """Each with its rows, and their tails."""


def read_tails(
    path: Source, options: ReadOptions, log: ReadLog, checks: Collection[str] = ()
) -> TailFile:
    """`checks` are the names that headers may hold. Raises `FileError`."""
    kind = TableKind(
        "fleets",
        FLEET_NAMES,
        _NEEDED_COLUMNS,
        lambda _: _TOPICS,
        _settle,
        phrases=partial(counter_names, checks),
    )
    file = TailFile(str(path), {}, [])
    above: str | None = None

    def read(row: Row) -> tuple[str, Row]:
        nonlocal above
        if row.is_remark():
            raise NoRecordError("not a tail")
        # With a row for each check, a tail may be named only in its first.
        if row.get("aircraft") or not row.get("check"):
            above = row.read("aircraft", codes.tail)
        if not above:
            raise NoRecordError("no tail", "aircraft")
        pair = codes.type_and_tail(row.get("aircraft"))
        fleet = row.read("fleet", codes.fleet) or (pair and pair[0])
        if fleet and (first := file.fleets.setdefault(codes.tail_key(above), fleet)) != fleet:
            raise CellError(f"{above} is {fleet} here and {first} above. Keep one", "fleet")
        return above, row

    for table, reading in open_tables(read_texts(path, options), kind, options, log):
        account, above = Account(table, reading, "tail"), None
        rows = account.records(read, prepare=partial(_dated, _date_in_title(table, log)))
        file.tables.append((table, reading, rows))
        log.warnings += account.warnings()
    has_details = any(rows and table.has_any(_DETAILS) for table, _, rows in file.tables)
    if not (file.fleets or has_details):
        raise FileError(f"{path}: no row has both a tail and a fleet")
    return file


def read_fleets(path: Source, options: ReadOptions, log: ReadLog | None = None) -> dict[str, str]:
    """For a caller that needs the fleets alone."""
    if not (fleets := read_tails(path, options, log or ReadLog()).fleets):
        raise FileError(f"{path}: no row has both a tail and a fleet")
    return fleets


def _date_in_title(table: Table, log: ReadLog) -> str:
    """The date in a line above the header such as "Fleet status as of 2026-03-10"."""
    titles = islice(table.text.lines(), min(table.header_rows, default=1) - 1)
    if "as_of" in table.columns or not (said := _AS_OF.search(" ".join(titles))):
        return ""
    words = re.findall(r"[^\s,;|\"()]+", said[1])
    for text in (" ".join(words[:count]) for count in (3, 2, 1)):
        with suppress(CellError, AmbiguousDateError):
            return str(parse_date(text, table.layout.date_order))
    what = f"the title's date, {quoted(' '.join(words[:3]))}, is not read; write it as 2026-03-17"
    log.warnings.append(caution(f"{table.text.name}: {what}", what, "fleets"))
    return ""


def _dated(day: str, row: Row) -> Row:
    return replace(row, cells={**row.cells, "as_of": day}) if day and not row.is_remark() else row


def _settle(table: Table) -> None:
    keys = list(map(header_key, table.headers))
    for names, marks in _OTHER_TABLES:
        meant = {one.field.removeprefix("some_") for key in keys for one in names.get(key, ())}
        if all(meant & set(fields) for fields in marks):
            # A workbook's sheet of flights or slots has tails too, but its places aren't theirs.
            for field in (*STANDING_FIELDS, "as_of"):
                table.columns.pop(field, None)
            table.ignored.update(table.unread())
    # What is due at so many of the airframe's hours says nothing without its hours now.
    for field in list(table.columns):
        if (total := AIRFRAME_FIELDS.get(plain_field(field))) and total not in table.columns:
            table.doubts[table.columns.pop(field)] = (
                f"may be on the airframe's count, but no column is its {total} (such as TSN or CSN)"
            )
