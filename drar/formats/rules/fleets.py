"""The table of tails: each one's fleet, and the rows that say more of it."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from functools import partial

from drar.formats.faults import CellError, FileError
from drar.formats.options import ReadOptions
from drar.formats.readings import FileReading
from drar.formats.tables.counter_names import counter_names
from drar.formats.tables.header_names import COUNTER_FIELDS, FLEET_NAMES
from drar.formats.tables.opening import ReadLog, TableKind, open_tables
from drar.formats.tables.row import Row
from drar.formats.tables.table import Table
from drar.formats.text import Source, read_texts
from drar.formats.values import codes

_DETAILS = {"capabilities", "capable", "cost_per_hour", *COUNTER_FIELDS}
_NEEDED_COLUMNS = {
    "aircraft (such as tail or registration)": {"aircraft"},
    "fleet (such as fleet or aircraft_type)": {"fleet", *_DETAILS},
}
_TOPICS = {
    r"costs?|rate|usd|eur|gbp": ["cost_per_hour"],
    r"capab\w*|approv\w*|qualif\w*": ["capabilities"],
}


@dataclass(frozen=True, slots=True)
class TailFile:
    name: str
    fleets: dict[str, str]
    """Each tail's fleet, by `tail_key`. A tail whose fleet is blank is left out."""
    tables: list[tuple[Table, FileReading]]


def read_tails(
    path: Source, options: ReadOptions, log: ReadLog, checks: Collection[str] = ()
) -> TailFile:
    """`checks` are the names that headers may hold. Raises `FileError`."""
    kind = TableKind(
        "fleets",
        FLEET_NAMES,
        _NEEDED_COLUMNS,
        lambda _: _TOPICS,
        phrases=partial(counter_names, checks),
    )
    file = TailFile(str(path), {}, open_tables(read_texts(path, options), kind, options, log))
    has_details = False
    for table, _ in file.tables:
        for tail, row in rows_by_tail(table):
            has_details |= table.has_any(_DETAILS)
            try:
                fleet = row.read("fleet", codes.code)
            except CellError as error:
                raise row.fault(error.reason, error.field) from None
            if fleet and (above := file.fleets.setdefault(codes.tail_key(tail), fleet)) != fleet:
                raise row.fault(f"{tail} is {fleet} here and {above} above. Keep one", "fleet")
    if not (file.fleets or has_details):
        raise FileError(f"{path}: no row has both a tail and a fleet")
    return file


def read_fleets(path: Source, options: ReadOptions, log: ReadLog | None = None) -> dict[str, str]:
    """For a caller that needs the fleets alone."""
    if not (fleets := read_tails(path, options, log or ReadLog()).fleets):
        raise FileError(f"{path}: no row has both a tail and a fleet")
    return fleets


def rows_by_tail(table: Table) -> Iterator[tuple[str, Row]]:
    """With a row for each check, a tail may be named only in its first."""
    above = None
    for row in table.whole_rows():
        if row.is_remark():
            continue
        try:
            tail = row.read("aircraft", codes.tail)
        except CellError as error:
            raise row.fault(error.reason, error.field) from None
        if above := tail or (above if row.get("check") and not row.get("aircraft") else None):
            yield above, row
