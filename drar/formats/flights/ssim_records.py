"""The fields of an IATA SSIM chapter 7 flight leg record (type 3), by position."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, timedelta

from drar.formats.faults import CellError
from drar.formats.flights.csv_carriers import CODE_SHARE, SURFACE
from drar.formats.flights.ssim_days import Period
from drar.formats.tables.showing import airport_named
from drar.formats.values import codes
from drar.formats.values.clock_times import Stamp, parse_clock, utc_offset
from drar.formats.values.dates import date_of
from drar.formats.values.weekdays import weekday_names
from drar_documents.errors import quoted
from drar_documents.imports.readings import ColumnReading

RECORD_LENGTH = 200
OPEN_DATE = "00XXX00"
_DATE = r"\d\d[A-Z]{3}\d\d"
_OFFSET = r"[+-]\d{4}| {5}"
# First and last column, counted from 1 as in the manual; what may stand there; an example.
_FIELDS = {
    "airline": (3, 5, r"[A-Z0-9]{2}[A-Z0-9 ]", "BA"),
    "flight number": (6, 9, r" *\d+ *", "0106"),
    "leg sequence": (12, 13, r"[ \d]{2}", "01"),
    "period start": (15, 21, _DATE, "29MAR26"),
    "period end": (22, 28, _DATE, "24OCT26 or 00XXX00"),
    "days of operation": (29, 35, r"(?=.*[1-7])[1-7 .0]{7}", "1 3 5 7"),
    "frequency rate": (36, 36, r"[ 1-9]", "2, or a blank"),
    "departure station": (37, 39, r"[A-Z]{3}", "LHR"),
    "passenger departure": (40, 43, r"\d{4}", "0940"),
    "aircraft departure": (44, 47, r"\d{4}", "0940"),
    "departure UTC variation": (48, 52, _OFFSET, "+0100"),
    "arrival station": (55, 57, r"[A-Z]{3}", "LHR"),
    "aircraft arrival": (58, 61, r"\d{4}", "0940"),
    "passenger arrival": (62, 65, r"\d{4}", "0940"),
    "arrival UTC variation": (66, 70, _OFFSET, "+0100"),
    "aircraft type": (73, 75, r"[A-Z0-9 ]{3}", "320"),
    "date variation": (193, 194, r"[ A\d]{2}", "01"),
}
_CODE_SHARES, _LEASES = "LZ", "SX"
_OPERATED_AS = "050"
"""The data element of a segment record (type 4) that names the flight which really operates."""
_PLANE_CHANGE = "210"
"""The data element that says that a flight goes on with another aircraft of the same type."""
_SHOWN = {
    "airline": "carrier",
    "flight number": "number",
    "period start": "valid_from",
    "period end": "valid_to",
    "days of operation": "weekdays",
    "departure station": "origin",
    "aircraft departure": "departure",
    "arrival station": "destination",
    "aircraft arrival": "arrival",
    "aircraft type": "fleet",
}

Dates = tuple[date | None, date | None]
"""The first and the last; None for an open one."""


@dataclass(frozen=True, slots=True)
class Call:
    """One end of a leg."""

    airport: str
    time: Stamp
    offset: timedelta | None
    day_variation: int | None
    """Days after the flight's first leg departs."""


@dataclass(frozen=True, slots=True)
class LegRecord:
    carrier: str
    number: str | None
    itinerary: str
    """The same for all legs of one flight in one period."""
    is_first_leg: bool
    period: Period
    fleet: str | None
    leaves: Call
    lands: Call
    onward: tuple[str, int] | None


def parse_leg_record(line: str) -> LegRecord:
    """`line` is in upper case and padded to full length."""
    carrier = _field(line, "airline")
    start, end = _date(line, "period start"), _date(line, "period end")
    if start and end and end < start:
        raise CellError("the period ends before it starts", "period end")
    variation = _field(line, "date variation", strip=False)
    for field in ("flight number", "leg sequence"):
        _field(line, field)
    weekdays = frozenset(int(day) for day in _field(line, "days of operation") if day > "0")
    return LegRecord(
        carrier=owner_of(line),
        number=number_of(line),
        itinerary=itinerary_of(line),
        is_first_leg=is_first_leg(line),
        period=Period(start, end, weekdays, int(_field(line, "frequency rate") or 1)),
        fleet=_field(line, "aircraft type") or None,
        leaves=_call(line, "departure", variation[0]),
        lands=_call(line, "arrival", variation[1]),
        onward=_onward(line, carrier),
    )


def dates_of(line: str) -> Dates:
    """A leg's period, or in the same columns a carrier record's validity. Open if unreadable."""
    dates: list[date | None] = [None, None]
    for place, field in enumerate(("period start", "period end")):
        with suppress(CellError):
            dates[place] = _date(line, field)
    return dates[0], dates[1]


