"""The forecast: when each flight leaves if every delay that is not yet known is 0."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime

from drar.problem.clock import moment_at, seconds
from drar.problem.live.situation import Situation, Spell, first_free
from drar.problem.plan import Plan
from drar.problem.programme import free_from
from drar.problem.schedule import Schedule
from drar.request import Aircraft


def grounded(live: Situation, aircraft: Aircraft) -> list[Spell]:
    slots = ((seconds(slot.start), seconds(slot.end)) for slot in aircraft.maintenance)
    return [*live.outages.get(aircraft.id, ()), *slots]


def delays_on(
    schedule: Schedule, live: Situation, aircraft: Aircraft, route: Sequence[int]
) -> list[int]:
    """Each flight's wait, or for one that has left how late it lands."""
    ready, on_ground = schedule.ready(aircraft.fleet), grounded(live, aircraft)
    free, delays = free_from(aircraft), []
    for j in route:
        delay, departure = int(live.lateness[j]), int(schedule.departure[j])
        if not live.has_left[j]:
            barred = live.barred(j, int(schedule.arrival[j]) - departure, on_ground)
            delay = first_free(max(departure, free), barred) - departure
        free = int(ready[j]) + delay
        delays.append(delay)
    return delays


def forecast(schedule: Schedule, live: Situation, plan: Plan) -> dict[int, int]:
    """Those delays for a whole plan, by flight. It leaves out zeros."""
    return {
        j: delay
        for name, route in plan.routes.items()
        if route
        for j, delay in zip(
            route, delays_on(schedule, live, schedule.flying(name, route), route), strict=True
        )
        if delay
    }


def expected_departures(schedule: Schedule, plan: Plan) -> dict[int, datetime | None]:
    """By flight of a live plan. One that has left has its actual departure, if that is known."""
    if not (live := schedule.live):
        return {}
    delays, flights = forecast(schedule, live, plan), schedule.flights
    return {
        j: live.rules.flights[flights[j].id].actual_departure
        if live.has_left[j]
        else moment_at(int(schedule.departure[j]) + delays.get(j, 0), flights[j].departure.tzinfo)
        for route in plan.routes.values()
        for j in route
    }


def expected_arrivals(schedule: Schedule, plan: Plan) -> dict[int, datetime]:
    """By flight of a live plan."""
    if not (live := schedule.live):
        return {}
    delays, flights = forecast(schedule, live, plan), schedule.flights
    return {
        j: moment_at(int(schedule.arrival[j]) + delays.get(j, 0), flights[j].arrival.tzinfo)
        for route in plan.routes.values()
        for j in route
    }


def as_flown(schedule: Schedule, plan: Plan) -> tuple[Schedule, Plan]:
    """The plan at its own times, on a schedule in which nothing moves or waits any more.

    Of a live plan that is the forecast, from where each aircraft's departed flights leave it.
    """
    if not (live := schedule.live):
        return schedule.moved(plan.shifts), replace(plan, shifts={})
    flown = schedule.moved(forecast(schedule, live, plan))
    aircraft = []
    for tail in schedule.aircraft:
        since = max(live.now, free_from(tail))
        place = tail.start_airport
        if past := [j for j in plan.routes.get(tail.id, ()) if live.has_left[j]]:
            since = max(live.now, int(flown.arrival[past[-1]]))
            place = schedule.flights[past[-1]].destination
        changes = {"start_airport": place, "available_from": moment_at(since)}
        aircraft.append(tail.model_copy(update=changes))
    routes = {name: [j for j in own if not live.has_left[j]] for name, own in plan.routes.items()}
    ahead = replace(flown, aircraft=aircraft, live=None, timetable=schedule)
    return ahead, replace(plan, routes=routes)
