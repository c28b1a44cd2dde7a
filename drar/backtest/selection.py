"""Which fleets and months the records can test."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import TypeVar

import numpy as np

from drar.formats.assembly.free_aircraft import fewest_by_fleet, free_aircraft
from drar.formats.assembly.history import past_flights
from drar.formats.assembly.plan import Plan, build_plan
from drar.tails.leg import Leg
from drar.wording.phrases import listed
from drar_documents.imports.files import FileError
from drar_documents.request import Delays, Request

LEAST_DAYS = 7
"""Of history, and of the month itself."""
_WHOLE_AIRLINE = "all"
_Test = TypeVar("_Test")


@dataclass(frozen=True, kw_only=True)
class Selection:
    """Which fleets and months to test, and how. The defaults take all that can be tested."""

    fleets: Collection[str] = ()
    months: Collection[date] = ()
    """Each as its first day."""
    least_flights: int = 1
    most_flights: int | None = None
    """Like `least_flights`, a limit on the fleet's mean flights a day in the month."""
    history_days: int = 30
    min_turn_minutes: float | None = None
    """None takes the turn that the tails show, as `drar import` does."""
    fleet_turn_minutes: Mapping[str, float] = field(default_factory=dict)
    crews: bool = False
    """Whether to add synthetic ones, like `passengers`."""
    passengers: bool = False


class UntestableError(Exception):
    """Says why a fleet's month is left out."""


@dataclass(frozen=True)
class FleetMonth:
    name: str
    flights: list[Leg]
    records: list[Leg]
    """The whole carrier's, of all months."""
    min_turn_minutes: float | None
    history_days: int

    def on(self, day: date, known_before: date, with_departures: bool) -> tuple[Plan, Request]:
        """The day's plan, and a request for it with the history from before that date."""
        history = [x for x in self.records if 0 < (known_before - x.day).days <= self.history_days]
        if (known := len({leg.day for leg in history if leg.actual_arrival})) < LEAST_DAYS:
            raise UntestableError(
                f"{known} days of records come just before it, and {LEAST_DAYS} are needed"
            )
        own, all_fleets = (
            [x for x in legs if x.day == day] for legs in (self.flights, self.records)
        )
        plan = build_plan(own, self.min_turn_minutes, left_out=all_fleets)
        return plan, Request(
            name=self.name,
            flights=plan.flights,
            aircraft=plan.tails or free_aircraft(fewest_by_fleet(plan)),
            min_turn_minutes=plan.min_turn_minutes,
            delays=Delays(history=past_flights(history, with_departures=with_departures)),
        )


def for_each_month(
    legs: Sequence[Leg],
    selection: Selection,
    on_warning: Callable[[str], None],
    tests: Callable[[FleetMonth], Iterable[_Test]],
) -> Iterator[_Test]:
    """Tests are made one at a time, as each holds a history. Raises `FileError` if none can be."""
    found, considered = False, []
    carriers = defaultdict(list)
    for leg in legs:
        carriers[leg.carrier].append(leg)
    _check_fleets(selection, legs)
    recorded = {leg.day.replace(day=1) for records in carriers.values() for leg in records}
    for month in sorted(set(selection.months) - recorded):
        on_warning(f"{month:%Y-%m} is left out: it has no records")
    for carrier, records in sorted(carriers.items()):
        if not any(leg.aircraft for leg in records):
            on_warning(f"{carrier or 'The file'} has no tails, so primary delays are estimates")
        if not any(leg.fleet for leg in records):
            on_warning(f"{carrier or 'The file'} is routed as one fleet. --fleets tells them apart")
        for (fleet, month), flights in sorted(_fleet_months(records).items()):
            name = f"{carrier} {fleet} {month:%Y-%m}".strip()
            daily = len(flights) / len({leg.day for leg in flights})
            considered.append(f"{name} ({daily:.0f} flights a day)")
            if not _is_selected(selection, fleet, month, daily):
                continue
            turn = selection.fleet_turn_minutes.get(fleet, selection.min_turn_minutes)
            try:
                for test in tests(FleetMonth(name, flights, records, turn, selection.history_days)):
                    found = True
                    yield test
            except UntestableError as cause:
                on_warning(f"{name} is left out: {cause}")
    if not found:
        raise FileError(
            f"Nothing to test. A month must match the choices, and have {LEAST_DAYS} days of "
            f"records in it and {LEAST_DAYS} before it. The records hold: {listed(considered)}"
        )


def _check_fleets(selection: Selection, legs: Sequence[Leg]) -> None:
    fleets = {leg.fleet or _WHOLE_AIRLINE for leg in legs}
    if unknown := {*selection.fleets, *selection.fleet_turn_minutes} - fleets:
        raise FileError(
            f"No flight is of fleet {listed(sorted(unknown))}. The records have: "
            f"{listed(sorted(fleets))}. --fleets gives each tail's fleet"
        )


def _fleet_months(records: list[Leg]) -> dict[tuple[str, date], list[Leg]]:
    groups = defaultdict(list)
    for leg in [leg for leg in records if leg.fleet] or records:
        groups[leg.fleet or _WHOLE_AIRLINE, leg.day.replace(day=1)].append(leg)
    return groups


def _is_selected(selection: Selection, fleet: str, month: date, daily_flights: float) -> bool:
    return (
        (not selection.fleets or fleet in selection.fleets)
        and (not selection.months or month in selection.months)
        and selection.least_flights <= daily_flights <= (selection.most_flights or np.inf)
    )
