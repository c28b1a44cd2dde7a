"""Faults that lie between a request's fields."""

from collections.abc import Iterator, Sequence
from itertools import count, pairwise

from drar.problem.clock import seconds
from drar.problem.live.feed import live_faults
from drar.problem.maintenance.faults import maintenance_faults
from drar.problem.people.faults import people_faults
from drar.problem.plan_faults import plan_faults
from drar.problem.recovery.faults import recovery_faults
from drar.problem.references import Reference, repeats, unknown
from drar.problem.schedule import Schedule, named_fleets
from drar_documents.errors import Fault, fault_at, pointer_to, quoted
from drar_documents.request import Flight, Request, Retiming, listed_aircraft
from drar_documents.request.whole import current_plan_of

MOST_STEPS = 60
_SECTIONS_WITH_RULES = (
    *("checks", "hangars", "end_positions", "retiming", "live", "crews", "passengers"),
    *("airports", "ferries", "substitutions"),
)


def schedule_faults(request: Request) -> Iterator[Fault]:
    yield from _flight_faults(request)
    yield from _aircraft_faults(request)
    yield from maintenance_faults(request)
    wishes = ((wish.inbound, wish.outbound) for wish in request.connections.preferred)
    yield from repeats(wishes, ("connections", "preferred"))
    yield from repeats(((t.airport, t.fleet) for t in request.turn_times), "turn_times")
    yield from plan_faults(request)
    known = {flight.id for flight in request.flights}
    yield from unknown(_flight_references(request), known, "unknown_flight", "flight")
    charges_changes = request.model.change_penalty or request.model.tail_change_penalty
    if charges_changes and current_plan_of(request) is None:
        message = "A change penalty needs current_routes or current_plan to compare with"
        yield fault_at("missing", message, "current_routes")
    elif request.model.max_changes is not None and current_plan_of(request) is None:
        message = "max_changes needs current_routes or current_plan to compare with"
        yield fault_at("missing", message, "current_routes")
    yield from _retiming_faults(request)
    yield from live_faults(request)
    yield from people_faults(request)
    yield from recovery_faults(request)


def connection_faults(schedule: Schedule) -> Iterator[Fault]:
    """Required connections that no aircraft could fly, whatever the rest of the routing."""
    forbidden = set(schedule.forbidden)
    successor: dict[int, int] = {}
    predecessor: dict[int, int] = {}
    required: list[tuple[tuple[int, int], str, tuple[str | int, ...]]] = [
        (link, "", ("connections", "required", number))
        for number, link in schedule.numbered_links("required").items()
    ]
    roster = schedule.people.roster
    required += [
        (link, f", as the crew of {quoted(name)} has no time to change aircraft", roster.path(duty))
        for link, duty in schedule.crews_on_board.items()
        for name in [roster.duties[duty].id]
    ]
    for (i, j), cause, path in required:
        inbound, outbound = schedule.flights[i], schedule.flights[j]
        fleet = inbound.fleet or outbound.fleet
        ready = (
            schedule.ready(fleet)[i] + schedule.shifts[i, 0]
            if fleet
            else schedule.earliest_ready[i]
        )
        if inbound.destination != outbound.origin:
            lands, leaves = quoted(inbound.destination), quoted(outbound.origin)
            why = f"one lands at {lands} and the other leaves from {leaves}"
        elif outbound.fleet not in (None, fleet) and not schedule.substitutions:
            why = "they need different fleets"
        elif (lacking := ready - schedule.latest_departure[j]) > 0 and not schedule.live:
            why = f"the turn at {quoted(outbound.origin)} lacks {lacking / 60:g} minutes"
        elif (i, j) in forbidden:
            why = "that is also forbidden"
        elif (other := successor.setdefault(i, j)) != j:
            why = f"so must {quoted(schedule.flights[other].id)}"
        elif (other := predecessor.setdefault(j, i)) != i:
            why = f"it must also follow {quoted(schedule.flights[other].id)}"
        else:
            continue
        message = f"{quoted(outbound.id)} must follow {quoted(inbound.id)}{cause}, but {why}"
        yield fault_at("impossible_connection", message, *path)


def rules_in_use(request: Request) -> Iterator[tuple[str, str]]:
    """The pointer and the name of each kind of rule beyond one fleet with one turn time."""
    if len(named_fleets(request)) > 1:
        yield "/flights", "several fleets"
    for collection, members, fields in (
        (
            "flights",
            request.flights,
            ["allowed_aircraft", "turn_minutes", "requires", "delay_curve"],
        ),
        (
            "aircraft",
            listed_aircraft(request),
            [
                "available_from",
                "available_until",
                "end_airport",
                "maintenance",
                "tasks",
                "cost_per_hour",
                "max_block_minutes",
                "seats",
            ],
        ),
    ):
        for name in fields:
            users = (n for n, one in enumerate(members) if getattr(one, name) not in (None, []))
            if (first := next(users, None)) is not None:
                yield pointer_to(collection, first, name), name
    if request.solver.best_effort:
        yield "/solver/best_effort", "best_effort"
    if request.turn_times:
        yield "/turn_times", "turn_times"
    for name in _SECTIONS_WITH_RULES:
        if getattr(request, name):
            yield pointer_to(name), name
    if any(links for _, links in request.connections):
        yield "/connections", "connections"
    for name in ("change_penalty", "tail_change_penalty"):
        if getattr(request.model, name):
            yield pointer_to("model", name), name
    if request.model.max_changes is not None:
        yield "/model/max_changes", "max_changes"


