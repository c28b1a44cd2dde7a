"""From the cells of one row to a leg."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import date, datetime, timedelta, tzinfo
from functools import cache, partial
from itertools import islice

from drar.errors import quoted
from drar.formats.faults import CellError, Tally
from drar.formats.flights.csv_carriers import Carriers
from drar.formats.flights.csv_columns import DATE_PARTS
from drar.formats.flights.csv_timetable import weekdays_of
from drar.formats.legs import DayRange, Leg
from drar.formats.options import ReadOptions, TimeMode
from drar.formats.tables.columns import header_key, is_bts
from drar.formats.tables.row import Row
from drar.formats.tables.showing import in_minutes
from drar.formats.tables.table import Table
from drar.formats.tables.times import TableTimes
from drar.formats.values import codes
from drar.formats.values.clock_times import Stamp
from drar.formats.values.dates import date_of
from drar.formats.values.distances import block_range
from drar.formats.values.durations import parse_day_offset
from drar.formats.values.moments import Block, actual_moment, moments_of, scheduled_block
from drar.formats.values.statuses import Statuses, outcome_of, parse_flag
from drar.formats.values.units import MINUTES, Clue, parse_in, unit_of

_MINUTE = timedelta(minutes=1)
_DURATIONS = ("block_minutes", "arrival_delay", "turn_minutes")
_ENOUGH_CLUES = 200
_USUAL_TURN_MINUTES = 45
_LONGEST_TURN = timedelta(hours=24)
# For a timetable's row, whose clock times are only compared.
_ANY_DAY = date(2026, 1, 15)


class LegReader:
    """Reads the rows of one table, and notes what it had to assume. Raises `CellError`."""

    def __init__(
        self, table: Table, times: TableTimes, carriers: Carriers, options: ReadOptions
    ) -> None:
        self._table = table
        self._carriers = carriers
        self._times = times
        self._modes = _time_modes(table, times)
        self._doubts = Tally(table.text.name, "kept")
        self._statuses = Statuses(table.text.name, options.statuses)
        self._is_bts = is_bts(table.headers)
        self._is_local = all(map(times.is_local, ("departure", "arrival")))
        self._date_of = cache(date_of)
        self._dated = {field for field in self._modes if f"{field}_date" in table.columns}
        # "Delay" alone may be at departure.
        self._delay_is_vague = header_key(table.header.get("arrival_delay")).startswith("delay")
        self.units = {field: self._unit(field) for field in _DURATIONS if field in table.columns}
        self._parsers = {field: partial(parse_in, unit) for field, unit in self.units.items()}

    def warnings(self) -> list[str]:
        header = self._table.header
        notes = [
            header.message(
                f"bare numbers are read as {unit}; 1:30 or 90 min is unmistakable", field
            )
            for field, unit in self.units.items()
            if unit != MINUTES
        ]
        return (
            notes
            + self._doubts.warnings()
            + self._statuses.doubts.warnings()
            + self._times.warnings()
        )

    def explain_duration(self, field: str, text: str) -> str:
        return in_minutes(self._parsers[field](text))

    def outcome(self, row: Row) -> str:
        for flag in ("cancelled", "diverted"):
            if row.cells.get(flag, "0") != "0" and row.read(flag, parse_flag):
                return flag
        return self._statuses.read(row.get("status"), row.place()) if row.get("status") else "flown"

    def leg(self, row: Row) -> Leg:
        return self._leg_on(row, self._departure_day(row))

    def repeated_legs(self, row: Row, days: DayRange) -> list[Leg]:
        """The legs that a timetable's row stands for on these days."""
        weekdays, (first, last) = weekdays_of(row), self._times.period(row)
        period = DayRange(first or date.min, last or date.max)
        flown = (day for day in days.widened() if day.isoweekday() in weekdays and day in period)
        legs = (self._leg_on(row, day) for day in flown)
        return [leg for leg in legs if leg.day in days]

    def possible_days(self, row: Row) -> DayRange | None:
        """The local days on which a faulty row may depart, if that much can be read."""
        if row.overruns:
            return None
        try:
            written = DayRange.starting(self._departure_day(row), 1)
            leaves = self._stamp(row, "departure") if row.get("departure") else Stamp(timedelta())
        except CellError:
            return None
        is_local = leaves.offset is None and self._modes["departure"] in (None, "local")
        rolls_over = leaves.clock.days or leaves.days_later
        return written if is_local and not rolls_over else written.widened()

    def _leg_on(self, row: Row, day: date) -> Leg:
        origin, destination = _airports(row)
        block = self._block(row, day, origin, destination)
        if block.unsure:
            self._doubts.add(
                "a time is in the hour that the clocks repeat, and was read as the first; "
                "add its UTC offset",
                row.place(),
            )
        seller, operator = self._carriers.seller_and_operator(row)
        departure, arrival = block.departure, block.arrival
        if not self._is_local or not row.cells.get("arrival"):
            departure = self._times.localised(departure, origin)
            arrival = self._times.localised(arrival, destination)
        cells = row.cells
        return Leg(
            carrier=operator,
            number=row.read("number", partial(codes.flight_number, seller)),
            aircraft=row.read("aircraft", codes.tail),
            fleet=row.read("fleet", codes.code) or None if "fleet" in cells else None,
            origin=origin,
            destination=destination,
            day=departure.date(),
            departure=departure,
            arrival=arrival,
            actual_arrival=self._actual_arrival(row, day, destination, arrival),
            # Checked like a code, but kept as written.
            id=row.get("id") if "id" in cells and row.read("id", codes.code) else None,
            turn_minutes=self._turn(row) if cells.get("turn_minutes") else None,
        )

    def _turn(self, row: Row) -> float:
        turn = row.read("turn_minutes", self._parsers["turn_minutes"])
        if not timedelta() <= turn <= _LONGEST_TURN:
            raise CellError("not from 0 to 24 hours", "turn_minutes")
        return turn / _MINUTE

    def _unit(self, field: str) -> str:
        """Settled by the row's clock times where it has both, and else by what is usual."""
        if self._is_bts:
            return MINUTES
        other = {"block_minutes": "arrival", "arrival_delay": "actual_arrival"}.get(field)
        exact = bool(other and self._table.values_of(other))
        clues = list(islice(self._clues(field, exact), _ENOUGH_CLUES))
        key = header_key(self._table.header.get(field))
        return unit_of(self._table.values_of(field), key, clues, exact=exact)

    def _clues(self, field: str, exact: bool) -> Iterator[Clue]:
        if field == "turn_minutes":
            yield from ((text, _USUAL_TURN_MINUTES) for text in self._table.values_of(field))
            return
        seen = set()
        for row in self._table.rows() if exact or field == "block_minutes" else ():
            if (text := row.get(field)) and text not in seen:
                with suppress(CellError):
                    if (minutes := self._minutes_suggested(row, field, exact)) is not None:
                        seen.add(text)
                        yield text, minutes

    def _minutes_suggested(self, row: Row, field: str, exact: bool) -> float | None:
        origin, destination = _airports(row)
        if not exact:
            blocks = block_range(origin, destination)
            return blocks.usual if blocks else None
        day = _ANY_DAY
        with suppress(CellError):
            day = self._departure_day(row)
        departures = self._departures(row, day, origin)
        if field == "arrival_delay" and not row.get("arrival"):
            return None
        block = self._clocked_block(row, day, departures, destination, None)
        if field == "block_minutes":
            return (block.arrival - block.departure) / _MINUTE
        return (
            self._clocked_arrival(row, day, destination, block.arrival) - block.arrival
        ) / _MINUTE

    def _departure_day(self, row: Row) -> date:
        """As written, so not always the local one."""
        cells = row.cells
        if cells["departure"] and (day := self._stamp(row, "departure").day):
            return day
        parts = [cells[part] for part in DATE_PARTS] if "day" in cells else []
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

    def _stamp(self, row: Row, field: str) -> Stamp:
        stamp = self._times.stamp(row, field)
        if field in self._dated and stamp.day is None and row.get(f"{field}_date"):
            return stamp._replace(day=self._times.day(row, f"{field}_date"))
        return stamp

    def _zone(self, field: str, stamp: Stamp, airport: str) -> tzinfo:
        airport_field = "origin" if field == "departure" else "destination"
        return self._times.zone(stamp, self._modes[field], airport, airport_field)

    def _departures(self, row: Row, day: date, origin: str) -> Sequence[datetime]:
        leaves = self._stamp(row, "departure")
        return moments_of(leaves, day, self._zone("departure", leaves, origin))

    def _block(self, row: Row, day: date, origin: str, destination: str) -> Block:
        departures = self._departures(row, day, origin)
        if not (written := row.get("block_minutes")):
            return self._clocked_block(row, day, departures, destination, None)
        if not row.get("arrival"):
            length = row.read("block_minutes", self._parsers["block_minutes"])
            if length <= timedelta():
                raise CellError("the block time is not above zero", "block_minutes")
            return Block(departures[0], departures[0] + length, unsure=len(departures) > 1)
        try:
            stated = self._parsers["block_minutes"](written)
        except CellError:
            stated = None  # Only a cross-check here.
        block = self._clocked_block(row, day, departures, destination, stated)
        # For a diverted flight, BTS often gives the block time to the other airport.
        differs = stated is not None and block.arrival - block.departure != stated
        if differs and not row.read("diverted", parse_flag):
            self._doubts.add(
                "the block time disagrees with the clock times, which were used; "
                "if their clock is wrong, set it with --times or --zone",
                row.place("block_minutes"),
            )
        return block

    def _clocked_block(
        self,
        row: Row,
        day: date,
        departures: Sequence[datetime],
        destination: str,
        length: timedelta | None,
    ) -> Block:
        lands = self._stamp(row, "arrival")
        if row.get("arrival_day_offset"):
            lands = lands._replace(days_later=row.read("arrival_day_offset", parse_day_offset))
        zone = self._zone("arrival", lands, destination)
        return scheduled_block(departures, day, lands, zone, length)

    def _actual_arrival(
        self, row: Row, day: date, destination: str, scheduled: datetime
    ) -> datetime | None:
        cells = row.cells
        if "actual_arrival" not in cells and "arrival_delay" not in cells:
            return None
        time, delay = cells.get("actual_arrival"), cells.get("arrival_delay")
        if self.outcome(row) != "flown" or (time and outcome_of(time) in ("cancelled", "diverted")):
            return None
        if delay and not (time and self._delay_is_vague):
            return self._delayed(row, day, destination, scheduled)
        # In BTS, an arrival time with no delay is a diverted flight's, maybe at another airport.
        if time and not (self._is_bts and delay == ""):
            return self._clocked_arrival(row, day, destination, scheduled)
        if time is None and not self._is_bts and "0" not in self._table.values_of("arrival_delay"):
            self._doubts.add(
                "a blank delay is read as no arrival; if it means on time, write 0",
                row.place("arrival_delay"),
            )
        return None

    def _clocked_arrival(
        self, row: Row, day: date, destination: str, scheduled: datetime
    ) -> datetime:
        stamp = self._stamp(row, "actual_arrival")
        zone = self._zone("actual_arrival", stamp, destination)
        return self._times.localised(actual_moment(stamp, day, zone, scheduled), destination)

    def _delayed(self, row: Row, day: date, destination: str, scheduled: datetime) -> datetime:
        arrival = scheduled + row.read("arrival_delay", self._parsers["arrival_delay"])
        if self._delay_is_vague:
            self._doubts.add(
                "the delay was read as that of the arrival; if it is, name it arrival_delay",
                row.place("arrival_delay"),
            )
        elif row.get("actual_arrival") and self._disagrees(row, day, destination, arrival):
            header = quoted(row.headers["arrival_delay"])
            self._doubts.add(
                "the delay, which was used, disagrees with the actual arrival; "
                f"--ignore-column {header} takes that instead",
                row.place_and_cell("arrival_delay"),
            )
        return arrival

    def _disagrees(self, row: Row, day: date, destination: str, arrival: datetime) -> bool:
        try:
            stamp = self._stamp(row, "actual_arrival")
            # Nearly all rows pass this test, which is far quicker than the whole one.
            if not stamp.day and stamp.clock.seconds == arrival.hour * 3600 + arrival.minute * 60:
                return False
            return abs(self._clocked_arrival(row, day, destination, arrival) - arrival) > _MINUTE
        except CellError:
            return False  # Only a cross-check here.


def _airports(row: Row) -> tuple[str, str]:
    if "route" in row.cells:
        return row.require("route", codes.route)
    return row.require("origin", codes.airport), row.require("destination", codes.airport)


def _time_modes(table: Table, times: TableTimes) -> dict[str, TimeMode | None]:
    modes = {field: times.mode(field) for field in ("departure", "arrival", "actual_arrival")}
    date_mode = times.marked_mode("date")
    if date_mode and date_mode != (modes["departure"] or "local"):
        raise table.header.fault(
            f"the dates are {date_mode}, but {quoted(table.header.get('departure'))} is not. Say "
            "what it is with --times, or choose two that agree with --column",
            "date",
        )
    return modes
