"""From a live request to the situation, and to what that leaves of the schedule's rules."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from drar.problem.clock import DAY_SECONDS, EVER, NEVER, duration, seconds
from drar.problem.live.forecast import delays_of
from drar.problem.live.maintenance import lands_into, programme_now
from drar.problem.live.situation import Situation
from drar.problem.plan import Plan, Routing
from drar.problem.recovery.deciding import decided, with_crews_hours
from drar.problem.recovery.rationing import room_left
from drar.problem.schedule import Schedule
from drar.problem.spells import Spell, merged
from drar_documents.request import Aircraft, FlightUpdate, Live
from drar_documents.request.live import has_left

UNLIMITED_WAIT = 400 * 86_400
_CURFEWS_BEYOND, _MOST_CURFEWS_BEYOND = 2 * DAY_SECONDS, 30 * DAY_SECONDS
"""Curfews are laid out for so long after the last thing that holds a flight up."""
_NO_NEWS = FlightUpdate()


def with_situation(schedule: Schedule, rules: Live, cancel_penalty: float | None) -> Schedule:
    """The rules must hold only believed updates."""
    live = _situation(schedule, rules, cancel_penalty)
    advised = schedule.current_draft.plan if schedule.current_draft else Plan({})
    crewed = decided(replace(schedule, live=live), Plan({}, reserves=advised.reserves))
    committed, delays = _committed(replace(crewed, live=None), crewed.live or live, advised.holds)
    holds, leaving, slot_numbers, aircraft = [*live.holds], {}, {}, []
    busy_until: dict[str, int] = {}
    for tail in schedule.aircraft:
        route = committed[tail.id]
        leaves = [int(schedule.departure[j]) + delays[j] for j in route]
        slots = [(seconds(slot.start), seconds(slot.end)) for slot in tail.maintenance]
        numbers, landed = [n for n, (_, end) in enumerate(slots) if end > live.now], EVER
        for j, time in zip(route, leaves, strict=True):
            if not live.has_left[j]:
                leaving[j], live.cancel_penalty[j] = time, np.inf
                # A slot that the aircraft is too late for only holds up a flight that is so close.
                for n in [n for n in numbers if slots[n][0] < landed and slots[n][1] <= time]:
                    holds[j] = merged([*holds[j], (EVER, slots[n][1])])
                    numbers.remove(n)
                    if all(live.has_left[route[: route.index(j)]]):
                        busy_until[tail.id] = max(busy_until.get(tail.id, EVER), slots[n][1])
            landed = time + int(schedule.arrival[j] - schedule.departure[j])
        slot_numbers[tail.id] = numbers
        departed = [j for j in route if live.has_left[j]]
        # A check that the aircraft comes too late for is not done.
        kept = [
            slot.model_copy(update={"check": None})
            if lands_into(schedule, live, departed, slot)
            else slot
            for slot in map(tail.maintenance.__getitem__, numbers)
        ]
        aircraft.append(tail.model_copy(update={"maintenance": kept}) if tail.maintenance else tail)
    return replace(
        schedule,
        aircraft=aircraft,
        timetable=schedule,
        programme=programme_now(schedule, live, committed, busy_until),
        live=replace(
            live,
            holds=holds,
            committed=committed,
            leaving=leaving,
            slot_numbers=slot_numbers,
            has_checks=bool(schedule.programme.kinds),
        ),
    )


def _situation(schedule: Schedule, rules: Live, cancel_penalty: float | None) -> Situation:
    now, count, outages = seconds(rules.now), len(schedule.flights), defaultdict(list)
    for outage in rules.outages:
        if seconds(outage.end) > now:
            outages[outage.aircraft].append((seconds(outage.start), seconds(outage.end)))
    most, holds = rules.max_delay_minutes, list[Sequence[Spell]]()
    live = Situation(
        rules=rules,
        usual_penalty=cancel_penalty,
        now=now,
        patience=UNLIMITED_WAIT if most is None else duration(most),
        has_left=np.zeros(count, bool),
        lateness=np.zeros(count, np.int64),
        cancel_penalty=np.full(count, np.inf),
        is_called_off=np.zeros(count, bool),
        not_after=np.full(count, NEVER),
        holds=holds,
        closed=_closures(schedule, rules),
        outages={name: merged(own) for name, own in outages.items()},
    )
    for j, flight in enumerate(schedule.flights):
        update = rules.flights.get(flight.id, _NO_NEWS)
        block = int(schedule.arrival[j] - schedule.departure[j])
        live.has_left[j], live.is_called_off[j] = has_left(update), update.cancelled
        if live.has_left[j]:
            live.lateness[j] = _landing(update, block, now) - schedule.arrival[j]
            holds.append([])
            continue
        own = cancel_penalty if flight.cancel_penalty is None else flight.cancel_penalty
        own = np.inf if own is None or flight.must_fly else own
        live.cancel_penalty[j] = 0 if update.cancelled else own
        live.not_after[j] = seconds(update.not_after) if update.not_after else NEVER
        earliest = max(now, seconds(update.not_before or rules.now))
        holds.append(live.closed_from(earliest, flight.origin, flight.destination, block))
    # Where there are reserves, it is the plan that says who flies each flight.
    return live if schedule.people.roster.reserves else with_crews_hours(schedule, live)


def _closures(schedule: Schedule, rules: Live) -> dict[str, list[Spell]]:
    by_airport = defaultdict(list)
    for closure in rules.closures:
        by_airport[closure.airport].append((seconds(closure.start), seconds(closure.end)))
    ends = [
        rules.now,
        *(each.end for each in rules.closures),
        *(each.end for each in rules.outages),
    ]
    ends += [update.not_before for update in rules.flights.values() if update.not_before]
    ends += [slot.end for tail in schedule.aircraft for slot in tail.maintenance]
    last = max(int(schedule.arrival.max()), *map(seconds, ends)) + _CURFEWS_BEYOND
    last = min(last, int(schedule.arrival.max()) + _MOST_CURFEWS_BEYOND)
    for airport, spell in schedule.limits.curfew_spells(schedule.flights, seconds(rules.now), last):
        by_airport[airport].append(spell)
    return {airport: merged(spells) for airport, spells in by_airport.items()}


def _landing(update: FlightUpdate, block: int, now: int) -> int:
    if update.actual_arrival:
        return seconds(update.actual_arrival)
    assert update.actual_departure
    estimate = update.estimated_arrival
    return max(seconds(estimate) if estimate else seconds(update.actual_departure) + block, now)


def _committed(
    schedule: Schedule, live: Situation, holds: Mapping[int, int]
) -> tuple[Routing, dict[int, int]]:
    """The flights that have left, and those that can within the notice as the plan stands. Also
    that plan's forecast."""
    current = schedule.current or {}
    planned = {
        tail.id: sorted(
            (j for j in dict.fromkeys(current.get(tail.id, ())) if not live.is_called_off[j]),
            key=lambda j: not live.has_left[j],
        )
        for tail in schedule.aircraft
    }
    # A flight that the plan gives to several aircraft is committed to none.
    for route in planned.values():
        shared = (n for n, j in enumerate(route) if len(schedule.current_aircraft[j]) > 1)
        del route[next(shared, len(route)) :]
    delays = delays_of(schedule, live, planned)
    routes = {
        t.id: _about_to_leave(schedule, live, t, planned[t.id], delays) for t in schedule.aircraft
    }
    horizon = live.now + duration(live.rules.notice_minutes)
    lacking = {j for j, until in holds.items() if until >= horizon}
    lacking |= _without_slot(replace(schedule, live=live), routes, delays, lacking)
    while lacking := lacking or _without_crew(schedule, live, routes, delays):
        for route in routes.values():
            del route[next((n for n, j in enumerate(route) if j in lacking), len(route)) :]
        lacking = set()
    return routes, delays


