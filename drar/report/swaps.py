"""How to get from the current plan to the routing, swap by swap."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from itertools import pairwise

from drar.report.legs import RoutedLeg
from drar_documents.request import Request, Route
from drar_documents.request.whole import current_routes_of
from drar_documents.result import Result


@dataclass(frozen=True)
class Swap:
    """Between its swaps, an aircraft goes on from flight to flight as the current plan does."""

    aircraft: str
    airport: str
    time: datetime
    inbound: str | None
    """None before the aircraft's first flight."""
    outbound: RoutedLeg | None
    """None if it stays on the ground."""
    replaced: str | None
    """What the current plan has in the place of `outbound`."""


@dataclass(frozen=True)
class Differences:
    swaps: list[Swap]
    """In order of time."""
    moved_flights: int
    ending_elsewhere: int
    """Aircraft that fly in both plans."""
    aircraft_a_day: float
    current_aircraft_a_day: float


def differences(request: Request, result: Result, legs: Sequence[RoutedLeg]) -> Differences | None:
    if (current := current_routes_of(request)) is None:
        return None
    by_id = {leg.flight.id: leg for leg in legs}
    day = {leg.flight.id: leg.flight.departure.date() for leg in legs}

    def ends(routes: list[Route]) -> dict[str, str]:
        return {r.aircraft: by_id[r.flights[-1]].flight.destination for r in routes if r.flights}

    def aircraft_a_day(routes: list[Route]) -> float:
        flying = {(route.aircraft, day[name]) for route in routes for name in route.flights}
        return len(flying) / max(len(set(day.values())), 1)

    planned_ends = ends(current)
    return Differences(
        swaps=sorted(_swaps(current, result, by_id), key=lambda swap: swap.time),
        moved_flights=sum(
            leg.current_aircraft not in (None, leg.risk.aircraft) for leg in legs if leg.position
        ),
        ending_elsewhere=sum(
            planned_ends.get(name, end) != end for name, end in ends(result.routes).items()
        ),
        aircraft_a_day=aircraft_a_day(result.routes),
        current_aircraft_a_day=aircraft_a_day(current),
    )


def _swaps(current: list[Route], result: Result, legs: dict[str, RoutedLeg]) -> Iterator[Swap]:
    first = {route.aircraft: route.flights[0] for route in current if route.flights}
    following = {i: j for route in current for i, j in pairwise(route.flights)}
    # The current plan may name an aircraft that is gone.
    flown = {name: list[str]() for name in first} | {r.aircraft: r.flights for r in result.routes}
    for aircraft, flights in flown.items():
        for inbound, outbound in pairwise([None, *flights, None]):
            replaced = following.get(inbound) if inbound else first.get(aircraft)
            if replaced != outbound and (departure := outbound or replaced):
                flight, time = legs[departure].flight, legs[departure].departure
                airport = legs[inbound].flight.destination if inbound else flight.origin
                leg = legs[outbound] if outbound else None
                yield Swap(aircraft, airport, time, inbound, leg, replaced)
