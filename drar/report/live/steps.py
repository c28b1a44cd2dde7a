"""One instruction to a controller, and those that say which aircraft flies what."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from itertools import pairwise
from typing import Literal

from drar.report.legs import RoutedLeg
from drar.report.live.day import Day
from drar.wording.phrases import counted
from drar_documents.result import Action

Kind = Literal[
    "cancel",
    "take",
    "reinstate",
    "resume",
    "reorder",
    "wait",
    "stay",
    "hold",
    "release",
    "ferry",
    "onward",
    "reserve",
    "withdraw",
    "rebook",
    "strand",
    "return",
]


@dataclass(frozen=True)
class Step:
    kind: Kind
    aircraft: str | None
    """For a cancellation, the one that was to fly it."""
    legs: Sequence[RoutedLeg]
    """In the order flown. For a wait, the flight that ends it; for a stay, the first one spared."""
    airport: str | None
    """None for passengers at several."""
    time: datetime
    words: tuple[str, str]
    """Those before the first leg's id, and those after it."""

    @property
    def flight(self) -> str | None:
        return self.legs[0].flight.id if self.legs else None

    @property
    def sentence(self) -> str:
        return (self.flight or "").join(self.words)


def at_departure(kind: Kind, legs: Sequence[RoutedLeg], before: str, after: str = "") -> Step:
    """The words go round the first leg and its destination."""
    first = legs[0]
    words = before, f" to {first.flight.destination}{after}"
    aircraft = first.risk.aircraft or first.current_aircraft
    return Step(kind, aircraft, legs, first.flight.origin, first.departure, words)


def routing_steps(day: Day, action: Action, aircraft: Sequence[str]) -> Iterator[Step]:
    given_up = defaultdict(list)
    for each in action.flights:
        leg = day.by_id[each.flight]
        if name := each.current_aircraft:
            given_up[name].append(leg)
            if not each.aircraft:
                yield at_departure("cancel", [leg], "Cancel ", f", planned for {name}")
    for name in aircraft:
        yield from _takeovers(day, name)
        yield from _reorderings(day, name)
        yield from _stays(name, day.routes.get(name, []), given_up[name])


def _reorderings(day: Day, aircraft: str) -> Iterator[Step]:
    """One for each run of its own flights that it flies before an earlier one."""
    runs = [run for run in _runs(day, aircraft) if run[0].current_aircraft == aircraft]
    places = [day.current_place[run[0].flight.id] for run in runs]
    for number, run in enumerate(runs):
        first = min(range(number, len(runs)), key=places.__getitem__)
        if first != number and not run[0].has_left:
            ahead = f"{_and_the_next(run)} ahead of {runs[first][0].flight.id}"
            yield at_departure("reorder", run, f"{aircraft} flies ", ahead)


def _runs(day: Day, aircraft: str) -> list[list[RoutedLeg]]:
    """Its flights, cut wherever the next is not the one that follows in the current plan."""
    runs: list[list[RoutedLeg]] = []
    for leg in (leg for leg in day.routes.get(aircraft, ()) if not leg.is_added):
        if runs and day.current_next.get(runs[-1][-1].flight.id) == leg.flight.id:
            runs[-1].append(leg)
        else:
            runs.append([leg])
    return runs


def _takeovers(day: Day, aircraft: str) -> Iterator[Step]:
    """One for each run of flights that were another's in a row, and for each return to its own."""
    previous: str | None = aircraft
    for legs in _runs(day, aircraft):
        owner, other_type = legs[0].current_aircraft, _other_type(day, legs)
        if not owner:
            lack = f", which had no aircraft{other_type}"
            yield at_departure("reinstate", legs, f"{aircraft} flies ", lack)
        elif owner != aircraft:
            more = _and_the_next(legs) + other_type
            yield at_departure("take", legs, f"{aircraft} takes over from {owner}: ", more)
        elif previous != aircraft:
            yield at_departure("resume", legs, f"{aircraft} returns to its own flights with ")
        previous = owner


def _and_the_next(legs: Sequence[RoutedLeg]) -> str:
    if more := len(legs) - 1:
        return f" and the next {counted(more, 'flight') if more > 1 else 'flight'}"
    return ""


def _other_type(day: Day, legs: Sequence[RoutedLeg]) -> str:
    found = next(filter(None, (day.substituted.get(leg.flight.id) for leg in legs)), None)
    return f", with type {found.by} in place of {found.fleet}" if found else ""


def _stays(aircraft: str, route: list[RoutedLeg], given_up: list[RoutedLeg]) -> Iterator[Step]:
    """One wherever it gives up flights and takes none in their place."""
    for before, after in pairwise([None, *route, None]):
        if any(leg and leg.current_aircraft != aircraft for leg in (before, after)):
            continue
        if after and after.has_left:
            continue
        spared = (
            leg
            for leg in given_up
            if not before or before.has_left or before.flight.departure < leg.flight.departure
            if not after or leg.flight.departure < after.flight.departure
        )
        if leg := next(spared, None):
            airport = before.flight.destination if before else leg.flight.origin
            since = max(leg.flight.departure, before.arrival if before else leg.flight.departure)
            named, how = (after, "until") if after else (leg, "in place of")
            words = f"{aircraft} stays on the ground {how} ", f" to {named.flight.destination}"
            yield Step("wait" if after else "stay", aircraft, [named], airport, since, words)
