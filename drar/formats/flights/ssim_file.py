"""Legs from an IATA SSIM chapter 7 file."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from drar.formats.faults import CellError, Tally
from drar.formats.flights.ssim_periods import Expander
from drar.formats.flights.ssim_records import (
    RECORD_LENGTH,
    dates_of,
    fields_shown,
    owner_of,
    parse_leg_record,
    place_of,
    plane_change,
    why_no_aircraft,
    without_owner,
)
from drar.formats.legs import BadRow, DayRange, LegFile
from drar.formats.options import ReadOptions, TimeMode
from drar.formats.text import Text
from drar.tails.leg import Leg
from drar_documents.imports.files import FileError
from drar_documents.imports.readings import FileReading, count_out

_SIGNATURE = re.compile(r"1AIRLINE STANDARD SCHEDULE|3[ A-Z][A-Z0-9 ]{12}(\d\d[A-Z]{3}\d\d){2}")
_RECORD_TYPES = "012345"
_CARRIER, _LEG, _SEGMENT, _TRAILER = "2", "3", "4", "5"
_MODES: dict[str, TimeMode] = {"U": "utc", "L": "local"}
_MOST_LEGS = 1_000_000


def is_ssim(text: Text) -> bool:
    return any(_SIGNATURE.match(line.lstrip().upper()) for line in islice(text.lines(), 50))


def mode_of(carrier_record: str, options: ReadOptions) -> TimeMode | None:
    is_forced = options.times == "force-local"
    return "local" if is_forced else _MODES.get(carrier_record[1], options.times)


def read_ssim(
    text: Text,
    options: ReadOptions,
    carrier: str | None,
    days: DayRange | None,
    readings: list[FileReading],
) -> LegFile:
    """The legs that depart on `days`, or on any day of their periods."""
    expander = Expander(text.name, options, days)
    set_aside = Tally(text.name, "set aside")
    legs: list[Leg] = []
    bad_rows = []
    awaits_trailer = False
    warnings = []

    def leave_out(reason: str, place: str) -> None:
        count_out(reading, reason)
        set_aside.add(reason, place)

    changes, season = _plane_changes(text), 0
    readings.append(reading := FileReading(name=text.name, role="schedule", columns=[]))
    has_one_owner = _sole_owner(text) not in (None, carrier)
    for row, line, segments in _with_segments(_records(text)):
        if line[0] == _LEG and has_one_owner:
            line = without_owner(line)
        if line[0] == _CARRIER:
            expander.mode, expander.validity = mode_of(line, options), dates_of(line)
            if options.times not in (None, "force-local", expander.mode):
                warnings.append(
                    f"{text.name}, row {row}: --times {options.times} has no effect, as the "
                    f"carrier record says {expander.mode}"
                )
            awaits_trailer, season = True, row
        elif line[0] == _TRAILER:
            awaits_trailer = False
        elif line[0] not in _RECORD_TYPES:
            leave_out("not an SSIM record", f"row {row}")
        elif line[0] != _LEG:
            continue
        elif carrier and carrier not in (line[2:5].strip(), owner_of(line)):
            count_out(reading, "of another carrier")
        elif reason := why_no_aircraft(line, segments, carrier):
            leave_out(reason, f"row {row}")
        else:
            try:
                own = expander.legs(row, record := parse_leg_record(line))
                if (season, record.itinerary, record.leaves.airport) in changes:
                    own = [replace(leg, continues=False) for leg in own]
                legs += own
                if own:
                    reading.rows, reading.records = reading.rows + 1, reading.records + 1
                else:
                    count_out(reading, "not flown on the chosen days")
                if not reading.columns:
                    reading.columns = fields_shown(line, record, expander.mode or "utc")
            except CellError as error:
                field = "aircraft arrival" if error.field == "arrival" else error.field
                place = f"row {row}, {place_of(field, line)}"
                leave_out(error.reason, place)
                bad_rows.append(BadRow(f"{text.name}, {place}: {error.reason}", None))
        if len(legs) > _MOST_LEGS:
            raise FileError(f"{text.name}: over a million legs. Choose with --date and --carrier")
    warnings += set_aside.warnings() + expander.doubts.warnings()
    if awaits_trailer:
        warnings.append(f"{text.name}: ends with no trailer record (type 5); it may be cut short")
    return LegFile(text.name, legs, warnings, bad_rows, has_outcomes=False, span=expander.span())


def _sole_owner(text: Text) -> str | None:
    """If one owner has all of a file's aircraft, they are the airline's own fleet."""
    owners = {owner_of(line) for _, line in _records(text) if line[0] == _LEG}
    return owners.pop() if len(owners) == 1 else None


def _plane_changes(text: Text) -> set[tuple[int, str, str]]:
    """Each by the row of its carrier record, its itinerary and its airport."""
    changes, season = set(), 0
    for row, line in _records(text):
        season = row if line[0] == _CARRIER else season
        if line[0] == _SEGMENT and (change := plane_change(line)):
            changes.add((season, *change))
    return changes


def _with_segments(records: Iterator[tuple[int, str]]) -> Iterator[tuple[int, str, list[str]]]:
    """Each record with the segment records that follow it. Rows of zeros only pad a block."""
    held: tuple[int, str, list[str]] | None = None
    for row, line in records:
        if line[0] == _SEGMENT and held:
            held[2].append(line)
        elif line[0] != "0":
            yield from filter(None, [held])
            held = row, line, []
    yield from filter(None, [held])


def _records(text: Text) -> Iterator[tuple[int, str]]:
    row = 0
    for line in text.lines():
        line = line.strip().upper().replace("\xa0", " ")
        # The format comes from tape, and some files still have no line ends.
        unbroken = len(line) >= 2 * RECORD_LENGTH
        for start in range(0, len(line) if unbroken else 1, RECORD_LENGTH):
            row += 1
            if record := line[start : start + RECORD_LENGTH]:
                yield row, record.ljust(RECORD_LENGTH)
