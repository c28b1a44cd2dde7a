"""Finds what differs between two results. The models of the answer are public here."""

from collections.abc import Callable, Collection, Mapping
from datetime import datetime
from itertools import pairwise
from typing import TypeVar

from pydantic import BaseModel

from drar_documents.differences import (
    CancellationDifferences,
    CheckDifferences,
    DepartureDifference,
    Differences,
    FerryDifferences,
    FigureDifference,
    FlightDifference,
    HangarDifferences,
    RebookingDifferences,
    ReserveDifferences,
    SubstitutionDifferences,
    TaskDifferences,
    TimeDifference,
    ViolationDifferences,
)
from drar_documents.result import Result

__all__ = [
    "CancellationDifferences",
    "CheckDifferences",
    "DepartureDifference",
    "Differences",
    "FerryDifferences",
    "FigureDifference",
    "FlightDifference",
    "HangarDifferences",
    "RebookingDifferences",
    "ReserveDifferences",
    "SubstitutionDifferences",
    "TaskDifferences",
    "TimeDifference",
    "ViolationDifferences",
]

_Kind = TypeVar("_Kind", bound=BaseModel)
_Item = TypeVar("_Item")
_ByFlight = Callable[[Result], Mapping[str, object]]
_FIGURES = {
    "objective",
    "lower_bound",
    "gap",
    "risk",
    "out_of_sample",
    "terms",
    "cost",
    "punctuality",
}


def differences_between(before: Result, after: Result) -> Differences:
    """Flights come in the order of `after`, followed by those that only `before` has."""
    flights = dict.fromkeys(flight.id for result in (after, before) for flight in result.flights)
    flights |= dict.fromkeys(hold.flight for result in (after, before) for hold in result.holds)

    def differing(kind: type[_Kind], by_flight: _ByFlight) -> list[_Kind]:
        old, new = by_flight(before), by_flight(after)
        return [
            kind.model_validate(
                {"flight": flight, "before": old.get(flight), "after": new.get(flight)}
            )
            for flight in flights
            if old.get(flight) != new.get(flight)
        ]

    def apart(kind: type[_Kind], field: str, *ignored: str) -> _Kind:
        """The `ignored` parts of an item are only names, or follow from the rest of the plan."""
        old, new = getattr(before, field), getattr(after, field)
        return kind(before=_only_in(old, new, ignored), after=_only_in(new, old, ignored))

    old, new = ({f.id: f.shift_minutes for f in result.flights} for result in (before, after))
    return Differences(
        tails=differing(FlightDifference, _tails),
        connections=differing(FlightDifference, _next_flights),
        times=[
            TimeDifference(flight=flight, before=old.get(flight), after=new.get(flight))
            for flight in flights
            if old.get(flight, 0) != new.get(flight, 0)
        ],
        departures=differing(DepartureDifference, _expected_departures),
        holds=differing(DepartureDifference, _holds),
        ferries=apart(FerryDifferences, "ferries", "id", "after"),
        substitutions=apart(SubstitutionDifferences, "substitutions"),
        reserves=apart(ReserveDifferences, "reserves"),
        rebookings=apart(RebookingDifferences, "rebookings", "delay_minutes", "cost"),
        cancellations=apart(CancellationDifferences, "cancelled"),
        checks=apart(CheckDifferences, "checks", "unused_share"),
        tasks=apart(TaskDifferences, "tasks"),
        hangars=apart(HangarDifferences, "hangars"),
        # The two requests may list their flights and aircraft differently.
        violations=apart(ViolationDifferences, "violations", "pointer"),
        figures=_side_by_side(_figures(before), _figures(after)),
    )


def _tails(result: Result) -> dict[str, str]:
    return {flight: route.aircraft for route in result.routes for flight in route.flights}


def _next_flights(result: Result) -> dict[str, str]:
    return dict(pair for route in result.routes for pair in pairwise(route.flights))


def _expected_departures(result: Result) -> dict[str, datetime | None]:
    return {flight.id: flight.expected_departure for flight in result.flights}


def _holds(result: Result) -> dict[str, datetime | None]:
    return {hold.flight: hold.until for hold in result.holds}


def _only_in(own: list[_Item], others: list[_Item], ignored: Collection[str]) -> list[_Item]:
    def key(item: object) -> object:
        if isinstance(item, BaseModel):
            return tuple(key(value) for name, value in item if name not in ignored)
        return tuple(map(key, item)) if isinstance(item, list) else item

    shared = set(map(key, others))
    return [item for item in own if key(item) not in shared]


def _figures(result: Result) -> dict[str, float]:
    return _numbers_by_path(result.model_dump(include=_FIGURES))


def _numbers_by_path(fields: Mapping[str, object], prefix: str = "") -> dict[str, float]:
    numbers: dict[str, float] = {}
    for name, value in fields.items():
        if isinstance(value, dict):
            numbers |= _numbers_by_path(value, f"{prefix}{name}.")
        elif isinstance(value, int | float) and not isinstance(value, bool):
            numbers[prefix + name] = value
    return numbers


def _side_by_side(old: dict[str, float], new: dict[str, float]) -> dict[str, FigureDifference]:
    return {
        path: FigureDifference(
            before=old.get(path),
            after=new.get(path),
            change=new[path] - old[path] if path in old and path in new else None,
        )
        for path in new | old
    }
