"""Reads legs from a file of any supported format, which it tells from the content."""

from dataclasses import replace
from datetime import date

from drar.formats.faults import CellError
from drar.formats.flights.csv_columns import DEPARTURE_FIELDS, FLIGHTS, drop_fields
from drar.formats.flights.csv_file import CANCELLED, read_csv
from drar.formats.flights.plausibility import implausible_blocks
from drar.formats.flights.ssim_file import is_ssim, read_ssim
from drar.formats.legs import (
    DayRange,
    LegFile,
    set_aside,
    with_one_spelling_per_tail,
    without_repeats,
)
from drar.formats.options import ReadOptions
from drar.formats.tables.opening import ReadLog, open_tables
from drar.formats.text import Source, read_texts
from drar.formats.values import codes
from drar_documents.imports.files import FileError
from drar_documents.imports.readings import Role


def read_legs(
    path: Source,
    options: ReadOptions | None = None,
    *,
    carrier: str | None = None,
    timetable_days: DayRange | None = None,
    day_count: int | None = None,
    role: Role = "schedule",
    log: ReadLog | None = None,
    with_departures: bool = True,
    open_from: date | None = None,
) -> LegFile:
    """The legs in a table or an SSIM file, in its order. Raises `FileError`.

    Rows of other carriers than `carrier` are left out. A timetable, which gives weekdays
    rather than dates, yields legs for `timetable_days` only, or else for its busiest week or
    `day_count` days from that week's start. Without actual departures, it is a little quicker.
    From the day `open_from` on, a delay with no actual time is only expected.
    """
    options = options or ReadOptions()
    carrier = _carrier_code(carrier) if carrier else None
    texts = read_texts(path, options)
    # The readings go to the caller's log at once, as a fault should come with them.
    own_log = replace(log or ReadLog(), warnings=[])
    first_reading = len(own_log.readings)
    tables = [text for text in texts if not is_ssim(text)]
    parts = [
        read_ssim(text, options, carrier, timetable_days, own_log.readings)
        for text in texts
        if is_ssim(text)
    ]
    for table, reading in open_tables(tables, replace(FLIGHTS, role=role), options, own_log):
        if not with_departures:
            drop_fields(table, DEPARTURE_FIELDS)
        parts.append(
            read_csv(table, reading, options, carrier, timetable_days, day_count, open_from)
        )
    bad_rows = [row for part in parts for row in part.bad_rows]
    span = DayRange.covering(day for part in parts for day in part.span or ())
    every_leg = with_one_spelling_per_tail(leg for part in parts for leg in part.legs)
    readings = own_log.readings[first_reading:]
    legs, repeats = without_repeats(every_leg, str(path), readings)
    has_outcomes = any(part.has_outcomes for part in parts)
    if not has_outcomes and "updated" in {c.field for one in readings for c in one.columns}:
        cancelled = [(leg, CANCELLED) for leg in legs if leg.outcome == "cancelled"]
        legs = [leg for leg in legs if leg.outcome != "cancelled"]
        repeats += set_aside(cancelled, legs, str(path), readings)
    warnings = own_log.warnings + [warning for part in parts for warning in part.warnings]
    warnings += repeats + implausible_blocks(legs, str(path))
    if span is None and not legs:
        whose = f" of carrier {carrier}" if carrier else ""
        whose += f" on {timetable_days}" if timetable_days and not bad_rows else ""
        readable = " that can be used" if bad_rows else ""
        raise FileError("\n".join([f"{path}: holds no flight{whose}{readable}", *warnings]))
    has_departures = any(part.has_departures for part in parts)
    return LegFile(str(path), legs, warnings, bad_rows, has_outcomes, span, has_departures)


def _carrier_code(given: str) -> str:
    try:
        codes.code(name := given.strip().upper())
    except CellError as error:
        raise FileError(f"--carrier: {error.reason}") from None
    return name
