"""The protocol: what a fleet's month is routed from, and what it is scored on."""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from statistics import median

import numpy as np

from drar.arrays import Floats
from drar.delays.decomposition import decompose
from drar.delays.legs import Observations, tabulate
from drar.delays.matching import daily_delays, repeat_own_days
from drar.formats.assembly.free_aircraft import fewest_by_fleet, free_aircraft
from drar.formats.assembly.history import past_flights
from drar.formats.assembly.plan import Plan, build_plan
from drar.formats.faults import FileError
from drar.formats.legs import Leg
from drar.phrases import listed
from drar.request import Delays, Request, Route

_LEAST_DAYS = 7
"""Of history, and of the month itself."""
_WHOLE_AIRLINE = "all"
_ORDINARY_DAY_SHARE = 0.8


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


@dataclass(frozen=True)
class Case:
    """One fleet in one month."""

    name: str
    schedule_day: date
    request: Request
    """All that a method sees: the day's flights and aircraft, and history before the month."""
    flown: list[Route]
    """Empty if the records have no tails."""
    real_delays: Floats
    """Primary delays: a row per flight and a column per scored day. An assumed flight has 0."""
    filled_share: float
    """The share of the recorded flights' `real_delays` for which the day had no such flight."""


def find_cases(
    legs: Sequence[Leg], selection: Selection, on_warning: Callable[[str], None] = lambda _: None
) -> Iterator[Case]:
    """Cases are made one at a time, as each holds a history. Raises `FileError` if none can be."""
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
            case = _case(name, flights, records, turn, selection.history_days)
            if isinstance(case, str):
                on_warning(f"{name} is left out: {case}")
            else:
                found = True
                yield case
    if not found:
        raise FileError(
            f"Nothing to test. A month must match the choices, and have {_LEAST_DAYS} days of "
            f"records in it and {_LEAST_DAYS} before it. The records hold: {listed(considered)}"
        )


def schedule_day(days: Sequence[date]) -> date:
    """The month's third Monday, or the nearest day with an ordinary number of flights."""
    flights = Counter(days)
    fifteenth = days[0].replace(day=15)
    monday = fifteenth + timedelta(days=-fifteenth.weekday() % 7)
    enough = _ORDINARY_DAY_SHARE * median(flights.values())
    ordinary = (day for day, count in flights.items() if count >= enough)
    return min(ordinary, key=lambda day: (abs(day - monday), day))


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


def _case(
    name: str, flights: list[Leg], records: list[Leg], turn: float | None, history_days: int
) -> Case | str:
    """The case, or why there is none."""
    day = schedule_day([leg.day for leg in flights])
    month = day.replace(day=1)
    history = [leg for leg in records if 0 < (month - leg.day).days <= history_days]
    known_days = len({leg.day for leg in history if leg.actual_arrival})
    if known_days < _LEAST_DAYS:
        return f"{known_days} days of records come just before it, and {_LEAST_DAYS} are needed"
    that_day = [leg for leg in records if leg.day == day]
    plan = build_plan([leg for leg in flights if leg.day == day], turn, left_out=that_day)
    real = _real_delays(plan, records, day)
    if real.shape[1] < _LEAST_DAYS:
        return f"{real.shape[1]} of its days can be scored, and {_LEAST_DAYS} are needed"
    request = Request(
        name=name,
        flights=plan.flights,
        aircraft=plan.tails or free_aircraft(fewest_by_fleet(plan)),
        min_turn_minutes=plan.min_turn_minutes,
        delays=Delays(history=past_flights(history)),
    )
    filled = np.zeros((len(plan.flights), real.shape[1]))
    filled[[not flight.assumed for flight in plan.flights]] = np.nan_to_num(repeat_own_days(real))
    return Case(name, day, request, plan.routes, filled, float(np.isnan(real).mean()))


def _real_delays(plan: Plan, records: list[Leg], day: date) -> Floats:
    """Of the recorded flights. The schedule's day isn't scored, as its tails shaped the fleet."""
    month = day.replace(day=1)
    # The eve of the month tells what its first flights inherited.
    eve = month - timedelta(days=1)
    legs = [leg for leg in records if leg.day == eve or leg.day.replace(day=1) == month]
    split = decompose(past_flights(legs), plan.min_turn_minutes)
    days = [past.scheduled_departure.date() for past in split.legs]
    scored = np.array([own not in (eve, day) for own in days], dtype=np.bool_)
    flights, operated = tabulate([f for f in plan.flights if not f.assumed], split.legs)
    seen = Observations(operated[scored], split.primary[scored], operated.day[scored])
    return daily_delays(flights, seen)
