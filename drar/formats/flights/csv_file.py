"""Legs from a table: a plain schedule, a timetable, a plain history or any BTS on-time layout."""

from datetime import date
from functools import partial

from drar.formats.faults import CellError
from drar.formats.flights.csv_carriers import Carriers
from drar.formats.flights.csv_columns import (
    ARRIVAL_FIELDS,
    DATE_PARTS,
    DAYS_FIELDS,
    DEPARTURE_FIELDS,
    NEWS_FIELDS,
    PERIOD_FIELDS,
    is_timetable,
)
from drar.formats.flights.csv_rows import LegReader
from drar.formats.flights.csv_statuses import stages_timed, unmixer
from drar.formats.flights.csv_timetable import busiest_week, check_timetable, unrepeated_rows
from drar.formats.flights.doubles import without_doubles
from drar.formats.legs import BadRow, DayRange, LegFile
from drar.formats.options import ReadOptions
from drar.formats.tables.account import Account, NoRecordError
from drar.formats.tables.columns import is_bts
from drar.formats.tables.row import Row
from drar.formats.tables.showing import restate
from drar.formats.tables.table import Table
from drar.formats.tables.times import TableTimes
from drar.tails.leg import Leg
from drar.wording.phrases import listed
from drar_documents.imports.readings import FileReading

CANCELLED = "the plan marks the flight as cancelled"
_NEEDED_FIELDS = (
    *("origin", "destination", "route", "departure", "arrival", "block_minutes", "date", "clock"),
    *DATE_PARTS + DAYS_FIELDS + PERIOD_FIELDS,
)


def read_csv(
    table: Table,
    reading: FileReading,
    options: ReadOptions,
    carrier: str | None,
    timetable_days: DayRange | None,
    day_count: int | None,
    open_from: date | None,
) -> LegFile:
    name, times = table.text.name, TableTimes(table, options)
    repeat_on = None
    if not is_timetable(table):
        warnings = unrepeated_rows(table)
    else:
        warnings = check_timetable(table)
        repeat_on = timetable_days or busiest_week(table, times, day_count)
        if not timetable_days:
            warnings.append(f"{name}: the timetable is read for {repeat_on}. --date chooses")
    carriers = Carriers(table, carrier)
    reader = LegReader(table, times, carriers, open_from)
    for field in reader.durations.parsers:
        restate(reading, field, partial(reader.durations.explain, field))
    restate(reading, "cancel_cost", lambda text: f"{reader.amounts.money(text)[0]:.10g}")
    has_outcomes = reader.outcomes.is_record
    # In a record of operations, a cancelled flight was still planned.
    is_plan = not (has_outcomes or is_bts(table.headers))
    with_stops: set[Leg] = set()
    bad_rows = []

    def legs_of(row: Row) -> list[Leg]:
        if carriers.is_anothers(row):
            raise NoRecordError("of another carrier", is_expected=True)
        if reason := carriers.why_not_flown(row):
            raise NoRecordError(reason)
        # With a time of its own, the row may overrule another.
        if is_plan and not row.get("updated") and reader.outcomes.outcome(row) == "cancelled":
            raise NoRecordError(CANCELLED)
        own = reader.repeated_legs(row, repeat_on) if repeat_on else [reader.leg(row)]
        if not own:
            raise NoRecordError("not flown on the chosen days", is_expected=True)
        if "stops" in row.cells and row.get("stops").lstrip("0")[:1].isdigit():
            with_stops.update(own)
        return own

    def note(row: Row, error: CellError, dropped: str = "") -> None:
        days = reader.clocks.possible_days(row)
        bad_rows.append(BadRow(row.cell_message(error), days, dropped, (name, row.number)))

    # A record that is read only as history is of no use without its arrival.
    needed = _NEEDED_FIELDS + ARRIVAL_FIELDS * (reading.role == "history")
    account = Account(table, reading, "flight", "set aside")
    rows = account.records(
        legs_of,
        prepare=unmixer(table),
        optional={*table.columns, *NEWS_FIELDS, *DEPARTURE_FIELDS, *ARRIVAL_FIELDS} - {*needed},
        is_remark=_is_no_flight,
        on_fault=note,
    )
    for row, error in account.dropped:
        note(row, error, error.field)
    legs = [leg for own in rows for leg in own]
    warnings += account.warnings() + reader.warnings() + carriers.warnings()
    if not is_bts(table.headers):
        legs, doubles = without_doubles(legs, with_stops, reading)
        warnings += doubles
    if carriers.others and not legs:
        warnings.append(f"{name}: its other rows are of {listed(sorted(carriers.others))}")
    if repeat_on and not (legs or bad_rows):
        warnings.append(f"{name}: no row's weekdays and period have a flight on {repeat_on}")
    span = DayRange.covering(leg.day for leg in legs)
    has_departures = table.has_any(DEPARTURE_FIELDS) or "left" in stages_timed(table)
    return LegFile(name, legs, warnings, bad_rows, has_outcomes, span, has_departures)


def _is_no_flight(row: Row) -> bool:
    """Whether an unreadable row is a total, a subheading or a note."""
    airports = bool(row.get("origin")) + bool(row.get("destination")) + bool(row.get("route"))
    if row.get("route") and row.get("departure"):
        return row.is_total()
    return airports < 2 and (len(row.filled()) <= (1 if airports else 2) or row.is_total())
