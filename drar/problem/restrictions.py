"""A schedule's special rules one by one: in a planner's words, and how to do without them."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from typing import TypeVar

import numpy as np

from drar.problem.live.restrictions import live_restrictions, live_without
from drar.problem.maintenance.restrictions import base_rules, limit_rule, programme_without
from drar.problem.people.roster import Roster
from drar.problem.people.whole import NOBODY, People
from drar.problem.schedule import Part, Schedule
from drar_documents.errors import Fault, fault_at, pointer_to, quoted
from drar_documents.request import Aircraft, Connections, Flight

_Item = TypeVar("_Item")
_NAMES_SHOWN = 5
_OWN_RULES = "available_from", "available_until", "end_airport", "max_block_minutes"


def restrictions(whole: Schedule, part: Part) -> list[Fault]:
    """The rules that bear on one part. A rule is known by its pointer."""
    if whole.live and whole.timetable:
        of_the_day = live_restrictions(whole.live, whole.limits.airports)
        return [*restrictions(whole.timetable, part), *of_the_day]
    mixed = len({aircraft.fleet for aircraft in part.schedule.aircraft}) > 1
    found = [rule for j in part.flights for rule in _flight_rules(j, whole.flights[j], mixed)]
    for number, aircraft in enumerate(whole.aircraft):
        if aircraft.id in part.schedule.aircraft_by_id:
            found += _aircraft_rules(number, aircraft)
            found += (
                limit_rule(number, _placed(aircraft), each)
                for each in whole.programme.limits(aircraft.id)
            )
    found += base_rules(whole.programme)
    members = set(part.flights)
    for kind, verb in (("required", "must"), ("forbidden", "must not")):
        for number, (i, j) in whole.numbered_links(kind).items():
            if i in members:
                message = f"{_named(whole.flights[j])} {verb} follow {quoted(whole.flights[i].id)}"
                found.append(_rule(message, "connections", kind, number))
    return found + list(_crew_rules(whole.people.roster))


def conflict_faults(part: Part, rules: list[Fault], is_narrowed: bool = True) -> list[Fault]:
    """A summary, and then the rules that together allow no routing."""
    who = f"fleet {quoted(part.fleet)}" if part.fleet else "the aircraft"
    if not rules:
        message = f"No routing of {who} exists: the fleets' turn times don't fit the flights"
        if part.schedule.live:
            message = f"No plan of {who} can fly on from where the aircraft are"
        if part.schedule.windows:
            message += " at any allowed times"
    else:
        which = "this rule" if len(rules) == 1 else f"these {len(rules)} rules together"
        message = f"No routing of {who} keeps {which}"
        if not is_narrowed:
            message += ". The time ran out before the list could be narrowed further"
    return [Fault(pointer="", code="no_routing_exists", message=message), *rules]


def concerning(whole: Schedule, rules: list[Fault], names: frozenset[str]) -> list[Fault]:
    """The rules of these aircraft, and of the flights that only they may fly."""
    pins = (j for j, allowed in enumerate(whole.allowed) if allowed and allowed <= names)
    own = (n for n, aircraft in enumerate(whole.aircraft) if aircraft.id in names)
    owners = {pointer_to("flights", j) for j in pins} | {pointer_to("aircraft", n) for n in own}
    return [rule for rule in rules if "/".join(rule.pointer.split("/")[:3]) in owners]


def without(whole: Schedule, part: Part, rules: Collection[Fault]) -> Schedule:
    """The part's schedule with these of its rules lifted."""
    lifted = {rule.pointer for rule in rules}
    if whole.live and whole.timetable:
        planned = replace(without(whole.timetable, part, rules), current=whole.current)
        return live_without(planned, whole.live, lifted)

    def cleared(collection: str, index: int, *fields: str) -> dict[str, object]:
        return {name: None for name in fields if pointer_to(collection, index, name) in lifted}

    def kept(items: list[_Item], *path: str | int) -> list[_Item]:
        return [item for n, item in enumerate(items) if pointer_to(*path, n) not in lifted]

    def freed(j: int, flight: Flight) -> Flight:
        has_rules = flight.fleet or flight.allowed_aircraft
        update = cleared("flights", j, "fleet", "allowed_aircraft") if has_rules else {}
        if flight.requires and cleared("flights", j, "requires"):
            update["requires"] = []
        if flight.must_fly and cleared("flights", j, "must_fly"):
            update["must_fly"] = False
        return flight.model_copy(update=update) if update else flight

    flights = [freed(j, whole.flights[j]) for j in part.flights]
    aircraft = [
        tail.model_copy(
            update=cleared("aircraft", number, *_OWN_RULES)
            | {"maintenance": kept(tail.maintenance, "aircraft", number, "maintenance")}
        )
        for number, tail in enumerate(whole.aircraft)
        if tail.id in part.schedule.aircraft_by_id
    ]
    links = Connections(
        required=kept(whole.connections.required, "connections", "required"),
        forbidden=kept(whole.connections.forbidden, "connections", "forbidden"),
    )
    return replace(
        whole,
        flights=flights,
        aircraft=aircraft,
        connections=links,
        current=None,
        max_changes=None,
        current_draft=None,
        proposed_draft=None,
        programme=programme_without(whole.programme, whole.aircraft, lifted),
        end_positions=(),
        people=_people_without(whole.people, lifted) if part.schedule.people else NOBODY,
    )