def _without_slot(
    schedule: Schedule, routes: Routing, delays: Mapping[int, int], held: set[int]
) -> set[int]:
    """Of these routes' flights still to leave: those for which the airports' rates have no room."""
    room, lacking = room_left(schedule), set()
    ahead = (j for own in routes.values() for j in own if not (schedule.has_left[j] or j in held))
    for leaves, j in sorted((int(schedule.departure[j]) + delays[j], j) for j in ahead if room):
        lands = int(schedule.arrival[j]) + delays[j]
        periods = schedule.limits.periods_of(schedule.flights[j], leaves, lands)
        if all(room[period] > 0 for period in periods):
            for period in periods:
                room[period] -= 1
        else:
            lacking.add(j)
    return lacking


def _without_crew(
    schedule: Schedule, live: Situation, routes: Routing, delays: Mapping[int, int]
) -> set[int]:
    """Of these routes' flights still to leave: those whose crew is not sure to be there in time."""
    roster, lacking = schedule.people.roster, set()
    fixed = {j for route in routes.values() for j in route}
    for duty, legs in enumerate(roster.legs()):
        place: str | None = schedule.flights[legs[0]].origin
        for j in (j for j in legs if not live.is_called_off[j]):
            if j in fixed and not live.has_left[j]:
                is_in_time = schedule.arrival[j] + delays[j] <= roster.latest_end[duty]
                if place != schedule.flights[j].origin or not is_in_time:
                    lacking.add(j)
            place = schedule.flights[j].destination if j in fixed else None
    return lacking


def _about_to_leave(
    schedule: Schedule,
    live: Situation,
    tail: Aircraft,
    planned: list[int],
    delays: Mapping[int, int],
) -> list[int]:
    route = [j for j in planned if live.has_left[j]]
    place = schedule.flights[route[-1]].destination if route else tail.start_airport
    since, last = live.now, EVER
    for j in planned[len(route) :]:
        flight, due, delay = schedule.flights[j], int(schedule.departure[j]), delays[j]
        slots = (s.airport for s in tail.maintenance if since < seconds(s.end) <= due + delay)
        is_in_order = last < due or live.rules.reorder or schedule.is_ferry[j]
        can_leave = {place or flight.origin, *slots} == {flight.origin} and is_in_order
        is_soon = due + delay < live.now + duration(live.rules.notice_minutes)
        is_in_time = delay <= live.patience and due + delay <= live.not_after[j]
        # A withdrawn substitution, or another tail than advised, may have left it the wrong fleet.
        if not (can_leave and is_soon and is_in_time and schedule.takes(tail, flight.fleet)):
            break
        route.append(j)
        place, since, last = flight.destination, due + delay, last if schedule.is_ferry[j] else due
    return route
