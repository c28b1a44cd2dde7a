"""Restates a live request so that its flights and routes say all that has happened."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import count, islice, pairwise
from typing import TypeVar

from drar.problem.clock import moment_at, seconds
from drar.problem.live.feed import believed, diversions, onward_id
from drar.problem.recovery.ferries import AddedFlight, Ferrying
from drar_documents.request import (
    Duty,
    Flight,
    FlightUpdate,
    Itinerary,
    Live,
    PlacedFerry,
    Request,
    Route,
    WholePlan,
    limits,
)
from drar_documents.request.live import has_left
from drar_documents.request.whole import current_plan_of

_Trip = TypeVar("_Trip", Duty, Itinerary)
_Routes = dict[str, list[str]]
_Updates = Mapping[str, FlightUpdate]
_NO_NEWS = FlightUpdate()


def restated(request: Request, live: Live, ferrying: Ferrying) -> Request:
    """After the request's flights come the diverted ones' ways onward, then the given plans'
    ferries, and last the blanks. The plans' routes hold them all, and only believed updates stay.
    """
    updates, current = believed(request, live)[0], current_plan_of(request)
    assert current
    given = [each for plan in (current, request.proposed_plan) if plan for each in plan.ferries]
    ferries = {each.id: _as_flight(each) for each in given[::-1] if not each.continues}
    request, onward = with_diversions(request, ferrying)
    flights = request.flights + [_diverted(ferry, updates) for ferry in reversed(ferries.values())]
    room = max(limits.MOST_FERRIES - len(ferries) - len(onward), 0)
    blanks = list(islice(_blanks(live, flights), min(ferrying.places, room)))
    known = {flight.id for flight in flights}
    updates = {name: update for name, update in updates.items() if name in known}
    updates |= {blank.id: FlightUpdate(cancelled=True) for blank in blanks}

    routes = with_ferries(current)
    unflown = {
        name for name in current.cancelled or () if not has_left(updates.get(name, _NO_NEWS))
    }
    _send_on(routes, {name: leg for name, leg in onward.items() if leg not in unflown})
    _give_to_real_tails(routes, updates)
    changes: dict[str, object] = {
        "flights": flights + blanks,
        "live": live.model_copy(update={"flights": updates}),
        "current_routes": None,
        "current_plan": _with_routes(current, routes),
    }
    if proposed := request.proposed_plan:
        routes = {
            name: [leg for leg in route if leg in known]
            for name, route in with_ferries(proposed).items()
        }
        changes["proposed_plan"] = _with_routes(proposed, routes)
    return request.model_copy(update=changes)


def with_diversions(request: Request, ferrying: Ferrying) -> tuple[Request, dict[str, str]]:
    """Each diverted flight ends where it lands, and its people go by its way onward. Also the ids
    of those ways, by the flight. The plans stay as they are."""
    if not (request.live and (diverted := diversions(request))):
        return request, {}
    current, updates = current_plan_of(request), request.live.flights
    assert current
    flights = [_diverted(f, updates) if f.id in diverted else f for f in request.flights]
    onward = {
        flight.id: _onward(flight, flown, current, flights, ferrying)
        for flight, flown in zip(request.flights, flights, strict=True)
        if flight is not flown
    }
    flights += [leg for leg in onward.values() if isinstance(leg, AddedFlight)]
    ids = {name: leg.id for name, leg in onward.items()}
    return request.model_copy(update={"flights": flights} | _rejoined(request, ids)), ids


def _as_flight(ferry: PlacedFerry) -> AddedFlight:
    return AddedFlight(**ferry.model_dump(exclude={"aircraft", "after"}), cancel_penalty=0.0)


def _blanks(live: Live, flights: Sequence[Flight]) -> Iterator[AddedFlight]:
    # The news of a ferry that was called off would hold for a new one of its name.
    taken, model = {*live.flights, *(flight.id for flight in flights)}, flights[0]
    for name in (f"FERRY-{number}" for number in count(1)):
        if name not in taken:
            yield AddedFlight(
                id=name,
                origin=model.origin,
                destination=model.destination,
                departure=live.now,
                arrival=moment_at(seconds(live.now) + 60),
                cancel_penalty=0.0,
                is_blank=True,
            )


def _diverted(flight: Flight, updates: _Updates) -> Flight:
    airport = updates[flight.id].diverted_to if flight.id in updates else None
    if airport in (None, flight.destination):
        return flight
    return flight.model_copy(update={"destination": airport, "turn_minutes": None})


def _onward(
    planned: Flight, flown: Flight, plan: WholePlan, flights: list[Flight], ferrying: Ferrying
) -> Flight:
    """The flight that takes a diverted one's people on. It is due in when that was."""
    way = flown.destination, planned.destination
    following = {j for route in plan.routes for i, j in pairwise(route.flights) if i == planned.id}
    if any(ferry.continues == planned.id for ferry in plan.ferries):
        following = set()
    following.add(onward_id(planned.id))
    for flight in flights:
        if flight.id in following and (flight.origin, flight.destination) == way:
            return flight
    block = ferrying.estimate(*way) or seconds(planned.arrival) - seconds(planned.departure)
    departure = moment_at(seconds(planned.arrival) - block, planned.arrival.tzinfo)
    own = {"id": onward_id(planned.id), "origin": way[0], "departure": departure}
    return AddedFlight.model_construct(None, **dict(planned), continues=planned.id).model_copy(
        update=own
    )