def _people_without(people: People, lifted: set[str]) -> People:
    roster = people.roster
    kept = [pointer_to(*roster.path(duty)) not in lifted for duty in range(len(roster.duties))]
    return replace(people, roster=roster.only(np.array(kept, bool)))


def _crew_rules(roster: Roster) -> Iterator[Fault]:
    if None in roster.numbers:
        yield _rule("Each crew flies its aircraft's day in the current plan", *roster.path(0))
        return
    for number, duty in enumerate(roster.duties):
        message = (
            f"The crew of {quoted(duty.id)} flies {', '.join(map(quoted, duty.flights))}, and "
            f"needs {roster.change / 60:g} minutes to change aircraft"
        )
        yield _rule(message, *roster.path(number))


def _rule(message: str, *path: str | int) -> Fault:
    return fault_at("conflicting_rule", message, *path)


def _named(flight: Flight) -> str:
    return (
        f"Flight {quoted(flight.id)}, {quoted(flight.origin)} to {quoted(flight.destination)} at "
        f"{flight.departure.isoformat()},"
    )


def _flight_rules(j: int, flight: Flight, mixed: bool) -> Iterator[Fault]:
    if flight.fleet and mixed:
        yield _rule(f"{_named(flight)} needs fleet {quoted(flight.fleet)}", "flights", j, "fleet")
    if allowed := flight.allowed_aircraft:
        names = " or ".join(map(quoted, allowed[:_NAMES_SHOWN]))
        if len(allowed) > _NAMES_SHOWN:
            names += f" or {len(allowed) - _NAMES_SHOWN} others"
        if flight.fleet:
            names += f", if of fleet {quoted(flight.fleet)}"
        yield _rule(
            f"{_named(flight)} may be flown only by {names}", "flights", j, "allowed_aircraft"
        )
    if flight.requires:
        needs = " and ".join(map(quoted, flight.requires[:_NAMES_SHOWN]))
        yield _rule(f"{_named(flight)} requires {needs}", "flights", j, "requires")
    if flight.must_fly:
        yield _rule(f"{_named(flight)} may not be cancelled", "flights", j, "must_fly")


def _placed(aircraft: Aircraft) -> str:
    name, start = f"Aircraft {quoted(aircraft.id)}", aircraft.start_airport
    return f"{name}, which starts at {quoted(start)}," if start else name


def _aircraft_rules(number: int, aircraft: Aircraft) -> Iterator[Fault]:
    name = _placed(aircraft)
    if aircraft.available_from:
        message = f"{name} is not available before {aircraft.available_from.isoformat()}"
        yield _rule(message, "aircraft", number, "available_from")
    if aircraft.available_until:
        message = f"{name} is not available after {aircraft.available_until.isoformat()}"
        yield _rule(message, "aircraft", number, "available_until")
    if aircraft.max_block_minutes is not None:
        message = f"{name} can fly no longer than {aircraft.max_block_minutes:g} minutes"
        yield _rule(message, "aircraft", number, "max_block_minutes")
    if aircraft.end_airport:
        yield _rule(
            f"{name} must end at {quoted(aircraft.end_airport)}", "aircraft", number, "end_airport"
        )
    for place, slot in enumerate(aircraft.maintenance):
        message = (
            f"{name} must be at {quoted(slot.airport)} from {slot.start.isoformat()} to "
            f"{slot.end.isoformat()}"
        )
        yield _rule(message, "aircraft", number, "maintenance", place)
