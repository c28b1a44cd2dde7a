"""Whether a tail is in service, where it stands, and from when until when it can fly."""

from dataclasses import dataclass
from datetime import datetime

from drar.formats.faults import CellError
from drar.formats.rules.counters import Start, TailTimes
from drar.formats.tables.row import Row
from drar.formats.tables.showing import restate
from drar.formats.tables.table import Table
from drar.formats.values import codes
from drar.formats.values.capabilities import parse_mark
from drar.formats.values.statuses import Statuses
from drar_documents.imports.readings import FileReading

STANDING_FIELDS = (
    *("aircraft_status", "in_service", "out_of_service"),
    *("start_airport", "available_from", "available_until"),
)


@dataclass
class Standing:
    is_out: bool = False
    """Out of service, until `available_from` if it has one."""
    start_airport: str | None = None
    available_from: datetime | None = None
    available_until: datetime | None = None


class Standings:
    """Reads them from one table. Raises `CellError`."""

    def __init__(self, table: Table, reading: FileReading, times: TailTimes) -> None:
        self._times = times
        self.statuses = Statuses(reading.name, table.statuses, reading.role)
        words = {"flown": "in service", "cancelled": "out of service", None: "an unknown status"}
        restate(reading, "aircraft_status", lambda text: words.get(self.statuses.service(text), ""))

    def add(self, row: Row, standing: Standing, start: Start) -> None:
        if status := row.get("aircraft_status"):
            standing.is_out |= not self.statuses.is_in_service(status, row.place())
        if row.get("in_service"):
            standing.is_out |= not row.read("in_service", parse_mark)
        standing.is_out |= row.read("out_of_service", parse_mark)
        if place := row.read("start_airport", codes.airport):
            if standing.start_airport not in (None, place):
                raise CellError("the tail is at another airport above. Keep one", "start_airport")
            standing.start_airport = place
        start = start._replace(airport=standing.start_airport or start.airport)
        if row.get(field := "available_from").upper() not in ("", "NOW", "IMMEDIATELY"):
            since = self._times.moment(row, field, start)
            standing.available_from = max(since, standing.available_from or since)
        if row.get(field := "available_until"):
            until = self._times.moment(row, field, start)
            standing.available_until = min(until, standing.available_until or until)
            if standing.available_from and until <= standing.available_from:
                raise CellError("not after the time from which the tail is available", field)
