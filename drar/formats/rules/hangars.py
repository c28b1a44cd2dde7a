"""The table of hangars, with a row for each."""

from collections.abc import Callable, Sequence
from datetime import time, timedelta
from functools import partial

from drar.formats.faults import CellError
from drar.formats.rules.checks import CheckKind, known_checks
from drar.formats.tables.declared import RecordReader, Records
from drar.formats.tables.row import Row
from drar.formats.tables.showing import restate
from drar.formats.tables.table import Table
from drar.formats.tables.times import TableTimes
from drar.formats.text import Source
from drar.formats.values import codes
from drar.formats.values.amounts import Amounts
from drar.formats.values.unset import given
from drar.places.airports import airport_key
from drar_documents.imports.readings import FileReading
from drar_documents.request import Hangar, OpeningHours
from drar_documents.request.limits import MOST_HANGARS
from drar_documents.time_zones import find_zone

_ALL_CHECKS = ("", "*", "ALL", "ANY")
_ALWAYS = ("H24", "24H", "24/7")
_HOURS = ("opens", "closes")
_MINUTE = timedelta(minutes=1)


def read_hangars(
    source: Source, reader: RecordReader, kinds: Sequence[CheckKind], spelt: Callable[[str], str]
) -> Records[Hangar]:
    """Their `checks` are names in the table of checks, and not yet ids. Raises `FileError`.

    `spelt` gives an airport's code as the other files have it.
    """
    hangars: Records[Hangar] = Records("hangar", MOST_HANGARS)
    zones = {airport_key(code): zone.strip() for code, zone in reader.options.zones.items()}

    def reader_of(table: Table, reading: FileReading) -> Callable[[Row], None]:
        times, amounts = TableTimes(table, reader.options), Amounts(table.values_of("bays"))

        def add(row: Row) -> None:
            name = row.require("hangar", codes.name)
            airport = spelt(row.require("airport", _airport))
            fields = given(checks=row.read("checks", partial(_checks, kinds, airport)))
            if row.get("bays"):
                fields["bays"] = row.read("bays", amounts.whole)
            zone = row.read("zone", _zone)
            if hours := _hours(row, times):
                zone = _clock(row, times, zone)
            fields |= given(hours=hours, zone=zone or zones.get(airport_key(airport)))
            hangar = Hangar.model_validate({"id": name, "airport": airport, **fields})
            hangars.add(name.upper(), hangar, row, reading, "hangar")

        restate(reading, "checks", lambda text: ", ".join(_named(kinds, text)) or "all")
        return add

    reader.read("hangars", "hangar", source, reader_of)
    return hangars


def _airport(text: str) -> str:
    if len(airports := codes.airports(text)) > 1:
        raise CellError("a hangar is at one airport; give its code")
    return airports[0]


def _named(kinds: Sequence[CheckKind], text: str) -> list[str]:
    return [] if text.upper() in _ALL_CHECKS else known_checks(text, kinds)


def _checks(kinds: Sequence[CheckKind], airport: str, text: str) -> list[str]:
    for name in (names := _named(kinds, text)):
        bases = (base for kind in kinds if kind.name == name for base in kind.bases)
        if airport_key(airport) not in map(airport_key, bases):
            raise CellError(f"{airport} is not among the bases of check {name}; add it there")
    return names


def _zone(text: str) -> str | None:
    if text and not (zone := find_zone(text)):
        raise CellError("not a time zone; write one such as America/Denver or UTC")
    return str(zone) if text else None


def _hours(row: Row, times: TableTimes) -> OpeningHours | None:
    """None if it is always open."""
    if all(row.get(field).upper() in ("", *_ALWAYS) for field in _HOURS):
        return None
    start, end = (_time_of_day(row, field, times) for field in _HOURS)
    return None if start == end else OpeningHours(start=start, end=end)


def _time_of_day(row: Row, field: str, times: TableTimes) -> time:
    if not row.get(field):
        raise CellError("give both opens and closes, or neither if it is always open", field)
    stamp = times.limit(row, field)
    if stamp.day or stamp.offset or stamp.zone_name or stamp.clock % _MINUTE:
        raise CellError("not a time of day; write it as 21:00, and any zone in its column", field)
    hour, minute = divmod(stamp.clock // _MINUTE, 60)
    return time(hour % 24, minute)


def _clock(row: Row, times: TableTimes, zone: str | None) -> str | None:
    """The zone of the hours, unless they are the airport's own. The row's beats `--times`."""
    clocks = set()
    for field in _HOURS:
        mark = times.marked_mode(field) if times.stamp(row, field).offset is None else "utc"
        clock = (None if mark == "local" and zone else mark) or zone or times.mode(field)
        clocks.add({"utc": "UTC", "local": None}.get(clock or "local", clock))
    if len(clocks | ({zone} if zone else set())) > 1:
        raise CellError("the two times and the zone are not on one clock", "opens")
    return clocks.pop()
