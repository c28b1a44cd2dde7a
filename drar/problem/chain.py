"""A plan as the risk code sees it: flights with their slacks, and a tally of what else it costs."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from drar.arrays import Floats, Ints
from drar.problem.clock import seconds
from drar.problem.plan import Plan, Visit
from drar.problem.schedule import Schedule
from drar.request import Aircraft


class Tally(NamedTuple):
    new_connections: int = 0
    """How many the current plan does not have."""
    moved_flights: int = 0
    """How many the current plan gives to another aircraft."""
    broken_preferences: float = 0.0
    """In minutes."""
    retiming: float = 0.0
    """The penalties for shifts."""
    flying_cost: float = 0.0
    """In money, like `excess_cost`."""
    excess_cost: float = 0.0
    """Above the cheapest aircraft of each fleet."""


@dataclass(frozen=True)
class Chain:
    """Routes laid end to end. An infinite slack starts a route, since no delay crosses it."""

    flights: Ints
    slacks: Floats
    """Minutes of slack before each flight."""
    tally: Tally = field(default_factory=Tally)

    @classmethod
    def of(cls, schedule: Schedule, plan: Plan) -> "Chain":
        routes, tally, schedule = plan.routes, _tally(schedule, plan), schedule.moved(plan.shifts)
        flights = np.array([j for route in routes.values() for j in route], dtype=np.int64)
        slacks, end = np.full(len(flights), np.inf), 0
        for name, route in routes.items():
            begin, end = end, end + len(route)
            if len(route) > 1:
                # The current plan may name an aircraft that is gone.
                aircraft = schedule.aircraft_by_id.get(name) or Aircraft(
                    id=name, fleet=schedule.flights[route[0]].fleet
                )
                slacks[begin + 1 : end] = _slacks(
                    schedule, aircraft, flights[begin:end], plan.visits.get(name, ())
                )
        return cls(flights, slacks, tally)

    def inbound(self) -> Ints:
        """The flight before each of `flights`, or -1."""
        return np.where(np.isinf(self.slacks), -1, np.roll(self.flights, 1))


def _slacks(schedule: Schedule, aircraft: Aircraft, route: Ints, visits: Sequence[Visit]) -> Floats:
    """Ground time less the turn, or less the maintenance in between if that is longer."""
    arrival, departure = schedule.arrival[route[:-1]], schedule.departure[route[1:]]
    free = schedule.ready(aircraft.fleet)[route[:-1]]
    if aircraft.maintenance or visits:
        slots = [(seconds(slot.start), seconds(slot.end)) for slot in aircraft.maintenance]
        # None overlap, so those within a stop are a run of them.
        starts, ends = np.array(sorted(slots + [(v.start, v.end) for v in visits])).T
        done = np.append(0, np.cumsum(ends - starts))
        work = done[ends.searchsorted(departure, "right")] - done[starts.searchsorted(arrival)]
        free = np.maximum(free, arrival + work)
    return (departure - free) / 60


def _tally(schedule: Schedule, plan: Plan) -> Tally:
    routes, tally = plan.routes, Tally()
    if schedule.current is not None or schedule.preferred:
        links = {link for route in routes.values() for link in pairwise(route)}
        broken = (minutes for link, minutes in schedule.preferred.items() if link not in links)
        tally = tally._replace(broken_preferences=sum(broken))
    if schedule.current is not None:
        moved = sum(schedule.is_moved(j, name) for name, route in routes.items() for j in route)
        new = len(links - schedule.current_connections)
        tally = tally._replace(new_connections=new, moved_flights=moved)
    if schedule.windows:
        rules, minutes = schedule.windows.rules, sum(map(abs, plan.shifts.values())) / 60
        penalties = rules.move_penalty * len(plan.shifts) + rules.minute_penalty * minutes
        tally = tally._replace(retiming=penalties)
    if rates := schedule.hourly_rates:
        block = schedule.arrival - schedule.departure
        hours = {name: int(block[routes[name]].sum()) / 3600 for name in rates if name in routes}
        tally = tally._replace(
            flying_cost=sum(flown * rates[name].whole for name, flown in hours.items()),
            excess_cost=sum(flown * rates[name].excess for name, flown in hours.items()),
        )
    return tally
