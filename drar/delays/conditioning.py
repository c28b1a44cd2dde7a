"""Scenarios given what is known today: a landed flight is certain, and one in the air nearly so."""

import numpy as np

from drar.arrays import Floats
from drar.delays.plausibility import believable_timing
from drar.problem.live.feed import believed, has_left
from drar.request import Live, PastFlight, Request

_SHARE_ON_THE_WAY = 0.35
"""Of the spread of a primary delay, where no record tells delay at the gate from the rest."""
_FEWEST_RECORDS = 30


def conditioned(request: Request, live: Live, scenarios: Floats, seed: int) -> Floats:
    """The row of a flight that has left holds how late it lands, since it inherits no more."""
    updates, _ = believed(request, live)
    scenarios, gains = scenarios.copy(), _delays_on_the_way(request.delays.history or [], live)
    count = scenarios.shape[1]
    levels = (np.arange(count) + 0.5) / count
    usual = None if gains is None else np.quantile(gains, levels)
    for j, flight in enumerate(request.flights):
        if not ((update := updates.get(flight.id)) and has_left(update)):
            continue
        if update.actual_arrival or not update.actual_departure:
            landed = update.actual_arrival or live.now
            scenarios[j] = (landed - flight.arrival).total_seconds() / 60
            continue
        block = flight.arrival - flight.departure
        estimate = update.estimated_arrival or update.actual_departure + block
        if usual is None:
            error = _SHARE_ON_THE_WAY * (scenarios[j] - np.median(scenarios[j]))
        else:
            error = np.random.default_rng([seed, j]).permutation(usual)
        if update.estimated_arrival:
            # An estimate has no bias, and errs less the less of the flight is left.
            left = min(max((estimate - live.now) / block, 0), 1)
            error = (error - np.median(error)) * left**0.5
        late = (estimate - flight.arrival).total_seconds() / 60 + error
        scenarios[j] = np.maximum(late, (live.now - flight.arrival).total_seconds() / 60)
    return scenarios


def until_now(history: list[PastFlight], live: Live) -> list[PastFlight]:
    return [leg for leg in history if (leg.actual_arrival or leg.scheduled_departure) <= live.now]


def _delays_on_the_way(history: list[PastFlight], live: Live) -> Floats | None:
    gains = [
        timing.delay - (leg.actual_departure.timestamp() / 60 - timing.departure)
        for leg in until_now(history, live)
        if leg.actual_departure and leg.actual_arrival and leg.actual_departure < leg.actual_arrival
        if not isinstance(timing := believable_timing(leg), str)
    ]
    return np.array(gains) if len(gains) >= _FEWEST_RECORDS else None
