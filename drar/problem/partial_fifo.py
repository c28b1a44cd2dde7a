"""First in, first out where the aircraft are too few: a flight that finds none stays unflown."""

from dataclasses import replace

import numpy as np

from drar.problem.clock import moment_at
from drar.problem.counting import missing_aircraft
from drar.problem.fifo import fifo_routing
from drar.problem.live.fifo import live_fifo
from drar.problem.plan import Plan, Routing
from drar.problem.schedule import Schedule
from drar_documents.request import Aircraft


def partial_fifo(schedule: Schedule) -> Routing:
    if live := schedule.live:
        free = replace(live, cancel_penalty=np.zeros_like(live.cancel_penalty))
        return live_fifo(schedule, free) or {}
    routing = fifo_with_stand_ins(schedule.moved({}))
    return {name: routing[name] for name in schedule.aircraft_by_id}


def extended(schedule: Schedule, plan: Plan) -> Plan:
    """With the flights that the plan leaves out added to its routes' ends, first in, first out."""
    routes = {tail.id: plan.routes.get(tail.id, []) for tail in schedule.aircraft}
    if not (rest := Plan(routes).cancelled(len(schedule.flights))):
        return plan
    if live := schedule.live:
        onward = replace(schedule, live=replace(live, committed=routes))
        return replace(plan, routes=partial_fifo(onward))
    timetable, aircraft = schedule.moved(plan.shifts), []
    for tail in schedule.aircraft:
        for last in routes[tail.id][-1:]:
            ready = moment_at(int(timetable.ready(tail.fleet)[last]))
            place = schedule.flights[last].destination
            tail = tail.model_copy(update={"start_airport": place, "available_from": ready})
        aircraft.append(tail)
    added = partial_fifo(Schedule([timetable.flights[j] for j in rest], aircraft, schedule.turns))
    return replace(plan, routes={n: own + [rest[j] for j in added[n]] for n, own in routes.items()})


def fifo_with_stand_ins(timetable: Schedule) -> Routing:
    """With more aircraft, where the timetable can't be flown as it stands."""
    aircraft = list(timetable.aircraft)
    for part in timetable.parts:
        short = sum(map(len, missing_aircraft(part.schedule).values()))
        short -= sum(tail.start_airport is None for tail in part.schedule.aircraft)
        # Stand-ins fly what the others can't. No id of the request holds a control character.
        names = [f"\t{len(aircraft) + n}" for n in range(short)]
        aircraft += [Aircraft.model_construct(id=name, fleet=part.fleet) for name in names]
    return fifo_routing(replace(timetable, aircraft=aircraft))
