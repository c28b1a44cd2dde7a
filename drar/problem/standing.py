"""What a plan's checks leave each aircraft with, in the shapes of the result."""

from collections import defaultdict
from collections.abc import Iterator

from drar.errors import quoted
from drar.phrases import listed
from drar.problem.clock import moment_at
from drar.problem.plan import Plan
from drar.problem.schedule import Schedule
from drar.request import Aircraft, Check, SinceCheck
from drar.result import Counters, PlannedCheck

_DAY_MINUTES = 24 * 60


def planned_checks(schedule: Schedule, plan: Plan) -> list[PlannedCheck]:
    """Each on the clock of the flight that follows it."""
    found = []
    for name, visits in plan.visits.items():
        for visit in visits:
            following = next(j for j in plan.routes[name] if schedule.departure[j] >= visit.end)
            zone = schedule.flights[following].departure.tzinfo
            found.append(
                PlannedCheck(
                    aircraft=name,
                    check=schedule.programme.checks[visit.check].id,
                    airport=visit.airport,
                    start=moment_at(visit.start, zone),
                    end=moment_at(visit.end, zone),
                )
            )
    return sorted(found, key=lambda each: (each.start, each.aircraft))


def final_counters(schedule: Schedule, plan: Plan) -> list[Counters]:
    return [
        _counters(schedule, plan, aircraft, number, check)
        for aircraft in schedule.aircraft
        for number, check in enumerate(schedule.programme.checks)
        if check.fleet in (None, aircraft.fleet)
    ]


def nearly_due_warnings(schedule: Schedule, plan: Plan, counters: list[Counters]) -> Iterator[str]:
    """For the aircraft that end away from a base, with less left than the fleet uses in a day."""
    if not counters:
        return
    days = max(int(schedule.arrival.max() - schedule.departure.min()) / 86_400, 1)
    flying = max(sum(map(bool, plan.routes.values())), 1) * days
    block = int((schedule.arrival - schedule.departure).sum()) / 60
    daily = _DAY_MINUTES, block / flying, len(schedule.flights) / flying
    checks, stranded = {check.id: check for check in schedule.programme.checks}, defaultdict(list)
    for each in counters:
        route = plan.routes.get(each.aircraft)
        start = schedule.aircraft_by_id[each.aircraft].start_airport
        airport = schedule.flights[route[-1]].destination if route else start
        left = each.minutes_left, each.block_minutes_left, each.cycles_left
        is_near = any(a is not None and a < b for a, b in zip(left, daily, strict=True))
        if is_near and airport and airport not in checks[each.check].airports:
            stranded[each.check].append(f"{quoted(each.aircraft)} at {quoted(airport)}")
    for check, names in stranded.items():
        yield (
            f"{len(names)} aircraft end with less than a day's flying left before check "
            f"{quoted(check)}, and away from its bases: {listed(names)}."
        )


def _counters(
    schedule: Schedule, plan: Plan, aircraft: Aircraft, number: int, check: Check
) -> Counters:
    since, route = (
        aircraft.since_check.get(check.id, SinceCheck()),
        plan.routes.get(aircraft.id, []),
    )
    if ends := [visit.end for visit in plan.visits.get(aircraft.id, ()) if visit.check == number]:
        route = [j for j in route if schedule.departure[j] >= ends[-1]]
        since = SinceCheck(at=moment_at(ends[-1], schedule.flights[route[0]].departure.tzinfo))
    block = since.block_minutes + int((schedule.arrival - schedule.departure)[route].sum()) / 60
    cycles, minutes_left = since.cycles + len(route), None
    if check.every_minutes:
        ended = since.at.timestamp() if since.at else int(schedule.departure.min())
        minutes_left = check.every_minutes - (int(schedule.arrival.max()) - ended) / 60
    return Counters(
        aircraft=aircraft.id,
        check=check.id,
        at=since.at,
        block_minutes=block,
        cycles=cycles,
        minutes_left=minutes_left,
        block_minutes_left=check.every_block_minutes and check.every_block_minutes - block,
        cycles_left=check.every_cycles and check.every_cycles - cycles,
    )