def with_ferries(plan: WholePlan) -> _Routes:
    """By aircraft: its flights and ferries, in the order flown."""
    routes: _Routes = {route.aircraft: [] for route in plan.routes}
    routes |= {ferry.aircraft: [] for ferry in plan.ferries}
    following = {(ferry.aircraft, ferry.after): ferry.id for ferry in plan.ferries}
    flights = {route.aircraft: route.flights for route in plan.routes}
    for name, route in routes.items():
        for leg in (None, *flights.get(name, ())):
            route += [leg] if leg else []
            while leg := following.pop((name, leg), None):
                route.append(leg)
    return routes


def _send_on(routes: _Routes, onward: Mapping[str, str]) -> None:
    """Unless the plan says otherwise, a diverted flight goes on with its aircraft."""
    planned = {leg for route in routes.values() for leg in route}
    for route in routes.values():
        for name in [name for name in route if name in onward and onward[name] not in planned]:
            route.insert(route.index(name) + 1, onward[name])


def _give_to_real_tails(routes: _Routes, updates: _Updates) -> None:
    """The two aircraft are taken to have traded the rest of their routes."""
    times = {
        name: time
        for name, update in updates.items()
        if has_left(update) and (time := update.actual_departure or update.actual_arrival)
    }
    earlier: set[str] = set()
    for name in sorted(times, key=times.__getitem__):
        if (tail := updates[name].aircraft) and name not in routes.setdefault(tail, []):
            done = [leg for leg in routes[tail] if leg in earlier]
            rest = [leg for leg in routes[tail] if leg not in earlier]
            routes[tail] = [*done, name, *rest]
            for holder, route in routes.items():
                if holder != tail and name in route:
                    place = route.index(name)
                    routes[tail], routes[holder] = done + route[place:], route[:place] + rest
                    break
        earlier.add(name)


def _with_routes(plan: WholePlan, routes: _Routes) -> WholePlan:
    listed = [Route.model_construct(aircraft=name, flights=own) for name, own in routes.items()]
    return plan.model_copy(update={"routes": listed})


def _rejoined(request: Request, onward: Mapping[str, str]) -> dict[str, object]:
    """The crews, passengers and connections of diverted flights go by the ways onward."""

    def rerouted(trip: _Trip) -> _Trip:
        if onward.keys().isdisjoint(trip.flights):
            return trip
        legs = [
            (place, leg)
            for place, name in enumerate(trip.flights)
            for leg in (name, onward.get(name))
            if leg and (leg == name or leg not in trip.flights)
        ]
        changes: dict[str, object] = {"flights": [leg for _, leg in legs]}
        if isinstance(trip, Itinerary) and isinstance(trip.cabin, list):
            changes["cabin"] = [trip.cabin[place] for place, _ in legs]
        return trip.model_copy(update=changes)

    links = request.connections
    required = [(i if onward.get(i) == j else onward.get(i, i), j) for i, j in links.required]
    parts: dict[str, object] = {"connections": links.model_copy(update={"required": required})}
    if crews := request.crews:
        parts["crews"] = crews.model_copy(update={"duties": list(map(rerouted, crews.duties))})
    if passengers := request.passengers:
        trips = list(map(rerouted, passengers.itineraries))
        parts["passengers"] = passengers.model_copy(update={"itineraries": trips})
    return parts
