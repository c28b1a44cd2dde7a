"""The rules of maintenance one by one: in a planner's words, and how to do without them."""

from collections.abc import Iterator, Sequence, Set
from dataclasses import replace

from drar.problem.clock import DAY_SECONDS, EVER, moment_at
from drar.problem.maintenance.bases import Bases, Path
from drar.problem.maintenance.hours import Night
from drar.problem.maintenance.programme import Limit, Programme
from drar.wording.phrases import listed
from drar_documents.errors import Fault, fault_at, pointer_to, quoted
from drar_documents.request import Aircraft

_NAMES_SHOWN = 5


def limit_rule(number: int, aircraft_words: str, limit: Limit) -> Fault:
    when = f"by {moment_at(limit.left).isoformat()}"
    if limit.counter != "at":
        when = f"within {limit.amount(max(limit.left, 0))}"
    kind = limit.kind
    again = "" if kind.owner else f", and then every {limit.amount(limit.interval)}"
    message = (
        f"{aircraft_words} needs {kind.name} {when}{again}. That takes {kind.seconds / 60:g} "
        f"minutes at {' or '.join(map(quoted, kind.airports[:_NAMES_SHOWN]))}"
    )
    return _rule(message, *limit.path(number))


def base_rules(programme: Programme) -> Iterator[Fault]:
    """Those that bear on all aircraft: bays, hours and reserves."""
    for path, bays in programme.bases.bays.items():
        name, airport = quoted(bays.name), quoted(bays.airport)
        if path[0] != "hangars":
            yield _rule(f"{airport} can do at most {bays.size} of check {name} at once", *path)
            continue
        size = f"{bays.size} bay{'s' * (bays.size != 1)}"
        booked = ", less those that booked visits take" if bays.booked else ""
        yield _rule(f"Hangar {name} at {airport} has {size}{booked}", *path)
        if bays.hours.daily:
            message = f"Hangar {name} at {airport} is open only {bays.hours.words()}"
            yield _rule(message, *path[:2], "hours")
    limits = (limit for own in programme.by_aircraft.values() for limit in own)
    for kind in {each.check: each.kind for each in limits if each.reserve != EVER}.values():
        message = (
            f"An aircraft that ends away from the bases of {kind.name} must have its reserve left"
        )
        yield _rule(message, *kind.path, "reserve")


def night_rules(bases: Bases, rules: Sequence[Fault]) -> dict[str, list[Fault]]:
    """By pointer, for each of these rules that is on bays: the same night by night."""
    paths = {pointer_to(*path): path for path, bays in bases.bays.items() if bays.size}
    return {
        rule.pointer: [
            _rule(str(night.day), *path, str(night.day)) for night in _nights(bases, path)
        ]
        for rule in rules
        if (path := paths.get(rule.pointer))
    }


def on_nights(rule: Fault, nights: Sequence[Fault]) -> Fault:
    """A rule on bays, with the nights that a conflict needs."""
    if not nights:
        return rule
    days = listed([night.message for night in nights])
    message = f"{rule.message}. That is too few on the night{'s' * (len(nights) > 1)} of {days}"
    return rule.model_copy(update={"message": message})


def programme_without(
    programme: Programme, aircraft: Sequence[Aircraft], lifted: Set[str]
) -> Programme:
    """An aircraft that loses a booked check loses its limits too, so that this relaxes."""
    if not programme.kinds:
        return programme
    by_aircraft = {}
    for number, tail in enumerate(aircraft):
        unbound = {
            check
            for place, visit in enumerate(programme.booked[tail.id])
            if visit.check >= 0 and pointer_to("aircraft", number, "maintenance", place) in lifted
            for check in programme.kinds[visit.check].zeroes
        }
        by_aircraft[tail.id] = [
            replace(limit, reserve=EVER)
            if pointer_to(*limit.kind.path, "reserve") in lifted
            else limit
            for limit in programme.limits(tail.id)
            if pointer_to(*limit.path(number)) not in lifted and limit.check not in unbound
        ]
    return replace(
        programme, by_aircraft=by_aircraft, bases=_bases_without(programme.bases, lifted)
    )


def _bases_without(bases: Bases, lifted: Set[str]) -> Bases:
    def unlimited(path: Path) -> tuple[tuple[int, int], ...]:
        nights = _nights(bases, path)
        return tuple((a, b) for day, a, b in nights if pointer_to(*path, str(day)) in lifted)

    bays = {
        path: own._replace(unlimited=unlimited(path))
        for path, own in bases.bays.items()
        if pointer_to(*path) not in lifted
    }
    hangars = {
        name: hangar._replace(hours=hangar.hours._replace(daily=None))
        if pointer_to("hangars", hangar.number, "hours") in lifted
        else hangar
        for name, hangar in bases.hangars.items()
    }
    return replace(bases, bays=bays, hangars=hangars)


def _nights(bases: Bases, path: Path) -> Iterator[Night]:
    since, until = bases.span
    return bases.bays[path].hours.nights(since - DAY_SECONDS, until)


def _rule(message: str, *path: str | int) -> Fault:
    return fault_at("conflicting_rule", message, *path)
