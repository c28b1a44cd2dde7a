"""What rules out a flight for an aircraft, whatever all the others do."""

from collections.abc import Iterator
from datetime import datetime
from typing import NamedTuple

import numpy as np

from drar.problem.clock import EVER, NEVER, seconds
from drar.problem.rules import route_violations
from drar.problem.schedule import Schedule
from drar_documents.errors import Fault, fault_at, quoted

_OF_THE_PAIR = "wrong_fleet", "aircraft_not_allowed", "capability_missing", "beyond_range"
_OF_THE_TIMES = "not_yet_available", "no_longer_available"


def objections(schedule: Schedule, j: int, number: int) -> list[Fault]:
    """Each is a proof. Where times may change, those that rest on a time are left to the search."""
    is_timed = not (schedule.live or schedule.windows)
    codes = _OF_THE_PAIR + (_OF_THE_TIMES if is_timed else ())
    found = [each for each in route_violations(schedule, number, [j], ()) if each.code in codes]
    found += _of_the_day(schedule, j)
    if is_timed and not found:
        found += _of_its_duties(schedule, j, number)
    return found


def _of_the_day(schedule: Schedule, j: int) -> Iterator[Fault]:
    if not (live := schedule.live):
        return
    flight = f"Flight {quoted(schedule.flights[j].id)}"
    if live.is_called_off[j]:
        yield fault_at("flight_cancelled", f"{flight} is cancelled", "flights", j)
    for name in (name for name, own in live.committed.items() if j in own):
        state = "has left" if live.has_left[j] else "leaves within the notice"
        message = f"{flight} {state} on {quoted(name)}"
        yield fault_at("too_late_to_change", message, "flights", j)


class _Duty(NamedTuple):
    """The aircraft must be at `origin` by `start`, and is free at `destination` from `end` on."""

    start: int
    end: int
    origin: str | None
    destination: str | None
    words: str
    code: str
    path: tuple[str | int, ...]


def _of_its_duties(schedule: Schedule, j: int, number: int) -> Iterator[Fault]:
    """The flight must fit between the duties before and after it."""
    flight, name = schedule.flights[j], quoted(schedule.aircraft[number].id)
    leaves, lands, duties = (
        schedule.departure[j],
        schedule.arrival[j],
        [*_duties(schedule, number, j)],
    )
    if clashes := [each for each in duties if each.start < lands and leaves < each.end]:
        for each in clashes:
            message = f"Aircraft {name} {each.words}, and {quoted(flight.id)} does not fit"
            yield fault_at(each.code, message, *each.path)
        return
    before = max((each for each in duties if each.end <= leaves), key=lambda each: each.end)
    after = min((each for each in duties if each.start >= lands), key=lambda each: each.start)
    if not _can_get(schedule, number, (before.destination, before.end), (flight.origin, leaves)):
        message = (
            f"Aircraft {name} {before.words}, and no flights can bring it from there to "
            f"{quoted(flight.origin)} in time for {quoted(flight.id)}"
        )
        yield fault_at("out_of_reach", message, *before.path)
    if not _can_get(schedule, number, (flight.destination, lands), (after.origin, after.start)):
        message = (
            f"Aircraft {name} {after.words}, and no flights can bring it there from "
            f"{quoted(flight.destination)} after {quoted(flight.id)}"
        )
        yield fault_at("out_of_reach", message, *after.path)


def _duties(schedule: Schedule, number: int, asked: int) -> Iterator[_Duty]:
    aircraft, own = schedule.aircraft[number], ("aircraft", number)
    start, end = aircraft.start_airport, aircraft.end_airport
    yield _Duty(EVER, EVER, None, start, f"starts at {quoted(start or '')}", "", own)
    yield _Duty(NEVER, NEVER, end, None, f"must end at {quoted(end or '')}", "", own)
    for place, slot in enumerate(aircraft.maintenance):
        words = f"is due at {quoted(slot.airport)} from {_clock(slot.start)} to {_clock(slot.end)}"
        path = *own, "maintenance", schedule.slot_number(aircraft, place)
        times = seconds(slot.start), seconds(slot.end)
        yield _Duty(*times, slot.airport, slot.airport, words, "maintenance_missed", path)
    for i, leg in enumerate(schedule.flights):
        if leg.allowed_aircraft == [aircraft.id] and i != asked:
            words = (
                f"is pinned to {quoted(leg.id)}, {quoted(leg.origin)} to {quoted(leg.destination)}"
            )
            times = seconds(leg.departure), seconds(leg.arrival)
            pin = "flights", i, "allowed_aircraft"
            yield _Duty(*times, leg.origin, leg.destination, words, "aircraft_not_allowed", pin)


def _can_get(
    schedule: Schedule, number: int, start: tuple[str | None, int], end: tuple[str | None, int]
) -> bool:
    """By flights that it is allowed on, even with no time for turns: a connection scan (Dibbelt et
    al. 2013). None is anywhere."""
    (origin, since), (destination, until), due = start, end, schedule.departure
    if origin is None or destination is None:
        return True
    there, name = {origin: since}, schedule.aircraft[number].id
    between = np.flatnonzero((due >= since) & (schedule.arrival <= until))
    for i in between[np.argsort(due[between])].tolist():
        leg, lands = schedule.flights[i], int(schedule.arrival[i])
        if there.get(leg.origin, NEVER) <= due[i] and name in (leg.allowed_aircraft or [name]):
            there[leg.destination] = min(there.get(leg.destination, lands), lands)
    return destination in there


def _clock(moment: datetime) -> str:
    return f"{moment.day} {moment:%b %H:%M}"
