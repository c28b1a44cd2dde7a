"""The crews' rules. What has departed is not judged."""

from collections.abc import Iterator
from itertools import pairwise

from drar.problem.clock import moment_at
from drar.problem.plan import Routing
from drar.problem.schedule import Schedule
from drar_documents.errors import Fault, fault_at, quoted


def crew_faults(schedule: Schedule, flown: Schedule, routes: Routing) -> Iterator[Fault]:
    """`flown` has the plan's own times, which in a live plan are those of its forecast."""
    if not (roster := schedule.people.roster):
        return
    links = {link for route in routes.values() for link in pairwise(route)}
    in_plan = {j for route in routes.values() for j in route}
    departure, arrival = flown.departure.tolist(), flown.arrival.tolist()
    for duty, legs in enumerate(roster.legs()):
        ahead = []
        inbound: int | None = None
        place = flown.flights[legs[0]].origin
        for number, j in ((number, j) for number, j in enumerate(legs) if j in in_plan):
            if not schedule.has_left[j]:
                ahead.append(j)
                changing_from = None if (inbound, j) in links else inbound
                if found := _boarding_fault(flown, roster.change, place, changing_from, j):
                    message = f"The crew of {quoted(roster.duties[duty].id)} {found[1]}"
                    yield fault_at(found[0], message, *roster.path(duty, "flights", number))
            inbound, place = j, flown.flights[j].destination
        if ahead:
            yield from _hours_faults(schedule, duty, ahead, departure[ahead[0]], arrival[ahead[-1]])


def _boarding_fault(
    flown: Schedule, change: int, place: str, inbound: int | None, j: int
) -> tuple[str, str] | None:
    """Its code and words. `inbound` is given if the crew comes from another aircraft."""
    flight = flown.flights[j]
    if flight.origin != place:
        return "crew_out_of_place", (
            f"is at {quoted(place)}, but {quoted(flight.id)} leaves from {quoted(flight.origin)}"
        )
    if inbound is None or (lacking := flown.arrival[inbound] + change - flown.departure[j]) <= 0:
        return None
    return "crew_change_too_short", (
        f"lacks {lacking / 60:g} minutes to change aircraft at {quoted(place)} from "
        f"{quoted(flown.flights[inbound].id)} to {quoted(flight.id)}"
    )


def impossible_hours(schedule: Schedule) -> Iterator[Fault]:
    """The duties that no allowed times fit, in a plan that flies every flight."""
    roster = schedule.people.roster
    for duty, legs in enumerate(roster.legs()):
        leaves, lands = schedule.latest_departure[legs[0]], schedule.earliest_arrival[legs[-1]]
        yield from _hours_faults(schedule, duty, legs, int(leaves), int(lands))


def _hours_faults(
    schedule: Schedule, duty: int, legs: list[int], leaves: int, lands: int
) -> Iterator[Fault]:
    roster, first, last = schedule.people.roster, *(schedule.flights[legs[n]] for n in (0, -1))
    rules = roster.duties[duty]
    if rules.available_from and leaves < roster.available_from[duty]:
        message = (
            f"The crew of {quoted(rules.id)} is available from {rules.available_from.isoformat()}, "
            f"but {quoted(first.id)} leaves at "
            f"{moment_at(leaves, first.departure.tzinfo).isoformat()}"
        )
        yield fault_at("crew_not_yet_available", message, *roster.path(duty, "available_from"))
    if rules.latest_end and lands > roster.latest_end[duty]:
        message = (
            f"Duty {quoted(rules.id)} must end by {rules.latest_end.isoformat()}, but "
            f"{quoted(last.id)} lands at {moment_at(lands, last.arrival.tzinfo).isoformat()}"
        )
        yield fault_at("duty_too_long", message, *roster.path(duty, "latest_end"))
