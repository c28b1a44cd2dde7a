"""What must give when no live plan keeps every rule."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from drar.problem.airport_limits import WAYS, AirportLimits
from drar.problem.live.building import with_situation
from drar.problem.live.situation import Situation
from drar.problem.schedule import Schedule
from drar_documents.errors import Fault, fault_at, pointer_to, quoted
from drar_documents.request import Airport, FlightUpdate


def live_restrictions(live: Situation, airports: Sequence[Airport]) -> Iterator[Fault]:
    rules = live.rules
    if rules.max_delay_minutes is not None:
        message = f"No flight may wait over {rules.max_delay_minutes:g} minutes"
        yield _rule(message, "live", "max_delay_minutes")
    if rules.notice_minutes:
        message = (
            f"A flight that can leave within {rules.notice_minutes:g} minutes keeps its aircraft"
        )
        yield _rule(message, "live", "notice_minutes")
    if live.usual_penalty is None:
        yield _rule(
            "No flight may be cancelled without a penalty for it", "model", "cancel_penalty"
        )
    for number, outage in enumerate(rules.outages):
        message = f"Aircraft {quoted(outage.aircraft)} is out until {outage.end.isoformat()}"
        yield _rule(message, "live", "outages", number)
    for number, closure in enumerate(rules.closures):
        message = f"{quoted(closure.airport)} is closed until {closure.end.isoformat()}"
        yield _rule(message, "live", "closures", number)
    for name, update in rules.flights.items():
        if update.not_before:
            message = f"Flight {quoted(name)} can't leave before {update.not_before.isoformat()}"
            yield _rule(message, "live", "flights", name, _floor_field(update))
        if update.not_after:
            message = f"Flight {quoted(name)} must leave by {update.not_after.isoformat()}"
            yield _rule(message, "live", "flights", name, "not_after")
    yield from airport_rules(airports)


def airport_rules(airports: Sequence[Airport]) -> Iterator[Fault]:
    for number, airport in enumerate(airports):
        name = quoted(airport.id)
        for place, curfew in enumerate(airport.curfews):
            message = f"{name} has a curfew from {curfew.start:%H:%M} to {curfew.end:%H:%M}"
            yield _rule(message, "airports", number, "curfews", place)
        for place, rate in enumerate(airport.rates):
            most = (f"{n} {way}" for way in WAYS if (n := getattr(rate, way)) is not None)
            message = (
                f"{name} takes {' and '.join(most)} in {rate.minutes} minutes from "
                f"{rate.start.isoformat()} to {rate.end.isoformat()}"
            )
            yield _rule(message, "airports", number, "rates", place)


def _rule(message: str, *path: str | int) -> Fault:
    return fault_at("conflicting_rule", message, *path)


def _floor_field(update: FlightUpdate) -> str:
    """A believed update has the later of the two as its `not_before`."""
    is_estimate = update.not_before == update.estimated_departure
    return "estimated_departure" if is_estimate else "not_before"


def live_without(planned: Schedule, live: Situation, lifted: set[str]) -> Schedule:
    """`planned` is the schedule as it was before the situation was known."""
    rules = live.rules
    changes: dict[str, object] = {
        kind: [each for n, each in enumerate(spells) if pointer_to("live", kind, n) not in lifted]
        for kind, spells in (("outages", rules.outages), ("closures", rules.closures))
    }
    changes["flights"] = {name: _freed(name, news, lifted) for name, news in rules.flights.items()}
    for name, free in (("max_delay_minutes", None), ("notice_minutes", 0)):
        if pointer_to("live", name) in lifted:
            changes[name] = free
    penalty = 0.0 if pointer_to("model", "cancel_penalty") in lifted else live.usual_penalty
    if any(pointer.startswith("/airports/") for pointer in lifted):
        airports = [_opened(n, each, lifted) for n, each in enumerate(planned.limits.airports)]
        planned = replace(planned, limits=AirportLimits.of(airports))
    return with_situation(planned, rules.model_copy(update=changes), penalty)


def _freed(name: str, update: FlightUpdate, lifted: set[str]) -> FlightUpdate:
    changes = {
        field: None
        for field, given in (("not_before", _floor_field(update)), ("not_after", "not_after"))
        if getattr(update, field) and pointer_to("live", "flights", name, given) in lifted
    }
    return update.model_copy(update=changes) if changes else update


def _opened(number: int, airport: Airport, lifted: set[str]) -> Airport:
    changes = {
        kind: [
            e for n, e in enumerate(own) if pointer_to("airports", number, kind, n) not in lifted
        ]
        for kind, own in (("curfews", airport.curfews), ("rates", airport.rates))
    }
    return airport.model_copy(update=changes)


def with_free_cancelling(schedule: Schedule) -> Schedule:
    """The same flights may be cancelled, at no cost."""
    if not (live := schedule.live):
        return schedule
    free = np.where(np.isfinite(live.cancel_penalty), 0.0, np.inf)
    return replace(schedule, live=replace(live, cancel_penalty=free))
