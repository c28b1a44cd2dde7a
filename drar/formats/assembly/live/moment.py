"""The moment that a live request is made for, and the day that it falls on."""

import re
from collections import Counter
from contextlib import suppress
from datetime import UTC, datetime, timedelta, tzinfo

from drar.formats.assembly.notes import Notes
from drar.formats.legs import DayRange, LegFile
from drar.formats.options import ReadOptions, named_zone
from drar.formats.values.zones import AirportZones, moments_at
from drar_documents.errors import quoted
from drar_documents.imports.files import FileError
from drar_documents.imports.mapping import CLOCKS

_DATE_THEN_TIME = re.compile(r"\d{4}-?\d\d-?\d\d[T ]\d\d")


def parse_now(given: datetime | str) -> datetime:
    text = str(given).strip().upper()
    with suppress(ValueError):
        if _DATE_THEN_TIME.match(text) and 1900 < (now := datetime.fromisoformat(text)).year < 2199:
            return now
    raise FileError(
        f"--now: {quoted(str(given))} is not a date and time such as 2026-03-17T14:00-06:00"
    )


def moment_and_days(
    now: datetime,
    file: LegFile,
    asked: DayRange | None,
    count: int,
    options: ReadOptions,
    notes: Notes,
) -> tuple[datetime, DayRange]:
    """`now` with an offset, and the days to route."""
    if not (file.has_outcomes and file.legs):
        raise FileError(
            f"--now: {file.name} has no column for actual_arrival (such as ATA or ARR_TIME) or "
            "arrival_delay, so it can't say what has been flown. If one holds it, say --column "
            "FIELD=HEADER"
        )
    if not file.has_departures:
        notes.assume(
            "The records have no actual departures, so a flight is at the gate until it lands",
            "If a column holds them, say --column actual_departure=HEADER",
        )
    hub, zone = _home(file, options)
    if now.tzinfo is None:
        clock, where = zone, f"local time at {hub}, the busiest airport"
        if options.times == "utc":
            clock, where = UTC, "UTC, as the files' times are"
        elif options.times and options.times not in CLOCKS:
            clock, where = named_zone(options.times), "on the clock of the files' times"
        now = moments_at(now, clock)[0]
        notes.assume(f"Now is read as {where}: {now.isoformat()}", "An offset in --now settles it")
    today = now.astimezone(zone).date()
    if asked:
        if today not in asked.widened():
            raise FileError(f"--now is on {today}, far from {asked}. Leave --date out")
        return now, asked
    days = {leg.day for leg in file.legs}
    # A file of one day is still that day's after midnight.
    for day in (today, today - timedelta(days=1)):
        if day in days:
            return now, DayRange.starting(day, count)
    raise FileError(f"--now: {file.name} has no flight on {today}; it covers {file.span}")


def _home(file: LegFile, options: ReadOptions) -> tuple[str, tzinfo]:
    """The airport with the most departures, and its clock."""
    counts = Counter(leg.origin for leg in file.legs)
    hub = max(sorted(counts), key=counts.__getitem__)
    written = next(leg.departure.tzinfo for leg in file.legs if leg.origin == hub)
    return hub, AirportZones(options.zones).of(hub) or written or UTC
