"""The rules of rates, holds, ferries and reserves."""

from collections import Counter
from collections.abc import Iterator

from drar.problem.airport_limits import WAYS
from drar.problem.clock import moment_at
from drar.problem.live.situation import Situation
from drar.problem.plan import Call, Plan, Routing, aircraft_by_flight
from drar.problem.recovery.rationing import room_left
from drar.problem.schedule import Schedule
from drar_documents.errors import Fault, fault_at, quoted


def rate_faults(schedule: Schedule, flown: Schedule, ahead: Routing) -> Iterator[Fault]:
    """`flown` has the plan's own times, and `ahead` the flights that are yet to leave."""
    if not (limits := schedule.limits).periods:
        return
    departure, arrival = flown.departure.tolist(), flown.arrival.tolist()
    movements = Counter(
        period
        for j in aircraft_by_flight(ahead)
        for period in limits.periods_of(flown.flights[j], departure[j], arrival[j])
    )
    room = room_left(schedule)
    for number, count in sorted(movements.items()):
        if count > room[number]:
            period, clock = limits.periods[number], flown.flights[0].departure.tzinfo
            message = (
                f"{quoted(period.airport)} has {count - room[number]} more than its {period.most} "
                f"{WAYS[period.way]} in the period from "
                f"{moment_at(period.start, clock).isoformat()}"
            )
            yield fault_at("rate_exceeded", message, *period.path)


def recovery_faults(schedule: Schedule, live: Situation, plan: Plan) -> Iterator[Fault]:
    """The schedule has the plan's decisions filled in."""
    flown_by = aircraft_by_flight(plan.routes)
    for j, until in plan.holds.items():
        flight, held = schedule.flights[j], until - int(schedule.departure[j])
        is_judged = j in flown_by and not (live.has_left[j] or schedule.limits.bear_on(flight))
        if is_judged and held > live.longest_hold and not schedule.is_ferry[j]:
            message = f"Flight {quoted(flight.id)} is held for {held / 60:g} minutes"
            yield fault_at("held_too_long", message, "live", "max_hold_minutes")
    for j in (j for j in plan.ferries if j in flown_by):
        if why := ferry_objection(schedule, j) or _unfit_to_ferry(schedule, flown_by[j]):
            message = f"Ferry {quoted(schedule.flights[j].id)} {why}"
            yield fault_at("ferry_not_allowed", message, "ferries")
    yield from _surplus_ferries(schedule, plan.ferries.keys() & flown_by.keys())
    yield from _call_faults(schedule.undecided or schedule, live, plan)


def ferry_objection(schedule: Schedule, j: int) -> str | None:
    """Why no aircraft may fly it."""
    ferry, ferrying = schedule.flights[j], schedule.ferrying
    if not (ferrying and ferrying.is_allowed):
        return "is planned, but the request has no ferries"
    if not (block := ferrying.block(ferry.origin, ferry.destination)):
        return f"has no block time from {quoted(ferry.origin)} to {quoted(ferry.destination)}"
    if schedule.arrival[j] - schedule.departure[j] < block:
        return f"needs {block / 60:g} minutes"
    return None


def call_objection(schedule: Schedule, call: Call) -> str | None:
    """Why the reserve can't take over there. The schedule has no calls filled in."""
    roster = schedule.people.roster
    reserve, legs = roster.reserves[call.reserve], roster.legs_of(call.duty)
    rest = [schedule.flights[j] for j in legs[legs.index(call.flight) :]]
    if rest[0].origin != reserve.airport:
        return f"is at {quoted(reserve.airport)}, but {quoted(rest[0].id)} leaves from elsewhere"
    for flight in rest:
        if reserve.fleet and flight.fleet not in (None, reserve.fleet):
            return f"flies fleet {quoted(reserve.fleet)}, but {quoted(flight.id)} is of another"
    return None


def _surplus_ferries(schedule: Schedule, flown: set[int]) -> Iterator[Fault]:
    ferrying, current = schedule.ferrying, schedule.current_draft
    new = flown.difference(current.plan.ferries if current else ())
    if ferrying and ferrying.is_allowed and len(new) > ferrying.places:
        message = f"The plan may have {ferrying.places} new ferries at most, but has {len(new)}"
        yield fault_at("ferry_not_allowed", message, "ferries", "most")


def _unfit_to_ferry(schedule: Schedule, name: str) -> str | None:
    tail = schedule.aircraft_by_id.get(name)
    if tail and schedule.ferrying and not schedule.ferrying.may_fly(tail):
        return f"is given to {quoted(name)}, whose fleet flies none"
    return None


def _call_faults(schedule: Schedule, live: Situation, plan: Plan) -> Iterator[Fault]:
    reserves, begun = schedule.people.roster.reserves, set(schedule.begun_calls)
    for call in plan.reserves:
        if call not in begun and (why := call_objection(schedule, call)):
            message = f"Reserve {quoted(reserves[call.reserve].id)} {why}"
            yield fault_at("reserve_unfit", message, "crews", "reserves", call.reserve)
    for call in sorted(begun ^ {call for call in plan.reserves if live.has_left[call.flight]}):
        message = (
            f"Flight {quoted(schedule.flights[call.flight].id)} has left "
            f"{'with' if call in begun else 'without'} {quoted(reserves[call.reserve].id)}"
        )
        yield fault_at("too_late_to_change", message, "crews", "reserves", call.reserve)
