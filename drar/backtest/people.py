"""Synthetic crews and passengers for a real schedule, built around its plan as an airline's are."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from datetime import timedelta
from itertools import count, pairwise
from random import Random

from drar.problem.fifo import fifo_routing
from drar.problem.scheduling import schedule_of
from drar_documents.request import Costs, Crews, Duty, Flight, Itinerary, Passengers, Request, Route
from drar_documents.request.whole import current_routes_of

_HUB_SHARE = 0.08
"""Of all departures."""
_LONGEST_DUTY, _MOST_LEGS = timedelta(hours=10), 5
_LONGEST_SIT, _LONGEST_STAY = timedelta(minutes=150), timedelta(hours=4)
"""For a crew that changes aircraft, and for one that does not."""
_TRADING_SHARE = 0.25
"""Of the departures from a hub: those that look for another crew than their aircraft's."""
_LOCAL_PASSENGERS, _CONNECTING_PASSENGERS = (60, 110), (1, 5)
_ONWARD_FLIGHTS, _LONGEST_CONNECTION = 16, timedelta(hours=3)
_MISSED_COST, _COST_OF_A_MINUTE = (150, 400), 45.0


def with_people(request: Request, crews: bool, passengers: bool) -> Request:
    """Around the current plan, or else FIFO, which then becomes that. The same request always gets
    the same people."""
    if not (crews or passengers):
        return request
    if (routes := current_routes_of(request)) is None:
        routes = [
            Route(aircraft=name, flights=[request.flights[j].id for j in route])
            for name, route in fifo_routing(schedule_of(request)).items()
        ]
        request = request.model_copy(update={"current_routes": routes})
    flights = sorted(request.flights, key=lambda flight: (flight.departure, flight.id))
    departures = Counter(flight.origin for flight in flights)
    hubs = {name for name, own in departures.items() if own >= _HUB_SHARE * len(flights)}
    parts: dict[str, object] = {}
    if crews:
        parts["crews"] = Crews(duties=_duties(flights, routes, hubs))
    if passengers:
        trips = list(_itineraries([flight for flight in flights if not flight.assumed], hubs))
        parts |= {
            "passengers": Passengers(itineraries=trips),
            "flights": [
                f.model_copy(update={"delay_curve": "standard-a320"}) for f in request.flights
            ],
            "costs": Costs(currency="EUR"),
            "model": request.model.model_copy(update={"cost_per_delay_minute": _COST_OF_A_MINUTE}),
        }
    return request.model_copy(update=parts)


def _duties(flights: Sequence[Flight], routes: Sequence[Route], hubs: set[str]) -> list[Duty]:
    """Each departure in turn takes its aircraft's crew, another that is waiting, or a fresh one."""
    inbound = {after: before for route in routes for before, after in pairwise(route.flights)}
    dice, change = Random(0), timedelta(minutes=Crews().change_minutes)
    duties: list[list[Flight]] = []
    waiting: dict[str, list[list[Flight]]] = defaultdict(list)
    for flight in flights:
        here = waiting[flight.origin]
        here[:] = [duty for duty in here if flight.departure - duty[-1].arrival <= _LONGEST_STAY]
        fit = [duty for duty in here if flight.arrival - duty[0].departure <= _LONGEST_DUTY]
        own = [duty for duty in fit if duty[-1].id == inbound.get(flight.id)]
        others = [
            duty
            for duty in fit
            if flight.origin in hubs
            and change <= flight.departure - duty[-1].arrival <= _LONGEST_SIT
        ]
        if choices := (others or own) if dice.random() < _TRADING_SHARE else (own or others):
            here.remove(duty := dice.choice(choices))
        else:
            duties.append(duty := [])
        duty.append(flight)
        if len(duty) < _MOST_LEGS:
            waiting[flight.destination].append(duty)
    return [Duty(id=f"D{n}", flights=[leg.id for leg in duty]) for n, duty in enumerate(duties, 1)]


def _itineraries(flights: Sequence[Flight], hubs: set[str]) -> Iterator[Itinerary]:
    dice, least = Random(1), timedelta(minutes=Passengers().connection_minutes)
    leaving = {hub: [flight for flight in flights if flight.origin == hub] for hub in hubs}
    numbers = count(1)
    for flight in flights:
        onward = [
            other
            for other in leaving.get(flight.destination, ())
            if least <= other.departure - flight.arrival <= _LONGEST_CONNECTION
            and other.destination != flight.origin
        ]
        chosen = dice.sample(onward, min(len(onward), _ONWARD_FLIGHTS))
        for legs in [[flight], *([flight, each] for each in chosen)]:
            yield Itinerary(
                id=f"P{next(numbers)}",
                flights=[leg.id for leg in legs],
                count=dice.randint(*(_CONNECTING_PASSENGERS if legs[1:] else _LOCAL_PASSENGERS)),
                delay_curve="standard-passenger-short",
                missed_cost=dice.randint(*_MISSED_COST),
            )
