"""The airports' curfews and rates. Times are seconds."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import tzinfo
from itertools import pairwise
from typing import NamedTuple

from drar.places.local_clock import local_clock
from drar.problem.clock import EVER, duration, seconds
from drar.problem.maintenance.hours import Hours
from drar.problem.spells import Spell
from drar_documents.request import Airport, Curfew, Flight, OpeningHours

DEPARTURES, ARRIVALS = 0, 1
WAYS = "departures", "arrivals"


class Period(NamedTuple):
    """At most so many flights may leave, or land, from `start` until before `end`."""

    airport: str
    way: int
    start: int
    end: int
    most: int
    path: tuple[str | int, ...]


class Timeline(NamedTuple):
    """An airport's time, cut wherever a period of one way begins or ends."""

    starts: list[int]
    periods: list[list[int]]
    """By piece: the numbers of those that cover it."""


@dataclass(frozen=True)
class AirportLimits:
    airports: Sequence[Airport] = ()
    periods: Sequence[Period] = ()
    timelines: dict[tuple[str, int], Timeline] = field(default_factory=dict)
    """By airport and way."""

    @classmethod
    def of(cls, airports: Sequence[Airport]) -> "AirportLimits":
        periods, numbers = list(_periods(airports)), defaultdict(list)
        for number, period in enumerate(periods):
            numbers[period.airport, period.way].append(number)
        return cls(airports, periods, {key: _timeline(periods, n) for key, n in numbers.items()})

    def periods_at(self, airport: str, way: int, time: int) -> list[int]:
        if not (timeline := self.timelines.get((airport, way))):
            return []
        return timeline.periods[bisect_right(timeline.starts, time) - 1]

    def periods_of(self, flight: Flight, leaves: int, lands: int) -> list[int]:
        """Those in which it counts at these times."""
        at_origin = self.periods_at(flight.origin, DEPARTURES, leaves)
        return at_origin + self.periods_at(flight.destination, ARRIVALS, lands)

    def bear_on(self, flight: Flight) -> bool:
        ends = (flight.origin, DEPARTURES), (flight.destination, ARRIVALS)
        return any(end in self.timelines for end in ends)

    def curfews(self) -> list[Curfew]:
        """In the form that retiming has."""
        return [
            Curfew(airport=airport.id, start=each.start, end=each.end, zone=airport.zone)
            for airport in self.airports
            for each in airport.curfews
        ]

    def curfew_spells(
        self, flights: Sequence[Flight], since: int, until: int
    ) -> Iterator[tuple[str, Spell]]:
        """Each night that overlaps this time, with its airport."""
        for airport in (each for each in self.airports if each.curfews):
            clock = clock_at(airport, flights)
            for each in airport.curfews:
                daily = OpeningHours(start=each.start, end=each.end)
                for night in Hours(clock, daily).nights(since, until):
                    yield airport.id, (night.start, night.end)


def clock_at(airport: Airport, flights: Sequence[Flight]) -> tzinfo:
    there = (
        flight.departure if flight.origin == airport.id else flight.arrival
        for flight in flights
        if airport.id in (flight.origin, flight.destination)
    )
    return local_clock(airport.id, airport.zone, next(there, flights[0].departure))


def _periods(airports: Sequence[Airport]) -> Iterator[Period]:
    for number, airport in enumerate(airports):
        for place, rate in enumerate(airport.rates):
            end = seconds(rate.end)
            edges = [*range(seconds(rate.start), end, duration(rate.minutes)), end]
            for way, name in enumerate(WAYS):
                if (most := getattr(rate, name)) is not None:
                    path = "airports", number, "rates", place, name
                    yield from (Period(airport.id, way, *e, most, path) for e in pairwise(edges))


def _timeline(periods: Sequence[Period], numbers: list[int]) -> Timeline:
    starts = sorted({EVER, *(time for n in numbers for time in (periods[n].start, periods[n].end))})
    piece_at = {time: piece for piece, time in enumerate(starts)}
    covering: list[list[int]] = [[] for _ in starts]
    for n in numbers:
        for piece in range(piece_at[periods[n].start], piece_at[periods[n].end]):
            covering[piece].append(n)
    return Timeline(starts, covering)
