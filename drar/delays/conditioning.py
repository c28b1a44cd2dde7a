"""Scenarios given what is known today: a landed flight is certain, and one in the air nearly so."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime

import numpy as np

from drar.delays.decomposition import Decomposition
from drar.problem.live.feed import believed
from drar.problem.live.overdue import minutes_overdue
from drar.runtime.arrays import Floats
from drar_documents.request import Flight, FlightUpdate, Live, PastFlight, Request
from drar_documents.request.live import has_left

_SHARE_ON_THE_WAY = 0.35
"""Of the spread of a primary delay, where no record tells delay at the gate from the rest."""
_FEWEST_RECORDS = 30
_LATEST_SHARE = 0.1


@dataclass(frozen=True)
class Phases:
    """Where past flights' primary delays arose, in rising order of that at the gate."""

    at_gate: Floats
    on_the_way: Floats

    @classmethod
    def of(cls, history: Decomposition) -> "Phases | None":
        """None if too few records have a departure."""
        at_gate = np.array([minutes_late_out(leg) for leg in history.legs]) - history.propagated
        order = np.argsort(at_gate)[: np.isfinite(at_gate).sum()]
        if len(order) < _FEWEST_RECORDS:
            return None
        return cls(at_gate[order], (history.primary - at_gate)[order])

    def still_to_come(self, overdue: float) -> Floats:
        """The rest of the primary delay, of the flights that were held at the gate for so long."""
        held = min(int(self.at_gate.searchsorted(overdue)), len(self.at_gate) - _FEWEST_RECORDS)
        passed = min(overdue, self.at_gate[held])
        return np.asarray(self.at_gate[held:] - passed + self.on_the_way[held:])


def minutes_late_out(leg: PastFlight) -> float:
    """NaN if that is not known."""
    left, landed = leg.actual_departure, leg.actual_arrival
    if not (left and landed and left < landed):
        return np.nan
    return _minutes(leg.scheduled_departure, left)


def conditioned(
    request: Request, live: Live, scenarios: Floats, phases: Phases | None, seed: int
) -> Floats:
    """The row of a flight that has left holds how late it lands, since it inherits no more."""
    updates, _ = believed(request, live)
    scenarios, count = scenarios.copy(), scenarios.shape[1]
    levels = (np.arange(count) + 0.5) / count
    on_the_way = np.quantile(phases.on_the_way, levels) if phases else None
    overdue = minutes_overdue(request, live, updates) if phases else {}
    for j, flight in enumerate(request.flights):
        update = updates.get(flight.id)
        if phases and flight.id in overdue:
            rest = np.quantile(phases.still_to_come(overdue[flight.id]), levels)
            scenarios[j] = np.random.default_rng([seed, j]).permutation(rest)
        elif update and update.actual_arrival:
            scenarios[j] = _minutes(flight.arrival, update.actual_arrival)
        elif update and has_left(update):
            if on_the_way is None:
                error = _SHARE_ON_THE_WAY * (scenarios[j] - np.median(scenarios[j]))
            else:
                error = np.random.default_rng([seed, j]).permutation(on_the_way)
            scenarios[j] = _in_the_air(flight, update, live, error)
    return scenarios


def until_now(history: list[PastFlight], live: Live) -> Iterator[PastFlight]:
    return (leg for leg in history if (leg.actual_arrival or leg.scheduled_departure) <= live.now)


def _in_the_air(flight: Flight, update: FlightUpdate, live: Live, error: Floats) -> Floats:
    assert update.actual_departure
    block = _minutes(flight.departure, flight.arrival)
    expected = _minutes(flight.departure, update.actual_departure)
    if update.estimated_arrival:
        # An estimate has no bias, and errs less the less of the flight is left.
        expected = _minutes(flight.arrival, update.estimated_arrival)
        left = min(max(_minutes(live.now, update.estimated_arrival) / block, 0), 1)
        error = (error - np.median(error)) * left**0.5
    return _given_at_least(expected + error, _minutes(flight.arrival, live.now))


def _given_at_least(delays: Floats, least: float) -> Floats:
    """Spreads the scenarios over those that are still possible, or else over the latest few."""
    if not (ruled_out := min(float((delays < least).mean()), 1 - _LATEST_SHARE)):
        return delays
    ranks = delays.argsort(kind="stable").argsort() / max(len(delays) - 1, 1)
    later = np.quantile(delays, ruled_out + (1 - ruled_out) * ranks)
    return np.asarray(later + max(least - later.min(), 0))


def _minutes(start: datetime, end: datetime) -> float:
    """Subtracting two times of one zone would miss a change of the clocks."""
    return (end.timestamp() - start.timestamp()) / 60
