"""The moments that the dates and clock times in a row of flights stand for."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import UTC, date, datetime, timedelta, tzinfo
from functools import cache
from operator import itemgetter

from drar.formats.faults import CellError, caution
from drar.formats.flights.csv_columns import DATE_PARTS
from drar.formats.legs import DayRange
from drar.formats.options import TimeMode
from drar.formats.tables.columns import known_meanings, time_mode_of
from drar.formats.tables.header_names import LEG_NAMES
from drar.formats.tables.row import Row
from drar.formats.tables.table import Table
from drar.formats.tables.times import TableTimes
from drar.formats.values import codes
from drar.formats.values.clock_times import Stamp, split_date
from drar.formats.values.dates import date_of
from drar.formats.values.durations import parse_day_offset
from drar.formats.values.moments import Block, actual_moment, moments_of, scheduled_block
from drar_documents.errors import quoted

_DATE_PARTS_IN = itemgetter(*DATE_PARTS)


class RowClocks:
    """Raises `CellError`."""

    def __init__(self, table: Table, times: TableTimes) -> None:
        self._table, self._times = table, times
        self._modes = _time_modes(table, times)
        self._is_local = all(map(times.is_local, ("departure", "arrival")))
        self._date_of = cache(date_of)
        self._dated = {field for field in self._modes if f"{field}_date" in table.columns}
        self._unlike = set(self._modes) if "clock" in table.columns else self._dated
        """The fields whose times depend on other cells, and so can't be remembered."""
        self._zoned: dict[tuple[str, str, str], tuple[Stamp, tzinfo]] = {}
        self._utc_twin = _utc_twin(table, times)
        self._has_two_dates = False
        """Some flight's date differs between the two clocks that the table shows."""

    def warnings(self) -> list[str]:
        if not self._has_two_dates:
            return []
        what = (
            f"the dates are read as local, though {quoted(self._utc_twin)} stands beside the local "
            "times, and some flights leave on another date in UTC"
        )
        remedy = "If they are UTC, add (UTC) to their header, or choose the UTC times with --column"
        table = self._table
        return [caution(f"{table.text.name}: {what}. {remedy}", what, table.layout.role)]

    def departure_day(self, row: Row) -> date:
        """As written, so not always the local one."""
        cells = row.cells
        if cells["departure"] and (day := self._times.stamp(row, "departure").day):
            return day
        parts = _DATE_PARTS_IN(cells) if "day" in cells else ()
        if parts and (all(parts) or "date" not in cells):
            try:
                return self._date_of(*parts)
            except CellError as error:
                raise CellError(f"not a valid {error.field}", error.field) from None
        if "date" in row.cells:
            return self._times.day(row, "date")
        if row.get("departure"):
            raise CellError("no date; add a date column, or put the date in the time", "departure")
        raise CellError("no departure", "departure")

    def possible_days(self, row: Row) -> DayRange | None:
        """The local days on which a faulty row may depart, if that much can be read."""
        if row.overruns:
            return None
        leaves = Stamp(timedelta())
        try:
            leaves = self.stamp(row, "departure")
        except CellError:
            row = replace(row, cells={**row.cells, "departure": ""})
        try:
            written = DayRange.starting(self.departure_day(row), 1)
        except CellError:
            return None
        is_local = leaves.offset is None and self._modes["departure"] in (None, "local")
        rolls_over = leaves.clock.days or leaves.days_later
        return written if is_local and not rolls_over else written.widened()

    def stamp(self, row: Row, field: str) -> Stamp:
        stamp = self._times.stamp(row, field)
        if field in self._dated and stamp.day is None and row.get(f"{field}_date"):
            return stamp._replace(day=self._times.day(row, f"{field}_date"))
        return stamp

    def departures(self, row: Row, day: date, origin: str) -> Sequence[datetime]:
        leaves, zone = self._with_zone(row, "departure", origin)
        moments = moments_of(leaves, day, zone)
        if self._utc_twin and not leaves.day:
            self._has_two_dates |= moments[0].astimezone(UTC).date() != moments[0].date()
        return moments

    def clocked_block(
        self,
        row: Row,
        day: date,
        departures: Sequence[datetime],
        destination: str,
        length: timedelta | None,
    ) -> Block:
        lands, zone = self._with_zone(row, "arrival", destination)
        if row.cells.get("arrival_day_offset"):
            lands = lands._replace(days_later=row.read("arrival_day_offset", parse_day_offset))
        return scheduled_block(departures, day, lands, zone, length)

    def actual(self, row: Row, field: str, day: date, airport: str, due: datetime) -> datetime:
        try:
            stamp, zone = self._with_zone(row, field, airport)
            moment = actual_moment(stamp, day, zone, due)
        except CellError as error:
            raise CellError(error.reason, field) from None
        return self._times.localised(moment, airport)

    def updated(self, row: Row, day: date) -> datetime:
        """Rows are only compared, so any one clock will do for times that name none."""
        if not split_date(row.get("updated"))[1]:
            return moments_of(Stamp(timedelta()), self._times.day(row, "updated"), UTC)[0]
        return moments_of(self.stamp(row, "updated")._replace(zone_name=None), day, UTC)[0]

    def localised(self, row: Row, block: Block, origin: str, destination: str) -> Block:
        """On the clocks of its airports."""
        if self._is_local and row.cells.get("arrival"):
            return block
        return block._replace(
            departure=self._times.localised(block.departure, origin),
            arrival=self._times.localised(block.arrival, destination),
        )

    def _with_zone(self, row: Row, field: str, airport: str) -> tuple[Stamp, tzinfo]:
        key = field, row.cells.get(field, ""), airport
        if field in self._unlike or (found := self._zoned.get(key)) is None:
            stamp, place = self.stamp(row, field), "origin" if "depart" in field else "destination"
            found = stamp, self._times.zone(stamp, self._modes[field], airport, place)
            self._zoned[key] = found
        return found


def airports_of(row: Row) -> tuple[str, str]:
    if "route" in row.cells:
        return row.require("route", codes.route)
    return row.require("origin", codes.airport), row.require("destination", codes.airport)


def _utc_twin(table: Table, times: TableTimes) -> str:
    """The header of the departures in UTC, if the local ones are read with an unmarked date."""
    if times.marked_mode("date") or times.mode("departure") not in (None, "local"):
        return ""
    for header in (one for n, one in enumerate(table.headers) if n not in table.ignored):
        fields = {meaning.field for meaning in known_meanings(header, LEG_NAMES)}
        if time_mode_of(header) == "utc" and fields & {"departure", "some_departure"}:
            return header.strip()
    return ""


def _time_modes(table: Table, times: TableTimes) -> dict[str, TimeMode | None]:
    fields: tuple[str, ...] = ("departure", "arrival", "actual_departure", "actual_arrival")
    fields += ("estimated_departure", "estimated_arrival")
    modes = {field: times.mode(field) for field in fields}
    date_mode = times.marked_mode("date")
    if date_mode and date_mode != (modes["departure"] or "local"):
        raise table.header.fault(
            f"the dates are {date_mode}, but {quoted(table.header.get('departure'))} is not. Say "
            "what it is with --times, or choose two that agree with --column",
            "date",
        )
    return modes
