"""The protocol: what a fleet's month is routed from, and what it is scored on."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from statistics import median

import numpy as np

from drar.backtest.people import with_people
from drar.backtest.selection import (
    LEAST_DAYS,
    FleetMonth,
    Selection,
    UntestableError,
    for_each_month,
)
from drar.delays.decomposition import decompose
from drar.delays.legs import Observations, tabulate
from drar.delays.matching import daily_delays, repeat_own_days
from drar.formats.assembly.history import past_flights
from drar.formats.assembly.plan import Plan
from drar.runtime.arrays import Floats
from drar.tails.leg import Leg
from drar_documents.request import Request, Route

_ORDINARY_DAY_SHARE = 0.8


@dataclass(frozen=True)
class Case:
    """One fleet in one month."""

    name: str
    schedule_day: date
    request: Request
    """All that a method sees: the day's flights and aircraft, and history before the month."""
    flown: list[Route]
    """Empty if the records have no tails, or with synthetic crews."""
    real_delays: Floats
    """Primary delays: a row per flight and a column per scored day. An assumed flight has 0."""
    filled_share: float
    """The share of the recorded flights' `real_delays` for which the day had no such flight."""


def find_cases(
    legs: Sequence[Leg], selection: Selection, on_warning: Callable[[str], None] = lambda _: None
) -> Iterator[Case]:
    return for_each_month(legs, selection, on_warning, lambda month: [_case(month, selection)])


def schedule_day(days: Sequence[date]) -> date:
    """The month's third Monday, or the nearest day with an ordinary number of flights."""
    flights = Counter(days)
    fifteenth = days[0].replace(day=15)
    monday = fifteenth + timedelta(days=-fifteenth.weekday() % 7)
    enough = _ORDINARY_DAY_SHARE * median(flights.values())
    ordinary = (day for day, count in flights.items() if count >= enough)
    return min(ordinary, key=lambda day: (abs(day - monday), day))


def _case(month: FleetMonth, selection: Selection) -> Case:
    day = schedule_day([leg.day for leg in month.flights])
    plan, request = month.on(day, known_before=day.replace(day=1), with_departures=False)
    real = _real_delays(plan, month.records, day)
    if (scored := real.shape[1]) < LEAST_DAYS:
        raise UntestableError(f"{scored} of its days can be scored, and {LEAST_DAYS} are needed")
    filled = np.zeros((len(plan.flights), real.shape[1]))
    filled[[not flight.assumed for flight in plan.flights]] = np.nan_to_num(repeat_own_days(real))
    request = with_people(request, selection.crews, selection.passengers)
    # The crews are built around FIFO, so the flown routing would part them.
    flown = [] if selection.crews else plan.routes
    return Case(month.name, day, request, flown, filled, float(np.isnan(real).mean()))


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
