"""Real days: what was known at dawn, and what then happened to each flight."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from drar.backtest.people import with_people
from drar.backtest.selection import FleetMonth, Selection, for_each_month
from drar.delays.conditioning import minutes_late_out
from drar.delays.decomposition import decompose
from drar.formats.assembly.history import past_flights
from drar.runtime.arrays import Floats
from drar.tails.leg import Leg
from drar_documents.request import Request


@dataclass(frozen=True)
class RealDay:
    name: str
    """Of its fleet and month."""
    day: date
    request: Request
    """The day's flights and aircraft, and the history before it."""
    primary: Floats
    """By flight, like `at_gate`. One that has no usable record has 0."""
    at_gate: Floats
    """The part of that which passed before it left."""


def find_days(
    legs: Sequence[Leg],
    selection: Selection,
    count: int,
    on_warning: Callable[[str], None] = lambda _: None,
) -> Iterator[RealDay]:
    """So many of each month, evenly spread, whatever happened on them."""

    def days_of(month: FleetMonth) -> Iterator[RealDay]:
        days = sorted({leg.day for leg in month.flights})
        for place in sorted({(2 * n + 1) * len(days) // (2 * count) for n in range(count)}):
            day = _real_day(month, days[place])
            yield replace(
                day, request=with_people(day.request, selection.crews, selection.passengers)
            )

    return for_each_month(legs, selection, on_warning, days_of)


def _real_day(month: FleetMonth, day: date) -> RealDay:
    plan, request = month.on(day, known_before=day, with_departures=True)
    # The eve tells what the first flights inherited.
    legs = [leg for leg in month.records if 0 <= (day - leg.day).days <= 1]
    records = past_flights(legs, with_departures=True)
    split = decompose(records, plan.min_turn_minutes)
    rows = {(x.number, x.origin, x.scheduled_departure): n for n, x in enumerate(split.legs)}
    primary, at_gate = np.zeros((2, len(plan.flights)))
    for j, flight in enumerate(plan.flights):
        if (n := rows.get((flight.number, flight.origin, flight.departure))) is not None:
            primary[j] = split.primary[n]
            own = np.nan_to_num(minutes_late_out(split.legs[n]) - split.propagated[n])
            block = (flight.arrival - flight.departure).total_seconds() / 60
            at_gate[j] = max(min(own, block + primary[j] - 1), 0)
    return RealDay(month.name, day, request, primary, at_gate)
