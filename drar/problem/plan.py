"""A plan: every decision about a schedule. The search makes one, and all else judges it."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from drar.problem.clock import duration, seconds
from drar.request import Request
from drar.result import Result

Routing = dict[str, list[int]]
"""The flights of each aircraft, by its id, in the order flown."""


class Visit(NamedTuple):
    """One check of one aircraft. Times are seconds."""

    start: int
    end: int
    check: int
    """Its index in the request."""
    airport: str


@dataclass(frozen=True)
class Plan:
    routes: Routing
    visits: Mapping[str, Sequence[Visit]] = field(default_factory=dict)
    """By aircraft, in order of time."""
    shifts: Mapping[int, int] = field(default_factory=dict)
    """By flight that moves: seconds."""

    def cancelled(self, flights: int) -> list[int]:
        """Of so many flights, those in no route. Only a live plan may have any."""
        return sorted(set(range(flights)).difference(*self.routes.values()))


def aircraft_by_flight(routing: Routing) -> dict[int, str]:
    return {j: name for name, route in routing.items() for j in route}


def plan_of(request: Request, result: Result) -> Plan:
    """The plan that a result of this request describes."""
    index = {flight.id: j for j, flight in enumerate(request.flights)}
    kinds = {check.id: number for number, check in enumerate(request.checks)}
    visits = defaultdict(list)
    for each in result.checks:
        times = seconds(each.start), seconds(each.end)
        visits[each.aircraft].append(Visit(*times, kinds[each.check], each.airport))
    routes = {route.aircraft: [index[id_] for id_ in route.flights] for route in result.routes}
    shifts = {index[f.id]: duration(f.shift_minutes) for f in result.flights if f.shift_minutes}
    return Plan(routes, dict(visits), shifts)
