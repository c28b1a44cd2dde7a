"""From an SSIM record, which holds for a period, to a leg on each of its days."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import UTC, date, datetime, timedelta, tzinfo

from drar.formats.faults import CellError, Tally
from drar.formats.flights.ssim_days import Period
from drar.formats.flights.ssim_records import Call, Dates, LegRecord
from drar.formats.legs import DayRange
from drar.formats.options import ReadOptions, named_zone
from drar.formats.values.moments import moments_of, scheduled_block
from drar.formats.values.zones import AirportZones, fixed_zone, on_clock_of
from drar.tails.leg import Leg
from drar_documents.imports.files import FileError
from drar_documents.imports.mapping import CLOCKS

_DAY = timedelta(days=1)
_OPEN_PERIOD = timedelta(days=364)


class Expander:
    """Turns records into legs, in file order: a flight's later legs depend on its first."""

    def __init__(self, name: str, options: ReadOptions, days: DayRange | None) -> None:
        self._name = name
        self._zones = AirportZones(options.zones)
        self._days = days
        self._previous: LegRecord | None = None
        self._first_leg_days: tuple[date | None, frozenset[int]] | None = None
        self._days_waited = 0
        self._period_ends: set[date] = set()
        self.mode = options.times
        self.validity: Dates = None, None
        """The carrier record's, which an open date stands for."""
        self.doubts = Tally(name, "kept")

    def span(self) -> DayRange | None:
        """The days that the periods so far cover, chosen or not."""
        return DayRange.covering(self._period_ends)

    def check_mode(self, row: int, record: LegRecord) -> None:
        if self.mode is None and not record.leaves.offset == record.lands.offset == timedelta():
            raise FileError(
                f"{self._name}, row {row}: no carrier record (type 2) says in column 2 whether "
                "times are UTC or local. Say which with --times utc or --times local"
            )

    def legs(self, row: int, record: LegRecord) -> list[Leg]:
        self.check_mode(row, record)
        period, wait = self.dated(record)
        if (self.validity[0] and not period.start) or (self.validity[1] and not period.end):
            reason = "an open period lies outside the carrier record's validity, and was left open"
            self.doubts.add(reason, f"row {row}")
        shift = wait * _DAY
        legs = [self.leg(record, day + shift) for day in self._dates(row, period, shift)]
        legs = [leg for leg in legs if self._days is None or leg.day in self._days]
        for leg in legs:
            leg.source = self._name, row
        if any(self._is_off_zone(leg) for leg in legs):
            self.doubts.add(
                "the UTC variation, which was used, is not that of the airport's time zone on "
                "some of the days",
                f"row {row}",
            )
        return legs

    def dated(self, record: LegRecord) -> tuple[Period, int]:
        """Its period with open dates filled in, and the days from each date to the departure."""
        wait, period = self._days_after_period(record), record.period
        # The validity is that of the flight's first leg, which a later one may follow by days.
        first, last = (day and day + (self._days_waited - wait) * _DAY for day in self.validity)
        if record.is_first_leg:
            first, last = self.validity
        start, end = period.start or first, period.end or last
        is_empty = start and end and end < start
        return (period if is_empty else replace(period, start=start, end=end)), wait

    def _days_after_period(self, record: LegRecord) -> int:
        """How many days after each date of its period the leg departs.

        Some systems move a later leg's period to the days on which it departs. Others repeat
        the period of the first leg, and leave the rest to the date variation or to the clock.
        """
        previous, self._previous = self._previous, record
        period = record.period
        if record.is_first_leg or previous is None or previous.itinerary != record.itinerary:
            self._first_leg_days, self._days_waited = (period.start, period.weekdays), 0
            return (record.leaves.day_variation or 0) if record.is_first_leg else 0
        if record.leaves.day_variation is not None:
            self._days_waited = record.leaves.day_variation
        elif day := period.start or self.validity[0] or period.end:
            landed = self.leg(previous, day + self._days_waited * _DAY).arrival
            while self.leg(record, day + self._days_waited * _DAY).departure < landed:
                self._days_waited += 1
        # Moved weekdays can keep the season's first date, so both must be the first leg's.
        repeats_period = (period.start, period.weekdays) == self._first_leg_days
        return self._days_waited if repeats_period else 0

    def _dates(self, row: int, period: Period, shift: timedelta) -> Iterator[date]:
        if self._days is not None:
            # A date in UTC is within a day of the local one.
            first, last = self._days.first - shift - _DAY, self._days.last - shift + _DAY
        elif period.start is None:
            raise CellError("the period has an open start; choose a --date", "period start")
        else:
            first, last = period.start, period.end or period.start + _OPEN_PERIOD
            if period.end is None:
                self.doubts.add("the period has an open end, and was cut at a year", f"row {row}")
        if period.start is not None:
            self._period_ends |= {period.start, period.end or period.start + _OPEN_PERIOD}
        return period.dates(DayRange(first, last))

    def leg(self, record: LegRecord, day: date) -> Leg:
        leaves, lands = record.leaves, record.lands
        arrival = lands.time
        if lands.day_variation is not None:
            days_later = lands.day_variation - (leaves.day_variation or 0)
            # Some systems write 00 on every leg, so no difference proves nothing.
            arrival = arrival._replace(days_later=days_later or None)
        departures = moments_of(leaves.time, day, self.zone(leaves, "departure"))
        block = scheduled_block(departures, day, arrival, self.zone(lands, "arrival"), None)
        departure = self._localised(block.departure, leaves)
        return Leg(
            carrier=record.carrier,
            number=record.number,
            aircraft=None,
            fleet=record.fleet,
            origin=leaves.airport,
            destination=lands.airport,
            day=departure.date(),
            departure=departure,
            arrival=self._localised(block.arrival, lands),
            actual_arrival=None,
            continues=not record.is_first_leg,
            onward=record.onward,
        )

    def zone(self, call: Call, event: str) -> tzinfo:
        """The zone that the call's time is written in."""
        if self.mode == "utc":
            return UTC
        is_local = self.mode is None or self.mode in CLOCKS
        zone = self._local_zone(call) if is_local else named_zone(self.mode or "")
        if zone is None:
            raise CellError(
                f"no UTC variation or time zone; add --zone {call.airport}=Area/City",
                f"{event} UTC variation",
            )
        return zone

    def _local_zone(self, call: Call) -> tzinfo | None:
        return self._zones.of(call.airport) if call.offset is None else fixed_zone(call.offset)

    def _localised(self, moment: datetime, call: Call) -> datetime:
        return on_clock_of(moment, self._local_zone(call))

    def _is_off_zone(self, leg: Leg) -> bool:
        return any(
            on_clock_of(moment, self._zones.of(airport)).utcoffset() != moment.utcoffset()
            for moment, airport in ((leg.departure, leg.origin), (leg.arrival, leg.destination))
        )