def plane_change(line: str) -> tuple[str, str] | None:
    """The itinerary that this record of type 4 puts on another aircraft, and the airport."""
    return (line[1:11] + line[27], line[33:36]) if line[30:33] == _PLANE_CHANGE else None


def number_of(line: str) -> str | None:
    text = "".join(filter(str.isalnum, line[5:9] + line[1]))
    return codes.flight_number(line[2:5].strip(), text)


def itinerary_of(line: str) -> str:
    return line[1:11] + line[127]


def is_first_leg(line: str) -> bool:
    return line[11:13].strip() in ("", "0", "00", "1", "01")


def columns_of(field: str) -> tuple[int, int]:
    """The first and the last, counted from 1."""
    return _FIELDS[field][:2]


def owner_of(line: str) -> str:
    """The airline whose aircraft flies the leg."""
    return line[128:131].strip() or line[2:5].strip()


def without_owner(line: str) -> str:
    return f"{line[:128]}   {line[131:]}"


def why_no_aircraft(line: str, segments: Sequence[str], carrier: str | None) -> str | None:
    """Why the record, with its `segments` of type 4, needs none of the airline's aircraft."""
    if line[72:75] in codes.SURFACE_VEHICLES or line[13] in codes.SURFACE_SERVICES:
        return SURFACE
    own = (one for one in segments if one[33:39] == line[36:39] + line[54:57])
    if line[148] in _CODE_SHARES or any(one[30:33] == _OPERATED_AS for one in own):
        return CODE_SHARE
    airline, owner = line[2:5].strip(), owner_of(line)
    if owner == "X" or (line[148] in _LEASES and owner == airline):
        return "flown with another airline's aircraft"
    if owner != (carrier or airline):
        return f"flown with another airline's aircraft; --carrier {owner} routes those of {owner}"
    return None


def fields_shown(line: str, record: LegRecord, clock: str) -> list[ColumnReading]:
    period = record.period
    understood = {
        "number": record.number,
        "valid_from": f"{period.start:%a %d %b %Y}" if period.start else "no start",
        "valid_to": f"{period.end:%a %d %b %Y}" if period.end else "no end",
        "weekdays": weekday_names(period.weekdays),
        "origin": airport_named(record.leaves.airport),
        "destination": airport_named(record.lands.airport),
    }
    for field, call in (("departure", record.leaves), ("arrival", record.lands)):
        hours, minutes = divmod(call.time.clock // timedelta(minutes=1), 60)
        understood[field] = f"{hours:02}:{minutes:02} {clock}"
    columns = []
    for name, field in _SHOWN.items():
        first, last, _, _ = _FIELDS[name]
        sample = line[first - 1 : last].strip()
        meaning = understood.get(field, sample)
        columns.append(
            ColumnReading(header=f"{first}-{last}", field=field, sample=sample, understood=meaning)
        )
    return columns


def _onward(line: str, carrier: str) -> tuple[str, int] | None:
    """Columns 138 to 146: the airline, the number, the layover in days and the suffix."""
    if not (digits := line[140:144].strip()).isdecimal():
        return None
    number = codes.flight_number(line[137:140].strip() or carrier, digits + line[145].strip())
    return (number, int(line[144]) if line[144].isdecimal() else 0) if number else None


def place_of(field: str, line: str) -> str:
    first, last, _, _ = _FIELDS[field]
    return f"columns {first}-{last} ({field}), {quoted(line[first - 1 : last])}"


def _field(line: str, field: str, strip: bool = True) -> str:
    first, last, pattern, example = _FIELDS[field]
    text = line[first - 1 : last]
    if not re.fullmatch(pattern, text, re.ASCII):
        raise CellError(f"not a valid {field}, such as {example}", field)
    return text.strip() if strip else text


def _date(line: str, field: str) -> date | None:
    text = _field(line, field)
    try:
        return None if text == OPEN_DATE else date_of(text[5:], text[2:5], text[:2])
    except CellError:
        raise CellError("no such date", field) from None


def _call(line: str, event: str, variation: str) -> Call:
    # The aircraft's time is when it leaves or reaches the stand; the passengers' may differ.
    time_field, offset_field = f"aircraft {event}", f"{event} UTC variation"
    first, last, _, _ = _FIELDS[time_field]
    if line[first - 1 : last].isspace():
        time_field = f"passenger {event}"
    airport = _field(line, f"{event} station")
    time_text, offset_text = _field(line, time_field), _field(line, offset_field)
    try:
        time = parse_clock(time_text)
    except CellError:
        raise CellError("no such time of day", time_field) from None
    try:
        offset = (
            utc_offset(offset_text[0], offset_text[1:3], offset_text[3:]) if offset_text else None
        )
    except CellError as error:
        raise CellError(error.reason, offset_field) from None
    days = None if variation == " " else -1 if variation == "A" else int(variation)
    return Call(airport, time, offset, days)
