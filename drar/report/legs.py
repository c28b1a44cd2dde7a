"""A result joined to its request: each flight with its place in the routing."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

from drar.problem.live.feed import believed
from drar.problem.recovery.ferries import AddedFlight
from drar_documents.request import Flight, Request
from drar_documents.request.live import has_left
from drar_documents.request.whole import current_routes_of
from drar_documents.result import FlightRisk, Result


@dataclass(frozen=True)
class RoutedLeg:
    flight: Flight
    """As in the request, so at its old times."""
    risk: FlightRisk
    position: int | None
    """In its aircraft's route, from 1. None if it is cancelled."""
    inbound: Flight | None
    current_aircraft: str | None
    has_left: bool
    diverted_from: str | None = None
    """Where it was bound, if `flight` has the airport that it diverted to."""

    @property
    def is_added(self) -> bool:
        """Whether it is a ferry, or a diverted flight's way onward."""
        return isinstance(self.flight, AddedFlight)

    @property
    def continues(self) -> str | None:
        """The diverted flight that it takes on."""
        return self.flight.continues if isinstance(self.flight, AddedFlight) else None

    @property
    def departure(self) -> datetime:
        """In the plan: moved, or in a live plan as it was or is expected."""
        risk, flight = self.risk, self.flight
        if risk.expected_departure:
            return risk.expected_departure.astimezone(flight.departure.tzinfo)
        if risk.expected_arrival:
            return _later(flight.departure, minutes_between(flight.arrival, risk.expected_arrival))
        return _later(flight.departure, risk.shift_minutes)

    @property
    def arrival(self) -> datetime:
        return self.risk.expected_arrival or _later(self.flight.arrival, self.risk.shift_minutes)

    @property
    def wait(self) -> float | None:
        """Minutes, on the forecast. None unless it is a live request's and has yet to leave."""
        return self._wait_until(self.risk.expected_departure)

    @property
    def current_wait(self) -> float | None:
        """The same if nothing is done."""
        return self._wait_until(self.risk.current_expected_departure)

    def _wait_until(self, moment: datetime | None) -> float | None:
        if self.has_left or self.is_added or not moment:
            return None
        return minutes_between(self.flight.departure, moment)


def every_leg(request: Request, result: Result) -> list[RoutedLeg]:
    """The routed ones, and then those that are cancelled."""
    flights = {flight.id: flight for flight in request.flights}
    risks = {risk.id: risk for risk in result.flights}
    if flights.keys() != risks.keys():
        raise ValueError("The result is not of this request: their flights differ")
    routes = current_routes_of(request) or []
    current = {flight: route.aircraft for route in routes for flight in route.flights}
    updates = believed(request, request.live)[0] if request.live else {}
    return [
        RoutedLeg(
            flight=flights[flight],
            risk=risks[flight],
            position=position,
            inbound=flights[inbound] if inbound else None,
            current_aircraft=current.get(flight),
            has_left=flight in updates and has_left(updates[flight]),
        )
        for flight, position, inbound in _places(result)
    ]


def minutes_between(start: datetime, end: datetime) -> float:
    return (end.timestamp() - start.timestamp()) / 60


def _places(result: Result) -> Iterator[tuple[str, int | None, str | None]]:
    for route in result.routes:
        for place, flight in enumerate(route.flights):
            yield flight, place + 1, route.flights[place - 1] if place else None
    for flight in result.cancelled:
        yield flight, None, None


def _later(moment: datetime, minutes: float) -> datetime:
    if not minutes:
        return moment
    # In UTC, since adding to a local time ignores a change of clocks.
    return (moment.astimezone(UTC) + timedelta(minutes=minutes)).astimezone(moment.tzinfo)
