"""What the flights that have departed leave of the maintenance programme."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from drar.problem.clock import EVER, seconds
from drar.problem.live.situation import Situation
from drar.problem.maintenance.programme import Limit, Programme
from drar.problem.plan import Routing, Visit
from drar.problem.schedule import Schedule
from drar_documents.request import Aircraft, MaintenanceSlot


def programme_now(
    planned: Schedule, live: Situation, committed: Routing, busy_until: Mapping[str, int]
) -> Programme:
    """No check begins while an aircraft is busy in a slot that it lands into."""
    programme, limits = planned.programme, {}
    if not programme.kinds:
        return programme
    for tail in planned.aircraft:
        departed = [j for j in committed[tail.id] if live.has_left[j]]
        done = checks_done(planned, live, tail, departed)
        own = programme.limits(tail.id)
        limits[tail.id] = [_after(planned, live, limit, departed, done) for limit in own]
    not_before = {
        name: {kind: max(time, busy_until.get(name, EVER)) for kind, time in own.items()}
        for name, own in programme.not_before.items()
    }
    return replace(programme, by_aircraft=limits, not_before=not_before)


def checks_done(
    planned: Schedule, live: Situation, tail: Aircraft, departed: Sequence[int]
) -> list[Visit]:
    """Its booked checks that have ended by now, with the aircraft there throughout."""
    done = []
    for slot in tail.maintenance:
        visit = planned.programme.booked_check(tail.id, slot)
        if visit and visit.end <= live.now:
            before = [j for j in departed if _left_at(planned, live, j) < visit.end]
            place = planned.flights[departed[0]].origin if departed else tail.start_airport
            place = planned.flights[before[-1]].destination if before else place
            if place in (None, slot.airport) and not lands_into(planned, live, before, slot):
                done.append(visit)
    return sorted(done)


def lands_into(
    planned: Schedule, live: Situation, departed: Sequence[int], slot: MaintenanceSlot
) -> bool:
    return any(planned.arrival[j] + live.lateness[j] > seconds(slot.start) for j in departed[-1:])


def is_counted_since(planned: Schedule, live: Situation, j: int, time: int) -> bool:
    """Whether a departed flight was due out, or left, after a check that ended then."""
    left = live.rules.flights[planned.flights[j].id].actual_departure
    return bool(max(planned.departure[j], seconds(left) if left else EVER) >= time)


def _left_at(planned: Schedule, live: Situation, j: int) -> int:
    left = live.rules.flights[planned.flights[j].id].actual_departure
    return seconds(left) if left else int(planned.departure[j] + live.lateness[j])


def _after(
    planned: Schedule, live: Situation, limit: Limit, departed: Sequence[int], done: list[Visit]
) -> Limit:
    flown = [j for j in departed if is_counted_since(planned, live, j, limit.last_ended)]
    for visit in done:
        if planned.programme.is_zeroed_by(limit, visit):
            limit = replace(limit, left=limit.after(visit), last_ended=visit.end)
            flown = [j for j in departed if _left_at(planned, live, j) >= visit.end]
    block = int((planned.arrival - planned.departure)[flown].sum())
    used = {"at": 0, "block_minutes": block, "cycles": len(flown)}[limit.counter]
    return replace(limit, left=limit.left - used)
