"""Where a ferry may fly, and how long it takes."""

from collections.abc import Sequence

from drar.places.block_times import BlockTimes
from drar.problem.clock import duration
from drar_documents.request import Aircraft, Ferries, Flight

_LEAST_PLACES, _FLIGHTS_FOR_A_PLACE = 4, 20


class AddedFlight(Flight):
    """One that the request's `flights` don't have: a ferry, or a diverted flight's way onward."""

    continues: str | None = None
    is_blank: bool = False
    """It only keeps a place for a ferry that a plan may add."""


def is_ferry(flight: Flight) -> bool:
    return isinstance(flight, AddedFlight) and not flight.continues


class Ferrying:
    def __init__(self, rules: Ferries | None, flights: Sequence[Flight]) -> None:
        self.rules = rules or Ferries(most=0)
        self.is_allowed = rules is not None
        listed = self.rules.block_minutes
        self._listed = {(e.destination, e.origin): duration(e.minutes) for e in listed}
        self._listed |= {(e.origin, e.destination): duration(e.minutes) for e in listed}
        self._usual = BlockTimes(flights)
        self._scheduled = {frozenset((flight.origin, flight.destination)) for flight in flights}
        usual = _LEAST_PLACES + len(flights) // _FLIGHTS_FOR_A_PLACE
        self.places = usual if self.rules.most is None else self.rules.most
        """How many new ferries a plan may have."""

    def is_timed(self, origin: str, destination: str) -> bool:
        """Whether the request says how long it takes, in the list or by a flight."""
        way = origin, destination
        return way in self._listed or frozenset(way) in self._scheduled

    def estimate(self, origin: str, destination: str) -> int | None:
        """In seconds, or None if nothing says how far apart the two are."""
        if listed := self._listed.get((origin, destination)):
            return listed
        usual = self._usual.known(origin, destination)
        return round(usual.total_seconds()) if usual else None

    def block(self, origin: str, destination: str) -> int | None:
        """The same, but None also where no ferry may fly."""
        if not self.is_allowed or origin == destination:
            return None
        if self.rules.only_listed:
            return self._listed.get((origin, destination))
        return self.estimate(origin, destination)

    def may_fly(self, aircraft: Aircraft) -> bool:
        return self.rules.fleets is None or aircraft.fleet in self.rules.fleets
