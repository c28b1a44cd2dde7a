"""What is allowed about maintenance but probably not meant, and what the next plan will meet."""

from collections import defaultdict
from collections.abc import Iterator

from drar.problem.clock import DAY_SECONDS, seconds
from drar.problem.maintenance.status import MaintenanceStatus
from drar.problem.schedule import Schedule
from drar.wording.phrases import listed
from drar_documents.errors import quoted
from drar_documents.request import Check, Request, listed_aircraft


def programme_warnings(request: Request, schedule: Schedule) -> Iterator[str]:
    origins = {flight.origin for flight in schedule.flights}
    for number, check in enumerate(request.checks):
        yield from _check_warnings(schedule, number, check, origins)
    checks = {check.id: check for check in request.checks}
    for hangar in request.hangars:
        if idle := [
            name for name in hangar.checks or () if hangar.airport not in checks[name].airports
        ]:
            yield (
                f"Hangar {quoted(hangar.id)} lists check {quoted(idle[0])}, but "
                f"{quoted(hangar.airport)} is not among that check's airports, so none goes there."
            )
    tails = listed_aircraft(request)
    short = [
        f"{quoted(slot.check)} of {quoted(tail.id)}"
        for tail in tails
        for slot in tail.maintenance
        if slot.check
        and (slot.end - slot.start).total_seconds() < 60 * checks[slot.check].duration_minutes
    ]
    if short:
        yield (
            f"{len(short)} booked visit(s) are shorter than their check, and zero its counters all "
            f"the same: {listed(short)}."
        )
    nowhere = [
        f"{quoted(task.id)} of {quoted(tail.id)}"
        for tail in tails
        for task in tail.tasks
        if origins.isdisjoint(task.airports)
    ]
    if nowhere:
        yield f"No flight leaves from any airport of {len(nowhere)} task(s): {listed(nowhere)}."
    airports = origins | {flight.destination for flight in schedule.flights}
    fleets = {None, *(tail.fleet for tail in schedule.aircraft)}
    odd = (e for e in request.end_positions if e.airport not in airports or e.fleet not in fleets)
    if position := next(odd, None):
        name = position.fleet if position.fleet not in fleets else position.airport
        yield f"end_positions names {quoted(name or '')}, which the schedule does not have."


def _check_warnings(
    schedule: Schedule, number: int, check: Check, origins: set[str]
) -> Iterator[str]:
    name, programme = quoted(check.id), schedule.programme
    tails = [tail for tail in schedule.aircraft if check.fleet in (None, tail.fleet)]
    if not tails:
        yield f"Check {name} is for fleet {quoted(check.fleet or '')}: none is given."
    elif unused := [base for base in check.airports if base not in origins]:
        yield (
            f"No flight leaves from {len(unused)} base(s) of check {name}. "
            f"The first is {quoted(unused[0])}."
        )
    for base in check.airports:
        if base not in programme.sites(number) and programme.bases.hangars_for(number, base):
            yield (
                f"No hangar at {quoted(base)} has a bay that is open for the "
                f"{check.duration_minutes:g} minutes of check {name}."
            )
    unknown = [
        tail.id
        for tail in tails
        if check.id not in tail.since_check
        or (check.every_minutes and tail.since_check[check.id].at is None)
    ]
    if unknown:
        yield (
            f"{len(unknown)} aircraft don't say when check {name} was last done, and count "
            f"from the first departure. The first is {quoted(unknown[0])}."
        )


def nearly_due_warnings(status: MaintenanceStatus) -> Iterator[str]:
    """For the aircraft that end away from a base, with less left than the fleet uses in a day."""
    if not status.schedule.programme.kinds:
        return
    operated, flown = status.operated, status.flown
    departure, arrival = flown.departure[operated], flown.arrival[operated]
    days = max(int(arrival.max() - departure.min()) / DAY_SECONDS, 1)
    flying = max(sum(map(bool, status.plan.routes.values())), 1) * days
    daily = DAY_SECONDS / 60, int((arrival - departure).sum()) / 60 / flying, len(operated) / flying
    stranded = defaultdict(list)
    for each in status.counters:
        left = each.minutes_left, each.block_minutes_left, each.cycles_left
        is_near = any(a is not None and a < b for a, b in zip(left, daily, strict=True))
        if is_near and each.airport and not each.can_be_checked:
            stranded[each.check].append(f"{quoted(each.aircraft)} at {quoted(each.airport)}")
    for check, names in stranded.items():
        yield (
            f"{len(names)} aircraft end with less than a day's flying left before check "
            f"{quoted(check)}, and away from its bases: {listed(names)}."
        )
    tasks = (task for tail in status.schedule.aircraft for task in tail.tasks)
    urgent = [
        f"{quoted(task.id)} of {quoted(each.aircraft)} at {quoted(airport)}"
        for task, each in zip(tasks, status.tasks, strict=True)
        if not each.end and seconds(task.due) < status.last_landing + DAY_SECONDS
        if (airport := status.ends_at(each.aircraft)) and airport not in task.airports
    ]
    if urgent:
        yield (
            f"{len(urgent)} open task(s) are due within a day of the end, and can't be done where "
            f"their aircraft ends: {listed(urgent)}."
        )
