"""The judge of checks: where they lie, what the counters then show, and how full the bases are."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from drar.errors import Fault, fault_at, quoted
from drar.problem.clock import duration, moment_at, seconds
from drar.problem.plan import Plan, Visit
from drar.problem.programme import Limit, free_from
from drar.problem.schedule import Schedule


class Overrun(NamedTuple):
    place: int
    """In the route: the flight on which a counter runs out."""
    excess: int


def overruns(
    schedule: Schedule, limit: Limit, route: Sequence[int], visits: Sequence[Visit]
) -> Iterator[Overrun]:
    """The first flight beyond the limit, in each interval between checks that has one."""
    ends = [visit.end for visit in visits if visit.check == limit.check]
    left, done, is_told = limit.left, 0, False
    times = zip(schedule.departure[route].tolist(), schedule.arrival[route].tolist(), strict=True)
    for place, (departure, arrival) in enumerate(times):
        while done < len(ends) and ends[done] <= departure:
            left = limit.interval + (ends[done] if limit.counter == "at" else 0)
            done, is_told = done + 1, False
        if limit.counter != "at":
            left -= 1 if limit.counter == "cycles" else arrival - departure
        if (excess := (arrival if limit.counter == "at" else 0) - left) > 0 and not is_told:
            is_told = True
            yield Overrun(place, excess)


def counter_faults(
    schedule: Schedule, number: int, route: Sequence[int], visits: Sequence[Visit]
) -> Iterator[Fault]:
    """For aircraft `number`."""
    name = schedule.aircraft[number].id
    for visit in visits:
        if why := _why_misplaced(schedule, number, route, visits, visit):
            message = (
                f"Aircraft {quoted(name)} can't have a check at {quoted(visit.airport)} from "
                f"{moment_at(visit.start).isoformat()}: {why}"
            )
            yield fault_at("check_misplaced", message, "checks", visit.check)
    for limit in schedule.programme.limits(name):
        for place, excess in overruns(schedule, limit, route, visits):
            message = (
                f"Aircraft {quoted(name)} runs out on {quoted(schedule.flights[route[place]].id)}: "
                f"it lands {limit.amount(excess)} past the limit of check {quoted(limit.kind.id)}"
            )
            yield fault_at("check_overdue", message, *limit.path(number))


def capacity_faults(schedule: Schedule, plan: Plan) -> Iterator[Fault]:
    by_base = defaultdict(list)
    for visits in plan.visits.values():
        for visit in visits:
            by_base[visit.check, visit.airport].append(visit)
    for (number, base), visits in by_base.items():
        check = schedule.programme.checks[number]
        starts, ends = sorted(v.start for v in visits), sorted(v.end for v in visits)
        most, time = max((bisect_right(starts, t) - bisect_right(ends, t), t) for t in starts)
        if most > check.capacity.get(base, most):
            message = (
                f"{quoted(base)} has {most} of check {quoted(check.id)} under way at "
                f"{moment_at(time).isoformat()}, and room for {check.capacity[base]}"
            )
            yield fault_at("base_over_capacity", message, "checks", number, "capacity", base)


def _why_misplaced(
    schedule: Schedule, number: int, route: Sequence[int], visits: Sequence[Visit], visit: Visit
) -> str | None:
    aircraft, check = schedule.aircraft[number], schedule.programme.checks[visit.check]
    limits = [each for each in schedule.programme.limits(aircraft.id) if each.check == visit.check]
    if not limits or visit.airport not in check.airports:
        return "that check is not for this aircraft and base"
    if visit.end - visit.start != duration(check.duration_minutes):
        return f"it takes {check.duration_minutes:g} minutes"
    place = bisect_left(schedule.departure[route].tolist(), visit.end)
    if place == len(route) or schedule.flights[route[place]].origin != visit.airport:
        return "its next flight does not leave from there"
    available = free_from(aircraft)
    landed = int(schedule.arrival[route[place - 1]]) if place else available
    if visit.end > schedule.due_out[route[place]]:
        return "it does not end by the scheduled departure"
    if visit.start < max(landed, limits[0].not_before):
        return "it is not there yet"
    busy = [(seconds(slot.start), seconds(slot.end)) for slot in aircraft.maintenance]
    busy += [(other.start, other.end) for other in visits]
    if sum(start < visit.end and visit.start < end for start, end in busy) > 1:
        return "it is in other maintenance then"
    return None
