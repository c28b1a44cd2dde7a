"""Two rules of one aircraft that want it in different places at once."""

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from drar.problem.clock import seconds
from drar.problem.restrictions import conflict_faults, restrictions
from drar.problem.schedule import Schedule
from drar_documents.errors import Fault, pointer_to


class _Appointment(NamedTuple):
    begin: float
    end: float
    pointer: str
    flies: bool = False


_NOTHING = _Appointment(-math.inf, -math.inf, "")


def clash_faults(schedule: Schedule) -> list[Fault]:
    """The first such pair, as the search would report it. Empty if there is none."""
    pins = defaultdict(list)
    for j, names in enumerate(schedule.allowed):
        times = int(schedule.latest_departure[j]), int(schedule.earliest_arrival[j])
        if len(names) == 1 and times[0] < times[1]:
            pins[min(names)].append(
                _Appointment(*times, pointer_to("flights", j, "allowed_aircraft"), flies=True)
            )
    for number, aircraft in enumerate(schedule.aircraft):
        if aircraft.id not in pins:
            continue
        # What reaches furthest so far. Times on the ground may overlap each other.
        latest = {True: _NOTHING, False: _NOTHING}
        for each in sorted([*pins[aircraft.id], *_grounded(schedule, number)]):
            for other in latest.values():
                if each.begin < other.end and (each.flies or other.flies):
                    return _reported(schedule, aircraft.id, {other.pointer, each.pointer})
            latest[each.flies] = max(latest[each.flies], each, key=lambda one: one.end)
    return []


def _grounded(schedule: Schedule, number: int) -> Iterator[_Appointment]:
    """The times when the aircraft can't fly."""
    aircraft = schedule.aircraft[number]
    since, until = aircraft.available_from, aircraft.available_until
    if since:
        pointer = pointer_to("aircraft", number, "available_from")
        yield _Appointment(-math.inf, seconds(since), pointer)
    if until:
        pointer = pointer_to("aircraft", number, "available_until")
        yield _Appointment(seconds(until), math.inf, pointer)
    for place, slot in enumerate(aircraft.maintenance):
        pointer = pointer_to("aircraft", number, "maintenance", place)
        yield _Appointment(seconds(slot.start), seconds(slot.end), pointer)


def _reported(schedule: Schedule, name: str, pointers: set[str]) -> list[Fault]:
    part = next(part for part in schedule.separate_parts if name in part.schedule.aircraft_by_id)
    rules = [rule for rule in restrictions(schedule, part) if rule.pointer in pointers]
    # A pin to an aircraft of the wrong fleet is a rule of another part, and left to the search.
    return conflict_faults(part, rules) if len(rules) == len(pointers) else []
