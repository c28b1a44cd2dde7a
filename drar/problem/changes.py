"""How a routing differs from the current plan."""

from collections import Counter, defaultdict
from dataclasses import replace
from itertools import pairwise

import numpy as np
from ortools.graph.python.linear_sum_assignment import SimpleLinearSumAssignment

from drar.problem.chain import Chain
from drar.problem.end_positions import counts_for
from drar.problem.maintenance.whereabouts import last_airport
from drar.problem.plan import Plan, Routing, aircraft_by_flight
from drar.problem.rules import route_violations
from drar.problem.schedule import Schedule
from drar_documents.request import Aircraft
from drar_documents.result import Change, TailChange


def changed_connections(schedule: Schedule, routing: Routing) -> list[Change] | None:
    if schedule.current is None:
        return None
    ids = [flight.id for flight in schedule.flights]
    current_outbound = {
        i: ids[j] for route in schedule.current.values() for i, j in pairwise(route)
    }
    return [
        Change(
            aircraft=name,
            airport=schedule.flights[j].origin,
            inbound=ids[i],
            outbound=ids[j],
            current_outbound=current_outbound.get(i),
        )
        for name, route in routing.items()
        for i, j in pairwise(route)
        if (i, j) not in schedule.current_connections
    ]


def changed_tails(schedule: Schedule, routing: Routing) -> list[TailChange] | None:
    if schedule.current is None:
        return None
    flown_by = aircraft_by_flight(routing)
    return [
        TailChange(
            flight=flight.id, aircraft=flown_by[j], current_aircraft=schedule.current_aircraft[j][0]
        )
        for j, flight in enumerate(schedule.flights[: schedule.listed])
        if j in flown_by and schedule.is_moved(j, flown_by[j])
    ]


def _at_the_end(schedule: Schedule, tail: Aircraft, route: list[int]) -> object:
    counted = [counts_for(position, tail) for position in schedule.end_positions]
    return counted, last_airport(schedule, tail, route)


def nearest_to_current(schedule: Schedule, plan: Plan, group_of: dict[str, int]) -> Plan:
    """Hands out the same routes so that as many flights as possible keep their aircraft.

    Aircraft of one group are interchangeable. Others may trade where no rule or cost changes.
    """
    current, routing = schedule.current, plan.routes
    if current is None or not any(routing.values()):
        return plan
    schedule = schedule.moved(plan.shifts)
    number = {aircraft.id: n for n, aircraft in enumerate(schedule.aircraft)}
    names = [name for name, route in routing.items() if route or current.get(name)]
    place = {name: n for n, name in enumerate(names)}
    alike = defaultdict(list)
    for n, name in enumerate(names):
        alike[group_of[name]].append(n)

    def can_trade(holder: str, taker: str) -> bool:
        route, visits = routing[holder], plan.visits.get(holder, ())
        if schedule.live or route_violations(schedule, number[taker], route, visits):
            return False
        one, other = schedule.aircraft_by_id[holder], schedule.aircraft_by_id[taker]
        if schedule.end_positions and _at_the_end(schedule, one, route) != _at_the_end(
            schedule, other, route
        ):
            return False
        given, taken = (
            Chain.of(schedule.by_route, Plan({name: route}, {name: visits}))
            for name in (holder, taker)
        )
        is_as_cheap = given.tally.excess_cost == taken.tally.excess_cost
        return is_as_cheap and np.array_equal(given.slacks, taken.slacks)

    options = []
    for n, holder in enumerate(names):
        planned = (name for j in routing[holder] for name in schedule.current_aircraft[j])
        kept = Counter(place[name] for name in planned if name in place)
        others = kept if routing[holder] else range(len(names))
        traders = [
            m
            for m in others
            if group_of[names[m]] != group_of[holder] and can_trade(holder, names[m])
        ]
        options += [(n, m, -2 * kept[m] - (m == n)) for m in alike[group_of[holder]] + traders]
    assignment = SimpleLinearSumAssignment()
    assignment.add_arcs_with_cost(*np.array(options).T)
    assignment.solve()
    taker = {name: names[assignment.right_mate(n)] for n, name in enumerate(names)}
    return replace(
        plan,
        routes=routing | {taker[name]: routing[name] for name in names},
        visits={taker[name]: visits for name, visits in plan.visits.items() if routing[name]},
    )
