"""The forecast: when each flight leaves if every delay that is not yet known is 0."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property
from types import MappingProxyType
from typing import cast

from drar.problem.clock import moment_at, seconds
from drar.problem.live.situation import Situation
from drar.problem.maintenance.programme import free_from
from drar.problem.people.aboard import Aboard
from drar.problem.people.whole import NOBODY
from drar.problem.plan import Plan, Routing, aircraft_by_flight
from drar.problem.recovery.deciding import decided
from drar.problem.schedule import Schedule
from drar.problem.spells import Spell, merged
from drar_documents.request import Aircraft

_NO_HOLDS: Mapping[int, int] = MappingProxyType({})
_PLANS_REMEMBERED = 3
"""The two baselines and the result."""


def grounded(live: Situation, aircraft: Aircraft) -> list[Spell]:
    slots = ((seconds(slot.start), seconds(slot.end)) for slot in aircraft.maintenance)
    return merged([*live.outages.get(aircraft.id, ()), *slots])


def delays_on(
    schedule: Schedule,
    live: Situation,
    aircraft: Aircraft,
    route: Sequence[int],
    not_before: Mapping[int, int] = _NO_HOLDS,
) -> list[int]:
    """Each flight's wait, or for one that has left how late it lands. `not_before` says when its
    checks and the crews from other aircraft let a flight leave."""
    ready, on_ground = schedule.ready(aircraft.fleet), grounded(live, aircraft)
    free, delays = free_from(aircraft), []
    for j in route:
        if live.has_left[j]:
            delay = live.lateness.item(j)
        else:
            due = schedule.departure.item(j)
            earliest = max(due, free, not_before.get(j, due))
            delay = live.leaves(j, schedule.arrival.item(j) - due, on_ground, earliest) - due
        free = ready.item(j) + delay
        delays.append(delay)
    return delays


def delays_of(
    schedule: Schedule, live: Situation, routes: Routing, holds: Mapping[int, int] = _NO_HOLDS
) -> dict[int, int]:
    """Those delays by flight, for routes that pass crews to each other."""
    roster, flown_by = schedule.people.roster, aircraft_by_flight(routes)
    next_flights = defaultdict(list)
    # A flight that is flown twice has no one time for a crew to wait for.
    if roster and len(flown_by) == sum(map(len, routes.values())):
        planned = replace(Aboard.of(schedule, routes), has_left=live.has_left)
        for j, inbound in enumerate(planned.crew_inbound.tolist()):
            for i in inbound:
                next_flights[i].append(j)
    delays: dict[int, int] = {}
    not_before = dict(holds)
    # Delays only rise from round to round, and each round takes them over one more handover.
    stale = dict.fromkeys(name for name, route in routes.items() if route)
    while stale:
        names, stale = stale, {}
        for name in names:
            route = routes[name]
            own = delays_on(schedule, live, schedule.flying(name, route), route, not_before)
            delays.update(zip(route, own, strict=True))
            handovers = ((i, j) for i in route for j in next_flights.get(i, ()))
            for i, j in handovers:
                ready = schedule.arrival.item(i) + delays[i] + roster.change
                if ready > not_before.get(j, schedule.departure.item(j)):
                    not_before[j], stale[flown_by[j]] = ready, None
    return delays


def forecast(schedule: Schedule, plan: Plan) -> dict[int, int]:
    """The same for a whole plan. It leaves out zeros."""
    return dict(_forecast_of(schedule, plan).delays)


def expected_departures(schedule: Schedule, plan: Plan) -> dict[int, datetime | None]:
    """By flight of a live plan. One that has left has its actual departure, if that is known."""
    if not (live := schedule.live):
        return {}
    schedule = decided(schedule, plan)
    delays, flights = forecast(schedule, plan), schedule.flights
    return {
        j: live.rules.flights[flights[j].id].actual_departure
        if live.has_left[j]
        else moment_at(int(schedule.departure[j]) + delays.get(j, 0), flights[j].departure.tzinfo)
        for route in plan.routes.values()
        for j in route
    }


def expected_arrivals(schedule: Schedule, plan: Plan) -> dict[int, datetime]:
    """By flight of a live plan."""
    if not schedule.live:
        return {}
    schedule = decided(schedule, plan)
    delays, flights = forecast(schedule, plan), schedule.flights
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
    routes = {name: [j for j in own if not live.has_left[j]] for name, own in plan.routes.items()}
    return _forecast_of(schedule, plan).ahead, replace(plan, routes=routes)


@dataclass(frozen=True)
class _Forecast:
    schedule: Schedule
    live: Situation
    routes: Routing
    holds: Mapping[int, int]

    @cached_property
    def delays(self) -> dict[int, int]:
        delays = delays_of(self.schedule, self.live, self.routes, self.holds)
        return {j: delay for j, delay in delays.items() if delay}

    @cached_property
    def ahead(self) -> Schedule:
        schedule, live, aircraft = self.schedule, self.live, []
        flown = schedule.moved(self.delays)
        for tail in schedule.aircraft:
            since = max(live.now, free_from(tail))
            place = tail.start_airport
            if past := [j for j in self.routes.get(tail.id, ()) if live.has_left[j]]:
                since = max(live.now, seconds(flown.flights[past[-1]].arrival))
                place = schedule.flights[past[-1]].destination
            changes = {"start_airport": place, "available_from": moment_at(since)}
            aircraft.append(tail.model_copy(update=changes))
        return replace(flown, aircraft=aircraft, live=None, timetable=schedule, people=NOBODY)


def _forecast_of(schedule: Schedule, plan: Plan) -> _Forecast:
    schedule = decided(schedule, plan)
    live = schedule.live
    assert live
    recent = cast("list[_Forecast]", live.forecasts)
    holds = plan.check_holds()
    for each in recent[:]:
        is_alike = each.schedule is schedule and each.holds == holds
        if is_alike and list(each.routes.items()) == list(plan.routes.items()):
            return each
    # A copy, since the caller may go on to change its routes.
    routes = {name: list(route) for name, route in plan.routes.items()}
    new = _Forecast(schedule, live, routes, holds)
    recent[:] = [new, *recent][:_PLANS_REMEMBERED]
    return new
