"""The flights that are still at the gate although nothing known keeps them there.

Which aircraft is to fly each plays no part. A flight that waited for one would look overdue once it
is given another, and the same state with the new plan would then get a different answer.
"""

import math
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Mapping
from itertools import accumulate

from drar.problem.aircraft import aircraft_of
from drar.problem.clock import duration, seconds
from drar.problem.turns import TurnTable
from drar_documents.request import FlightUpdate, Live, Request
from drar_documents.request.live import has_left
from drar_documents.request.whole import current_routes_of

_NO_NEWS = FlightUpdate()
_Obstacle = tuple[float, float]
"""It may hold up the departures from its airport that are due from the first time on, until the
second."""


def minutes_overdue(
    request: Request, live: Live, updates: Mapping[str, FlightUpdate]
) -> dict[str, float]:
    """By flight id: how long ago it could have left, on any aircraft that may have been its own."""
    now, overdue = seconds(live.now), {}
    closures: dict[str | None, list[_Obstacle]] = defaultdict(list)
    for closure in live.closures:
        closures[closure.airport].append((seconds(closure.start), seconds(closure.end)))
    cleared, reopens = _last_end(_obstacles(request, live, updates)), _last_end(closures)
    for flight in request.flights:
        update, due = updates.get(flight.id, _NO_NEWS), seconds(flight.departure)
        if due >= now or has_left(update) or update.cancelled:
            continue
        block = seconds(flight.arrival) - due
        free = max(
            due,
            seconds(update.not_before or flight.departure),
            cleared(flight.origin, due),
            cleared(None, due),
            reopens(flight.origin, now),
            reopens(flight.destination, now + block) - block,
        )
        if now > free:
            overdue[flight.id] = (now - free) / 60
    return overdue


def _last_end(
    by_airport: Mapping[str | None, list[_Obstacle]],
) -> Callable[[str | None, int], float]:
    """For an airport and a time: when all that have begun by then are over."""
    tables = {}
    for airport, obstacles in by_airport.items():
        since, until = zip(*sorted(obstacles), strict=True)
        tables[airport] = since, [-math.inf, *accumulate(until, max)]

    def last_end(airport: str | None, time: int) -> float:
        starts, ends = tables.get(airport, ((), [-math.inf]))
        return float(ends[bisect_right(starts, time)])

    return last_end


def _obstacles(
    request: Request, live: Live, updates: Mapping[str, FlightUpdate]
) -> dict[str | None, list[_Obstacle]]:
    """Late inbound flights, and grounded aircraft. One that may be anywhere is under None."""
    flights = {flight.id: flight for flight in request.flights}
    turns, aircraft = (
        TurnTable(request.min_turn_minutes, request.turn_times),
        aircraft_of(request)[0],
    )
    places, fleets = {t.id: t.start_airport for t in aircraft}, {t.id: t.fleet for t in aircraft}
    obstacles: dict[str | None, list[_Obstacle]] = defaultdict(list)
    fleet_of = {}
    for route in current_routes_of(request) or []:
        for name in (name for name in route.flights if has_left(updates.get(name, _NO_NEWS))):
            places[route.aircraft], fleet_of[name] = (
                flights[name].destination,
                fleets.get(route.aircraft),
            )
    for flight in request.flights:
        if not (update := updates.get(flight.id, _NO_NEWS)).cancelled:
            turn = duration(turns.after(flight, fleet_of.get(flight.id)))
            ready = seconds(update.actual_arrival) + turn if update.actual_arrival else math.inf
            obstacles[flight.destination].append((seconds(flight.arrival), ready))
    spells = [(each.aircraft, each.start, each.end) for each in live.outages]
    spells += [(tail.id, s.start, s.end) for tail in aircraft for s in tail.maintenance]
    spells += [(tail.id, live.now, tail.available_from) for tail in aircraft if tail.available_from]
    longest = max(seconds(flight.arrival) - seconds(flight.departure) for flight in request.flights)
    for name, start, end in spells:
        # What would meet a flight on its way keeps it at the gate too.
        if seconds(start) - longest <= seconds(live.now):
            obstacles[places.get(name)].append((-math.inf, seconds(end)))
    return obstacles
