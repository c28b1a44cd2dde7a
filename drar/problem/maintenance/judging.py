"""The judge of checks: where they lie, what the counters then show, and how full the bays are."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from itertools import chain
from operator import attrgetter
from typing import NamedTuple

from drar.problem.clock import moment_at, seconds
from drar.problem.maintenance.programme import Limit, Programme, free_from
from drar.problem.maintenance.whereabouts import kept_checks, last_airport
from drar.problem.plan import Plan, Visit
from drar.problem.schedule import Schedule
from drar.runtime.arrays import NONE
from drar_documents.errors import Fault, fault_at, quoted


class Reading(NamedTuple):
    """What a counter shows along a route."""

    overruns: list[tuple[int, int]]
    """The place of the first flight beyond the limit and its excess, in each interval with one."""
    before: dict[Visit, int]
    """What it had left, for each visit that zeroes it."""
    left: int
    """At the end."""


def reading(
    schedule: Schedule, limit: Limit, route: Sequence[int], visits: Sequence[Visit]
) -> Reading:
    """The `visits` include the booked checks that are kept."""
    resets = (visit for visit in visits if schedule.programme.is_zeroed_by(limit, visit))
    coming = sorted(resets, key=attrgetter("end"), reverse=True)
    left, is_told, overruns, before = limit.left, False, [], {}
    times = zip(schedule.departure[route].tolist(), schedule.arrival[route].tolist(), strict=True)
    for place, (departure, arrival) in enumerate(times):
        while coming and coming[-1].end <= departure:
            before[coming[-1]] = left
            left, is_told = limit.after(coming.pop()), False
        if limit.counter != "at":
            left -= 1 if limit.counter == "cycles" else arrival - departure
        if (excess := (arrival if limit.counter == "at" else 0) - left) > 0 and not is_told:
            is_told = True
            overruns.append((place, excess))
    for visit in reversed(coming):
        before[visit], left = left, limit.after(visit)
    return Reading(overruns, before, left)


def counter_faults(
    schedule: Schedule, number: int, route: Sequence[int], visits: Sequence[Visit]
) -> Iterator[Fault]:
    """For aircraft `number`."""
    aircraft, programme = schedule.aircraft[number], schedule.programme
    name = quoted(aircraft.id)
    for visit, why in _misplaced(schedule, number, route, visits) if visits else ():
        kind = programme.kinds[visit.check]
        message = (
            f"Aircraft {name} can't have {kind.name} at {quoted(visit.airport)} from "
            f"{moment_at(visit.start).isoformat()}: {why}"
        )
        yield fault_at("check_misplaced", message, *kind.path)
    if not (limits := programme.limits(aircraft.id)):
        return
    visits = [*visits, *kept_checks(schedule, aircraft, route)]
    end = last_airport(schedule, aircraft, route)
    for limit in limits:
        overruns, _, left = reading(schedule, limit, route, visits)
        for place, excess in overruns:
            message = (
                f"Aircraft {name} runs out on {quoted(schedule.flights[route[place]].id)}: "
                f"it lands {limit.amount(excess)} past the limit of {limit.kind.name}"
            )
            code = "task_overdue" if limit.kind.owner else "check_overdue"
            yield fault_at(code, message, *limit.path(number))
        if left < limit.reserve and not programme.can_check(aircraft.id, limit.check, end):
            message = (
                f"Aircraft {name} ends at {quoted(end or '')}, where {limit.kind.name} can't be "
                f"done, {limit.amount(limit.reserve - left)} short of its reserve"
            )
            yield fault_at("reserve_short", message, *limit.path(number))


def capacity_faults(schedule: Schedule, plan: Plan) -> Iterator[Fault]:
    bases = schedule.programme.bases
    for path, spells in bases.uses(chain.from_iterable(plan.visits.values())).items():
        if message := bases.crowding(path, spells):
            code = "hangar_over_capacity" if path[0] == "hangars" else "base_over_capacity"
            yield fault_at(code, message, *path)


def _misplaced(
    schedule: Schedule, number: int, route: Sequence[int], visits: Sequence[Visit]
) -> Iterator[tuple[Visit, str]]:
    aircraft, programme = schedule.aircraft[number], schedule.programme
    not_before = programme.not_before.get(aircraft.id, {})
    departures = schedule.departure[route].tolist()
    landed = [free_from(aircraft), *schedule.arrival[route].tolist()]
    busy = [(seconds(slot.start), seconds(slot.end)) for slot in aircraft.maintenance]
    busy += [(visit.start, visit.end) for visit in visits]
    starts, ends = (sorted(times) for times in zip(*busy, strict=True))
    for visit in visits:
        kind, place = programme.kinds[visit.check], bisect_left(departures, visit.end)
        if visit.check not in not_before or visit.airport not in kind.airports:
            yield visit, "that check is not for this aircraft and base"
        elif visit.end - visit.start != kind.seconds:
            yield visit, f"it takes {kind.seconds / 60:g} minutes"
        elif place == len(route) or schedule.flights[route[place]].origin != visit.airport:
            yield visit, "its next flight does not leave from there"
        elif visit.held not in (NONE, route[place]):
            yield visit, "the flight that it holds is not its next"
        elif visit.held == NONE and visit.end > schedule.due_out[route[place]]:
            yield visit, "it does not end by the scheduled departure"
        elif visit.start < max(landed[place], not_before[visit.check]):
            yield visit, "it is not there yet"
        elif bisect_left(starts, visit.end) - bisect_right(ends, visit.start) > 1:
            yield visit, "it is in other maintenance then"
        elif why := _unhoused(programme, visit):
            yield visit, why


def _unhoused(programme: Programme, visit: Visit) -> str | None:
    names = programme.bases.hangars_for(visit.check, visit.airport)
    if not visit.hangar:
        return "it needs a hangar there" if names else None
    if visit.hangar not in names:
        return f"hangar {quoted(visit.hangar)} does not do it there"
    hours = programme.bases.hangars[visit.hangar].hours
    if not hours.is_open(visit.start, visit.end):
        return f"hangar {quoted(visit.hangar)} is open only {hours.words()}"
    return None
