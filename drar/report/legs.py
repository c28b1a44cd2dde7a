"""A result joined to its request: each flight with its place in the routing."""

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

from drar.request import Flight, Request
from drar.result import FlightRisk, Result


@dataclass(frozen=True)
class RoutedLeg:
    flight: Flight
    """As in the request, so at its old times."""
    risk: FlightRisk
    position: int
    """In its aircraft's route, from 1."""
    inbound: Flight | None
    current_aircraft: str | None

    @property
    def departure(self) -> datetime:
        return self._shifted(self.flight.departure)

    @property
    def arrival(self) -> datetime:
        return self._shifted(self.flight.arrival)

    def _shifted(self, moment: datetime) -> datetime:
        # In UTC, since adding to a local time ignores a change of clocks.
        shift = timedelta(minutes=self.risk.shift_minutes)
        return (moment.astimezone(UTC) + shift).astimezone(moment.tzinfo) if shift else moment


def routed_legs(request: Request, result: Result) -> list[RoutedLeg]:
    """Aircraft by aircraft, in the order flown."""
    flights = {flight.id: flight for flight in request.flights}
    risks = {risk.id: risk for risk in result.flights}
    if flights.keys() != risks.keys():
        raise ValueError("The result is not of this request: their flights differ")
    current = {
        flight: route.aircraft for route in request.current_routes or [] for flight in route.flights
    }
    return [
        RoutedLeg(
            flight=flights[flight],
            risk=risks[flight],
            position=place + 1,
            inbound=flights[route.flights[place - 1]] if place else None,
            current_aircraft=current.get(flight),
        )
        for route in result.routes
        for place, flight in enumerate(route.flights)
    ]
