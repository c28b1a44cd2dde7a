"""A request's flights and a plan's ferries, as messages name them."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime, timedelta

from drar.messages.designators import Designator, designator_in, designator_of
from drar.places.airports import airport_key
from drar.problem.live.feed import onward_id
from drar_documents.request import Flight, PlacedFerry

_LONGEST_STOP = timedelta(hours=12)
_FERRY_NUMBERS = range(9001, 10_000)
_FERRY_ID = re.compile(r"FERRY-([1-9][0-9]{0,3})")


@dataclass(frozen=True, slots=True)
class Leg:
    """Its airports are `airport_key`s, and its times are in UTC."""

    id: str
    designator: Designator | None
    flight_date: date
    """When the first leg of its flight is scheduled to leave."""
    origin: str
    destination: str
    departure: datetime
    arrival: datetime
    continues: str | None = None

    def onward_from(self, airport: str) -> "Leg":
        """A diverted flight goes on under its own number and date."""
        return replace(self, id=onward_id(self.id), origin=airport, continues=self.id)


def flight_legs(flights: Iterable[Flight]) -> Iterator[Leg]:
    """In order of departure. Assumed flights are unknown to other systems."""
    begun: dict[Designator | None, list[Leg]] = defaultdict(list)
    for flight in sorted((f for f in flights if not f.assumed), key=lambda f: f.departure):
        leg = _leg(flight, designator_of(flight))
        if leg.designator:
            leg = replace(leg, flight_date=_flight_date(leg, begun[leg.designator]))
            begun[leg.designator].append(leg)
        yield leg


def _flight_date(leg: Leg, earlier: Sequence[Leg]) -> date:
    for before in reversed(earlier[-8:]):
        stop = leg.departure - before.arrival
        if before.destination == leg.origin and timedelta(0) <= stop < _LONGEST_STOP:
            # A flight leaves each station once, so this is the next day's.
            left = {each.origin for each in earlier[-8:] if each.flight_date == before.flight_date}
            return leg.flight_date if leg.origin in left else before.flight_date
    return leg.flight_date


def ferry_legs(ferries: Iterable[PlacedFerry], flights: Iterable[Leg]) -> Iterator[Leg]:
    """FERRY-n has the nth number from 9001 that no flight has, in every revision."""
    taken = {leg.designator.number for leg in flights if leg.designator}
    free = [number for number in _FERRY_NUMBERS if number not in taken]
    for ferry in (each for each in ferries if not each.continues):
        match = _FERRY_ID.fullmatch(ferry.id)
        if match and int(match[1]) <= len(free):
            yield _leg(ferry, Designator("", free[int(match[1]) - 1]))
        else:
            yield _leg(ferry, designator_in(ferry.id))


def _leg(flown: Flight | PlacedFerry, designator: Designator | None) -> Leg:
    departure, arrival = flown.departure.astimezone(UTC), flown.arrival.astimezone(UTC)
    ends = airport_key(flown.origin), airport_key(flown.destination)
    return Leg(flown.id, designator, departure.date(), *ends, departure, arrival)
