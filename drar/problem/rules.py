"""Whether a plan obeys the rules. Knows nothing of the search, whose results it checks."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise

from drar.problem.clock import duration, seconds
from drar.problem.end_positions import end_counts, end_position_faults
from drar.problem.live.forecast import as_flown
from drar.problem.live.judging import live_violations
from drar.problem.maintenance.judging import capacity_faults, counter_faults
from drar.problem.maintenance.whereabouts import absences, last_airport
from drar.problem.people.judging import crew_faults
from drar.problem.people.seating import seating_of
from drar.problem.plan import Plan, Routing, Visit
from drar.problem.recovery.deciding import decided
from drar.problem.recovery.judging import rate_faults, recovery_faults
from drar.problem.retiming.judging import shift_faults
from drar.problem.schedule import Schedule
from drar_documents.errors import Fault, fault_at, pointer_to, quoted
from drar_documents.request import Aircraft, Flight


def violations(schedule: Schedule, plan: Plan) -> list[Fault]:
    """Each broken rule, pointing at the flight, aircraft or connection that it concerns."""
    schedule = decided(schedule, plan)
    # The request has no place for a ferry among its flights.
    added = {pointer_to("flights", j) for j in range(schedule.listed, len(schedule.flights))}
    return [
        fault.model_copy(update={"pointer": "/ferries"})
        if "/".join(fault.pointer.split("/")[:3]) in added
        else fault
        for fault in _violations(schedule, plan)
    ]


def _violations(schedule: Schedule, plan: Plan) -> list[Fault]:
    found = list(shift_faults(schedule, plan.shifts))
    found += [*_cover_faults(schedule, plan.routes), *_link_faults(schedule, plan.routes)]
    found += _change_faults(schedule, plan.routes)
    found += end_position_faults(schedule, end_counts(schedule, plan.routes))
    if schedule.live:
        found += live_violations(schedule, schedule.live, plan)
        found += recovery_faults(schedule, schedule.live, plan)
    if seating := seating_of(schedule, plan):
        found += seating.faults()
    flown, ahead = as_flown(schedule, plan)
    found += crew_faults(schedule, flown, plan.routes)
    found += rate_faults(schedule, flown, ahead.routes)
    schedule, plan, routing = flown, ahead, ahead.routes
    for number, aircraft in enumerate(schedule.aircraft):
        route, visits = routing.get(aircraft.id, []), plan.visits.get(aircraft.id, ())
        has_rules = aircraft.end_airport or aircraft.maintenance or schedule.programme.kinds
        if route or visits or has_rules:
            found += route_violations(schedule, number, route, visits)
    for name, route in routing.items():
        if route and name not in schedule.aircraft_by_id:
            given = len(schedule.aircraft)
            message = f"Aircraft {quoted(name)} has flights, but is not among the {given} given"
            found.append(fault_at("unknown_aircraft", message, "aircraft"))
            found += _turn_faults(schedule, schedule.flying(name, route), route)
    return found + list(capacity_faults(schedule, plan))


def route_violations(
    schedule: Schedule, number: int, route: list[int], visits: Sequence[Visit]
) -> list[Fault]:
    """The rules that aircraft `number` breaks by flying this route."""
    aircraft = schedule.aircraft[number]
    flights = [schedule.flights[j] for j in route]
    return [
        *_permission_faults(schedule, aircraft, route),
        *_turn_faults(schedule, aircraft, route),
        *_start_faults(aircraft, number, flights),
        *_overtime_faults(aircraft, number, flights),
        *_whereabouts_faults(schedule, number, route),
        *counter_faults(schedule, number, route, visits),
    ]


def flies_each_flight_once(schedule: Schedule, routing: Routing) -> bool:
    return not any(_cover_faults(schedule, routing))


def _cover_faults(schedule: Schedule, routing: Routing) -> Iterator[Fault]:
    flown = Counter(j for route in routing.values() for j in route)
    for j, flight in enumerate(schedule.flights):
        if flown[j] == 0 and not (schedule.live and schedule.live.cancel_penalty[j] < math.inf):
            yield fault_at(
                "flight_not_flown", f"No aircraft flies {quoted(flight.id)}", "flights", j
            )
        elif flown[j] > 1:
            message = f"Flight {quoted(flight.id)} is flown {flown[j]} times"
            yield fault_at("flight_flown_twice", message, "flights", j)


def _link_faults(schedule: Schedule, routing: Routing) -> Iterator[Fault]:
    flown = {link for route in routing.values() for link in pairwise(route)}
    # Two flights that must follow each other may be cancelled together.
    in_plan = {j for route in routing.values() for j in route} if schedule.live else None
    for kind, wanted, verdict in (
        ("required", True, "must follow"),
        ("forbidden", False, "must not follow"),
    ):
        for number, (i, j) in schedule.numbered_links(kind).items():
            if ((i, j) in flown) != wanted and (in_plan is None or in_plan & {i, j}):
                inbound, outbound = schedule.flights[i], schedule.flights[j]
                message = (
                    f"{quoted(outbound.id)} {verdict} {quoted(inbound.id)} at "
                    f"{quoted(inbound.destination)}"
                )
                yield fault_at(f"{kind}_connection", message, "connections", kind, number)


def _change_faults(schedule: Schedule, routing: Routing) -> Iterator[Fault]:
    most = schedule.max_changes
    if most is not None and (changes := schedule.changes_in(routing)) > most:
        message = f"{changes} connections differ from the current plan, but at most {most} may"
        yield fault_at("too_many_changes", message, "model", "max_changes")


def _permission_faults(schedule: Schedule, aircraft: Aircraft, route: list[int]) -> Iterator[Fault]:
    capabilities = set(aircraft.capabilities)
    for j in route:
        flight = schedule.flights[j]
        if flight.fleet and not schedule.takes(aircraft, flight.fleet):
            message = (
                f"Flight {quoted(flight.id)} needs fleet {quoted(flight.fleet)}, but aircraft "
                f"{quoted(aircraft.id)} is of fleet {quoted(aircraft.fleet or '')}"
            )
            yield fault_at("wrong_fleet", message, "flights", j, "fleet")
        if flight.allowed_aircraft and aircraft.id not in schedule.allowed[j]:
            message = f"Aircraft {quoted(aircraft.id)} is not allowed on {quoted(flight.id)}"
            yield fault_at("aircraft_not_allowed", message, "flights", j, "allowed_aircraft")
        if not capabilities.issuperset(flight.requires):
            lacking = next(need for need in flight.requires if need not in capabilities)
            message = (
                f"Flight {quoted(flight.id)} requires {quoted(lacking)}, which aircraft "
                f"{quoted(aircraft.id)} lacks"
            )
            yield fault_at("capability_missing", message, "flights", j, "requires")
        reach = aircraft.max_block_minutes
        if reach is not None and schedule.arrival[j] - schedule.departure[j] > duration(reach):
            message = (
                f"Flight {quoted(flight.id)} is longer than the {reach:g} minutes that aircraft "
                f"{quoted(aircraft.id)} can fly"
            )
            yield fault_at("beyond_range", message, "flights", j)


def _turn_faults(schedule: Schedule, aircraft: Aircraft, route: list[int]) -> Iterator[Fault]:
    ready = schedule.ready(aircraft.fleet)
    for i, j in pairwise(route):
        inbound, outbound = schedule.flights[i], schedule.flights[j]
        if inbound.destination != outbound.origin:
            message = (
                f"Aircraft {quoted(aircraft.id)} lands at {quoted(inbound.destination)} on "
                f"{quoted(inbound.id)}, but {quoted(outbound.id)} leaves from "
                f"{quoted(outbound.origin)}"
            )
            yield fault_at("airports_differ", message, "flights", j)
        elif (lacking := ready[i] - schedule.departure[j]) > 0:
            message = (
                f"Aircraft {quoted(aircraft.id)} lacks {lacking / 60:g} minutes for its turn at "
                f"{quoted(outbound.origin)} from {quoted(inbound.id)} to {quoted(outbound.id)}"
            )
            yield fault_at("turn_too_short", message, "flights", j)


def _start_faults(aircraft: Aircraft, number: int, flights: list[Flight]) -> Iterator[Fault]:
    if not flights:
        return
    first, name = flights[0], quoted(aircraft.id)
    if aircraft.start_airport and aircraft.start_airport != first.origin:
        message = (
            f"Aircraft {name} starts at {quoted(aircraft.start_airport)}, but its first flight "
            f"{quoted(first.id)} leaves from {quoted(first.origin)}"
        )
        yield fault_at("wrong_start_airport", message, "aircraft", number, "start_airport")
    if aircraft.available_from and seconds(first.departure) < seconds(aircraft.available_from):
        message = (
            f"Aircraft {name} is available from {aircraft.available_from.isoformat()}, but "
            f"{quoted(first.id)} leaves at {first.departure.isoformat()}"
        )
        yield fault_at("not_yet_available", message, "aircraft", number, "available_from")


def _overtime_faults(aircraft: Aircraft, number: int, flights: list[Flight]) -> Iterator[Fault]:
    if not flights or not (until := aircraft.available_until):
        return
    last = max(flights, key=lambda flight: flight.arrival)
    if seconds(last.arrival) > seconds(until):
        message = (
            f"Aircraft {quoted(aircraft.id)} is available until {until.isoformat()}, but "
            f"{quoted(last.id)} lands at {last.arrival.isoformat()}"
        )
        yield fault_at("no_longer_available", message, "aircraft", number, "available_until")


def _whereabouts_faults(schedule: Schedule, number: int, route: list[int]) -> Iterator[Fault]:
    aircraft = schedule.aircraft[number]
    for place, instead in enumerate(absences(schedule, aircraft, route)):
        if instead:
            slot = aircraft.maintenance[place]
            message = (
                f"Aircraft {quoted(aircraft.id)} is due at {quoted(slot.airport)} from "
                f"{slot.start.isoformat()} to {slot.end.isoformat()}, but then {instead}"
            )
            path = "aircraft", number, "maintenance", schedule.slot_number(aircraft, place)
            yield fault_at("maintenance_missed", message, *path)
    end = last_airport(schedule, aircraft, route)
    if aircraft.end_airport and end != aircraft.end_airport:
        message = (
            f"Aircraft {quoted(aircraft.id)} must end at {quoted(aircraft.end_airport)}, but "
            f"ends at {quoted(end or '')}"
        )
        yield fault_at("wrong_end_airport", message, "aircraft", number, "end_airport")