def _flight_faults(request: Request) -> Iterator[Fault]:
    yield from repeats((flight.id for flight in request.flights), "flights", "id")
    for index, flight in enumerate(request.flights):
        if seconds(flight.arrival) <= seconds(flight.departure):
            message = (
                f"Flight {quoted(flight.id)} arrives at {flight.arrival.isoformat()}, which is "
                f"not after it departs at {flight.departure.isoformat()}"
            )
            yield fault_at("arrives_before_departure", message, "flights", index, "arrival")
    names = {aircraft.id for aircraft in listed_aircraft(request)}
    allowed = (
        (("flights", index, "allowed_aircraft", place), name)
        for index, flight in enumerate(request.flights)
        for place, name in enumerate(flight.allowed_aircraft or [])
    )
    yield from unknown(allowed, names, "unknown_aircraft", "aircraft in the list")


def _aircraft_faults(request: Request) -> Iterator[Fault]:
    listed, fleets = listed_aircraft(request), named_fleets(request)
    yield from repeats((aircraft.id for aircraft in listed), "aircraft", "id")
    if len(fleets) > 1 and not listed:
        message = f"With {len(fleets)} fleets, list the aircraft, each with its fleet"
        yield fault_at("wrong_type", message, "aircraft")
    for index, aircraft in enumerate(listed):
        if len(fleets) > 1 and aircraft.fleet is None:
            message = f"With {len(fleets)} fleets, aircraft {quoted(aircraft.id)} must name its own"
            yield fault_at("missing", message, "aircraft", index, "fleet")
        since, until = aircraft.available_from, aircraft.available_until
        if since and until and until < since:
            message = f"It is available until {until.isoformat()}, before {since.isoformat()}"
            yield fault_at("ends_before_start", message, "aircraft", index, "available_until")
        slots = sorted(enumerate(aircraft.maintenance), key=lambda entry: entry[1].start)
        for place, slot in slots:
            if seconds(slot.end) <= seconds(slot.start):
                message = f"The slot ends at {slot.end.isoformat()}, which is not after its start"
                yield fault_at(
                    "ends_before_start", message, "aircraft", index, "maintenance", place, "end"
                )
        for (_, earlier), (place, later) in pairwise(slots):
            if later.start < earlier.end:
                message = (
                    f"Aircraft {quoted(aircraft.id)} is still in another slot until "
                    f"{earlier.end.isoformat()}"
                )
                yield fault_at(
                    "slots_overlap", message, "aircraft", index, "maintenance", place, "start"
                )


def most_steps(rules: Retiming, flights: Sequence[Flight], step_minutes: int) -> float:
    """How many steps of that length the widest windows hold, earlier and later together."""
    earlier = max(rules.earlier_minutes, *(f.earlier_minutes or 0 for f in flights))
    later = max(rules.later_minutes, *(f.later_minutes or 0 for f in flights))
    return earlier // step_minutes + later // step_minutes


def least_step(rules: Retiming, flights: Sequence[Flight]) -> int:
    """In minutes: the shortest with which the widest windows hold no more steps than they may."""
    return next(step for step in count(1) if most_steps(rules, flights, step) <= MOST_STEPS)


def _retiming_faults(request: Request) -> Iterator[Fault]:
    if not (rules := request.retiming):
        return
    if request.model.method == "fifo":
        message = "The method fifo keeps the timetable. To retime its routing, pin each flight"
        yield fault_at("unsupported", message, "model", "method")
    for index, curfew in enumerate(rules.curfews):
        if curfew.start == curfew.end:
            message = "The curfew ends as it starts. To fix all times there, use fixed_airports"
            yield fault_at("ends_before_start", message, "retiming", "curfews", index, "end")
    if (steps := most_steps(rules, request.flights, rules.step_minutes)) > MOST_STEPS:
        message = f"The widest windows hold {steps:g} steps, and {MOST_STEPS} are the most"
        yield fault_at("out_of_range", message, "retiming", "step_minutes")


def _flight_references(request: Request) -> Iterator[Reference]:
    for kind in ("required", "forbidden"):
        for index, link in enumerate(getattr(request.connections, kind)):
            for place, flight in enumerate(link):
                yield ("connections", kind, index, place), flight
    for index, wish in enumerate(request.connections.preferred):
        yield ("connections", "preferred", index, "inbound"), wish.inbound
        yield ("connections", "preferred", index, "outbound"), wish.outbound
    for index, kept in enumerate(request.retiming.keep_connections if request.retiming else []):
        yield ("retiming", "keep_connections", index, "inbound"), kept.inbound
        yield ("retiming", "keep_connections", index, "outbound"), kept.outbound
