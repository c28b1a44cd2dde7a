"""A live plan's legs: the request's flights as they really go, with the ferries in their places."""

from collections.abc import Iterator
from dataclasses import replace

from drar.problem.recovery.ferries import AddedFlight
from drar.report.legs import RoutedLeg, every_leg
from drar_documents.request import Flight, FlightUpdate, PlacedFerry, Request
from drar_documents.request.live import has_left
from drar_documents.request.whole import current_routes_of
from drar_documents.result import FlightRisk, Result


def live_legs(request: Request, happened: Request, result: Result) -> list[RoutedLeg]:
    """Aircraft by aircraft, and then the cancelled. `happened` is the restated request."""
    assert happened.live
    flights, updates = {flight.id: flight for flight in happened.flights}, happened.live.flights
    routes = current_routes_of(happened) or []
    current = {flight: route.aircraft for route in routes for flight in route.flights}
    legs = {}
    for leg in every_leg(request, result):
        flown = flights[leg.flight.id]
        bound_for = leg.flight.destination if flown.destination != leg.flight.destination else None
        legs[flown.id] = replace(
            leg, flight=flown, current_aircraft=current.get(flown.id), diverted_from=bound_for
        )
    for ferry in result.ferries:
        update = updates.get(ferry.id, FlightUpdate())
        onward = flights[ferry.id] if ferry.continues else None
        legs[ferry.id] = _flown(ferry, onward, update, current.get(ferry.id))
    for flight in happened.flights:
        if isinstance(flight, AddedFlight) and flight.continues and flight.id not in legs:
            legs[flight.id] = _added(flight, _unmeasured(flight.id), current.get(flight.id))
    return [*_in_routes(result, legs), *(leg for leg in legs.values() if not leg.risk.aircraft)]


def _in_routes(result: Result, legs: dict[str, RoutedLeg]) -> Iterator[RoutedLeg]:
    following = {(ferry.aircraft, ferry.after): ferry.id for ferry in result.ferries}
    for route in result.routes:
        names: list[str] = []
        for name in (None, *route.flights):
            names += [name] if name else []
            while name := following.get((route.aircraft, name)):
                names.append(name)
        for place, own in enumerate(names):
            inbound = legs[names[place - 1]].flight if place else None
            yield replace(legs[own], position=place + 1, inbound=inbound)


def _flown(
    ferry: PlacedFerry, onward: Flight | None, update: FlightUpdate, current_aircraft: str | None
) -> RoutedLeg:
    """A result gives a ferry that has left at its planned times, so its update comes first."""
    flight = onward or AddedFlight(**ferry.model_dump(exclude={"aircraft", "after"}))
    leaves, lands = ferry.departure, ferry.arrival
    if has_left(update) and not onward:
        block, known = lands - leaves, update.actual_arrival or update.estimated_arrival
        lands = known or (update.actual_departure or leaves) + block
        leaves = update.actual_departure or lands - block
    times = {"aircraft": ferry.aircraft, "expected_departure": leaves, "expected_arrival": lands}
    risk = _unmeasured(ferry.id).model_copy(update=times)
    return replace(_added(flight, risk, current_aircraft), has_left=has_left(update))


def _added(flight: Flight, risk: FlightRisk, current_aircraft: str | None) -> RoutedLeg:
    return RoutedLeg(flight, risk, None, None, current_aircraft, has_left=False)


def _unmeasured(name: str) -> FlightRisk:
    """A result has no figures over the scenarios for a flight that the plan adds."""
    return FlightRisk(
        id=name,
        aircraft=None,
        slack_minutes=None,
        mean_propagated_delay=0,
        long_delay_probability=0,
    )
