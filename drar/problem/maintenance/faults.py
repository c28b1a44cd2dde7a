"""Checks, hangars, tasks and booked visits that are at odds with the rest of a request."""

from collections.abc import Iterator

from drar.problem.aircraft import aircraft_of
from drar.problem.maintenance.programme import Programme, zeroed_by
from drar.problem.references import Reference, repeats, unknown
from drar_documents.errors import Fault, fault_at, first_worded, quoted
from drar_documents.request import Aircraft, Request

MOST_KINDS = 62
"""Of checks and tasks on one aircraft. The evaluator has a bit for each."""


def maintenance_faults(request: Request) -> Iterator[Fault]:
    aircraft, _ = aircraft_of(request)
    faults = [
        *repeats((check.id for check in request.checks), "checks", "id"),
        *repeats((hangar.id for hangar in request.hangars), "hangars", "id"),
        *unknown(
            _checks_named(request, aircraft),
            {c.id for c in request.checks},
            "unknown_check",
            "check",
        ),
        *unknown(
            _hangars_named(aircraft), {h.id for h in request.hangars}, "unknown_hangar", "hangar"
        ),
    ]
    yield from faults or _nesting_faults(request)
    for index, check in enumerate(request.checks):
        limited = ((("checks", index, "capacity", base), base) for base in check.capacity)
        yield from unknown(limited, set(check.airports), "unknown_airport", "base of this check")
    for number, tail in enumerate(aircraft):
        yield from _task_faults(request, number, tail)
    yield from repeats(
        ((each.airport, each.fleet, frozenset(each.requires)) for each in request.end_positions),
        "end_positions",
    )
    if not faults and any(
        slot.check or slot.hangar for tail in aircraft for slot in tail.maintenance
    ):
        yield from list(_booking_faults(request, aircraft)) or _overbooking(request, aircraft)


def _checks_named(request: Request, aircraft: list[Aircraft]) -> Iterator[Reference]:
    for number, tail in enumerate(aircraft):
        yield from ((("aircraft", number, "since_check", name), name) for name in tail.since_check)
        for place, slot in enumerate(tail.maintenance):
            if slot.check:
                yield ("aircraft", number, "maintenance", place, "check"), slot.check
    for number, check in enumerate(request.checks):
        yield from (
            (("checks", number, "includes", n), name) for n, name in enumerate(check.includes)
        )
    for number, hangar in enumerate(request.hangars):
        named = enumerate(hangar.checks or ())
        yield from ((("hangars", number, "checks", n), name) for n, name in named)


def _hangars_named(aircraft: list[Aircraft]) -> Iterator[Reference]:
    for number, tail in enumerate(aircraft):
        for place, slot in enumerate(tail.maintenance):
            if slot.hangar:
                yield ("aircraft", number, "maintenance", place, "hangar"), slot.hangar


def _nesting_faults(request: Request) -> Iterator[Fault]:
    zeroed = zeroed_by(request.checks)
    for number, check in enumerate(request.checks):
        for place, name in enumerate(check.includes):
            if check.id in zeroed[name]:
                way = "" if name == check.id else f", by way of {quoted(name)}"
                message = f"Check {quoted(check.id)} includes itself{way}"
                yield fault_at("includes_itself", message, "checks", number, "includes", place)


def _task_faults(request: Request, number: int, tail: Aircraft) -> Iterator[Fault]:
    if not tail.tasks:
        return
    yield from repeats((task.id for task in tail.tasks), ("aircraft", number, "tasks"), "id")
    kinds = len(tail.tasks) + sum(check.fleet in (None, tail.fleet) for check in request.checks)
    if kinds > MOST_KINDS:
        message = f"It has {kinds} checks and tasks, and {MOST_KINDS} are the most"
        yield fault_at("too_long", message, "aircraft", number, "tasks")


def _booking_faults(request: Request, aircraft: list[Aircraft]) -> Iterator[Fault]:
    checks = {check.id: check for check in request.checks}
    hangars = {hangar.id: hangar for hangar in request.hangars}

    def found() -> Iterator[tuple[str, str, tuple[str | int, ...]]]:
        for number, tail in enumerate(aircraft):
            for place, slot in enumerate(tail.maintenance):
                path = "aircraft", number, "maintenance", place
                if slot.check and (fleet := checks[slot.check].fleet) not in (None, tail.fleet):
                    message = (
                        f"Check {quoted(slot.check)} is for fleet {quoted(fleet or '')}, and "
                        f"aircraft {quoted(tail.id)} is not of it"
                    )
                    yield "wrong_fleet", message, (*path, "check")
                if slot.hangar and (airport := hangars[slot.hangar].airport) != slot.airport:
                    message = (
                        f"Hangar {quoted(slot.hangar)} is at {quoted(airport)}, but the visit is "
                        f"at {quoted(slot.airport)}"
                    )
                    yield "airports_differ", message, (*path, "hangar")

    return first_worded(found(), lambda each: fault_at(each[0], each[1], *each[2]))


def _overbooking(request: Request, aircraft: list[Aircraft]) -> Iterator[Fault]:
    bases = Programme.of(request, aircraft).bases
    for path, bays in bases.bays.items():
        if message := bases.crowding(path, bays.booked):
            yield fault_at("overbooked", f"{message}, by the booked visits alone", *path)
