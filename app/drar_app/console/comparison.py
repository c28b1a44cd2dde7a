"""Two runs side by side. A check process works it out."""

import math
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass

from drar.differences import differences_between
from drar.report import broken
from drar.report.live.day import is_live
from drar.report.live.parties import head_count
from drar.report.maintenance.work import open_tasks
from drar.wording.phrases import counted
from drar_app.checks.tasks import stored_schedule
from drar_app.console.what_if import flight_words
from drar_app.settings import Limits
from drar_documents.differences import CancellationDifferences, Differences
from drar_documents.result import FlightRisk, Result, SampledRisk

_MOST_FLIGHTS = 300
_MOST_VIOLATIONS = 12
_RECOVERY: dict[str, Callable[[Result], float]] = {
    "Ferries": lambda r: sum(not ferry.continues for ferry in r.ferries),
    "Diverted flights taken onward": lambda r: sum(bool(ferry.continues) for ferry in r.ferries),
    "Flights on another type": lambda r: len(r.substitutions),
    "Flights held": lambda r: len(r.holds),
    "Reserve crews called": lambda r: len(r.reserves),
    "Passengers rebooked": lambda r: head_count(r.rebookings, stranded=False),
    "Passengers stranded": lambda r: head_count(r.rebookings, stranded=True),
}


@dataclass(frozen=True)
class Figure:
    label: str
    before: float | None
    after: float | None
    style: str


@dataclass(frozen=True)
class ChangedFlight:
    id: str
    words: str
    sides: tuple[FlightRisk | None, FlightRisk | None]
    """None in a run that lacks it."""


@dataclass(frozen=True)
class Breach:
    """The rules that one of the runs breaks."""

    side: str
    count: int
    unflown: int
    messages: list[str]
    """Of the first few."""


@dataclass(frozen=True)
class Comparison:
    breaches: list[Breach]
    delay: Figure
    figures: list[Figure]
    tail_count: int
    connection_count: int
    cancellations: CancellationDifferences
    departure_count: int
    maintenance: list[str]
    """How much of each kind differs, in words."""
    flight_count: int
    flights: list[ChangedFlight]
    """The first of those that change aircraft or time."""
    is_alike: bool
    """Whether the runs have the same flights, and the same line for a long delay."""
    is_live: bool
    """Whether either is."""


def compare(before: str, after: str, gzipped_request: bytes, _: Limits) -> Comparison:
    """Of two stored results. The request is that of `after`."""
    old, new = Result.model_validate_json(before), Result.model_validate_json(after)
    differences = differences_between(old, new)

    def risk(result: Result) -> SampledRisk:
        is_unseen = old.out_of_sample and new.out_of_sample
        return (result.out_of_sample if is_unseen else None) or result.risk

    def figure(label: str, style: str, of: Callable[[Result], float | None]) -> Figure:
        return Figure(label, of(old), of(new), style)

    live = is_live(old) or is_live(new)
    delay = "Waiting" if live else "Delay passed on"
    figures = [
        figure(f"{delay}, minutes", ",.1f", lambda r: risk(r).mean_propagated_delay),
        figure("Flights with a long delay", ".2%", lambda r: risk(r).long_delay_share),
        figure(
            "Longest delay on a bad day (1 in 20), minutes",
            ",.0f",
            lambda r: risk(r).max_delay_percentiles["95"],
        ),
        figure("Aircraft flying", ",.0f", lambda r: sum(bool(one.flights) for one in r.routes)),
        figure("Flights cancelled", ",.0f", lambda r: len(r.cancelled))
        if live
        else figure(
            "Flights retimed", ",.0f", lambda r: sum(f.shift_minutes != 0 for f in r.flights)
        ),
        figure("Objective", ",.1f", lambda r: r.objective),
        figure("Proven within", ".2%", lambda r: r.gap and _rounded_up(r.gap)),
    ]
    figures += [
        figure(label, style, of)
        for label, style, of, is_in_play in (
            ("Checks to book", ",.0f", lambda r: len(r.checks), old.counters or new.counters),
            ("Tasks left open", ",.0f", lambda r: len(open_tasks(r)), old.tasks or new.tasks),
            ("Load of the fullest hangar night", ".0%", _highest_load, old.hangars or new.hangars),
            ("Aircraft short at the end", ",.0f", _short, old.end_positions or new.end_positions),
        )
        if is_in_play
    ]
    figures += [figure(label, ",.0f", of) for label, of in _RECOVERY.items() if of(old) or of(new)]
    if old.cost or new.cost:
        figures.append(figure("Cost in all", ",.0f", lambda r: r.cost.total if r.cost else None))
    breaches = [_breach(side, one) for side, one in (("B", new), ("A", old)) if one.violations]
    if any(breach.unflown for breach in breaches):
        figures.append(figure("Flights left without an aircraft", ",.0f", broken.unflown_count))
    if breaches:
        figures.append(figure("Rules broken", ",.0f", lambda r: len(r.violations)))
    changed = _changed_flights(old, new, gzipped_request)
    return Comparison(
        breaches=breaches,
        delay=figures[0],
        figures=figures,
        tail_count=len(differences.tails),
        connection_count=len(differences.connections),
        cancellations=differences.cancellations,
        departure_count=len(differences.departures),
        maintenance=_changed_maintenance(differences),
        is_live=live,
        flight_count=len(changed),
        flights=changed[:_MOST_FLIGHTS],
        is_alike={one.id for one in old.flights} == {one.id for one in new.flights}
        and old.settings.model.threshold_minutes == new.settings.model.threshold_minutes,
    )


def _highest_load(result: Result) -> float | None:
    return max((night.load for night in result.hangars), default=None)


def _short(result: Result) -> int:
    return sum(position.short for position in result.end_positions)


def _changed_maintenance(differences: Differences) -> list[str]:
    """What has only moved is on both sides, and counts once."""
    checks, tasks, nights = differences.checks, differences.tasks, differences.hangars
    before, after = (
        Counter((check.aircraft, check.check) for check in side)
        for side in (checks.before, checks.after)
    )
    counts = {
        "check": (before | after).total(),
        "task": len({(task.aircraft, task.task) for task in tasks.before + tasks.after}),
        "hangar night": len({(one.hangar, one.night) for one in nights.before + nights.after}),
    }
    return [counted(count, noun) for noun, count in counts.items() if count]


def _breach(side: str, result: Result) -> Breach:
    messages = [fault.message for fault in result.violations[:_MOST_VIOLATIONS]]
    return Breach(side, len(result.violations), broken.unflown_count(result), messages)


def _rounded_up(gap: float) -> float:
    """Rounding down would claim more than was proven."""
    return math.ceil(round(gap * 10_000, 3)) / 10_000


def _changed_flights(old: Result, new: Result, gzipped_request: bytes) -> list[ChangedFlight]:
    schedule = sorted(stored_schedule(gzipped_request).flights, key=lambda one: one.departure)
    words = {flight.id: flight_words(flight) for flight in schedule}
    before, after = ({one.id: one for one in result.flights} for result in (old, new))
    return [
        ChangedFlight(flight, words.get(flight, ""), (before.get(flight), after.get(flight)))
        for flight in dict.fromkeys([*words, *before])
        if _placing(before.get(flight)) != _placing(after.get(flight))
    ]


def _placing(flight: FlightRisk | None) -> object:
    return flight and (flight.aircraft, flight.shift_minutes, flight.expected_departure)
