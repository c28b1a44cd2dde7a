"""How primary delays travel along routes and duties, and the figures that sum them up."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from drar.problem.chain import Chain
from drar.risk.losses import Losses, losses_of
from drar.risk.precedence import Precedence
from drar.runtime.arrays import Floats
from drar_documents.result import SampledRisk

_PERCENTILES = (50, 75, 90, 95, 99)


class ScenarioDelays(NamedTuple):
    propagated: Floats
    """Summed over the flights."""
    largest: Floats
    """The largest total delay of any flight."""
    loss: Floats
    """All that the delays cost, in the objective's minutes."""


@dataclass(frozen=True)
class Propagation:
    """A row per flight, in the request's order, and a column per scenario."""

    precedence: Precedence
    propagated: Floats
    total: Floats

    @cached_property
    def losses(self) -> Losses:
        if aboard := self.precedence.aboard:
            return losses_of(aboard, self.propagated, self.total)
        none, nobody = np.zeros(self.total.shape[1]), np.zeros(0)
        delay, by_flight = self.propagated.sum(axis=0), self.propagated.mean(axis=1)
        return Losses(delay, none, none, none, none, nobody, nobody, by_flight, nobody, nobody)

    def from_crews(self) -> Floats:
        """By flight: its mean wait for a crew, once its aircraft could have left."""
        waits = np.zeros(len(self.total))
        flights = np.flatnonzero(np.isfinite(self.precedence.slack[:, 1:]).any(axis=1))
        for_aircraft = self.precedence.waits(flights, self.total, for_crews=False)
        waits[flights] = (self.propagated[flights] - for_aircraft).mean(axis=1)
        return waits

    def by_scenario(self) -> ScenarioDelays:
        propagated, largest = self.propagated.sum(axis=0), self.total.max(axis=0)
        return ScenarioDelays(propagated, largest, self.losses.total)

    def summary(self, threshold: float, cost_per_minute: float | None = None) -> SampledRisk:
        (delay, largest, loss), losses = self.by_scenario(), self.losses
        percentiles = np.percentile(largest, _PERCENTILES).tolist()
        return SampledRisk(
            scenarios=len(delay),
            mean_propagated_delay=float(delay.mean()),
            std_propagated_delay=float(delay.std(ddof=1)) if len(delay) > 1 else 0.0,
            long_delay_probability=float((largest > threshold).mean()),
            long_delay_share=float((self.total > threshold).mean()),
            max_delay_percentiles=dict(zip(map(str, _PERCENTILES), percentiles, strict=True)),
            mean_cost=cost_per_minute and cost_per_minute * float(loss.mean()),
            mean_missed_passengers=float(losses.passengers_missed.mean()),
            mean_duty_overruns=float(losses.duties_overrun.mean()),
        )


def propagate(chain: Chain, delays: Floats) -> Propagation:
    """`delays` holds primary delays, a row per flight. One that is not in the chain has none."""
    return propagate_along(Precedence.of(chain, len(delays)), delays)


def propagate_along(precedence: Precedence, delays: Floats) -> Propagation:
    propagated, total = np.zeros_like(delays), np.zeros_like(delays)
    for flights in precedence.waves:
        inherited = precedence.waits(flights, total)
        propagated[flights], total[flights] = inherited, inherited + delays[flights]
    return Propagation(precedence, propagated, total)
