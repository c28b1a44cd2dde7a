"""The objective of each method, exactly, for a given routing."""

import hashlib
from dataclasses import dataclass, field, replace

import numpy as np

from drar.problem.chain import Chain
from drar.problem.people.whole import NOBODY
from drar.risk.lipschitz import steepest_slope
from drar.risk.precedence import Precedence
from drar.risk.propagation import propagate, propagate_along
from drar.risk.wasserstein import tangent, worst_long_delay_probability, worst_propagated_delay
from drar.runtime.arrays import Floats
from drar_documents.request import ModelSettings
from drar_documents.result import Terms


@dataclass(frozen=True)
class Score:
    objective: float
    terms: Terms
    mean_loss: float
    """What the inherited delay costs, over the ball's centre."""
    worst_loss: float
    margin: float
    """Where `worst_loss` is only an upper bound: how far it lies above the mean."""
    worst_long_delay_probability: float
    price: float
    """The λ at which the worst case is reached; infinite if the radius is 0, or for a bound."""
    largest_delays: Floats
    """The largest total delay in each scenario of the ball's centre."""


@dataclass(frozen=True)
class Objective:
    """Every method is a ball around some scenarios: `sp` and `ro` have one of radius 0."""

    scenarios: Floats
    centre: Floats
    """The scenarios themselves, or for `ro` the one at mean + Γ deviations."""
    caps: Floats
    radius: float
    model: ModelSettings
    _scores: dict[bytes, Score] = field(default_factory=dict, init=False)
    _route_delays: dict[tuple[bytes, float], float] = field(default_factory=dict, init=False)

    @classmethod
    def of(cls, model: ModelSettings, scenarios: Floats) -> "Objective":
        scenarios = np.ascontiguousarray(scenarios, dtype=np.float64)
        deviation = scenarios.std(axis=1, ddof=1) if scenarios.shape[1] > 1 else 0.0
        corner = scenarios.mean(axis=1) + model.gamma * deviation
        return cls(
            scenarios=scenarios,
            centre=corner.reshape(-1, 1) if model.method == "ro" else scenarios,
            caps=np.maximum(corner, scenarios.max(axis=1)),
            radius=0.0 if model.method in ("sp", "ro") else model.radius,
            model=model,
        )

    def charging(self, toll: float) -> "Objective":
        """With so much more for each change."""
        penalty = {"change_penalty": self.model.change_penalty + toll}
        return replace(self, model=self.model.model_copy(update=penalty)) if toll else self

    def money(self, minutes: float) -> float | None:
        price = self.model.cost_per_delay_minute
        return price and price * minutes

    def score(self, chain: Chain) -> Score:
        """The same routes get the very same delay figures, whichever aircraft fly them."""
        if (key := hashlib.sha256(chain.key()).digest()) not in self._scores:
            self._scores[key] = self._score(chain.in_order())
        score, model, tally = self._scores[key], self.model, chain.tally
        price = model.cost_per_delay_minute or np.inf
        fees = {
            "changes": model.change_penalty * tally.new_connections,
            "tail_changes": model.tail_change_penalty * tally.moved_flights,
            "preferred_connections": float(tally.broken_preferences),
            "retiming": tally.retiming,
            "cancellations": tally.cancellations,
            "flying": tally.excess_cost / price,
            "end_positions": tally.shortage_cost / price,
            "ferries": tally.ferry_cost / price,
            "substitutions": tally.substitution_cost / price,
            "reserves": tally.reserve_cost / price,
            "rebookings": float(tally.rebookings),
            "stranded": float(tally.stranded),
        }
        terms = score.terms.model_copy(update=fees)
        return replace(score, objective=score.objective + sum(fees.values()), terms=terms)

    def route_delay(self, chain: Chain, price: float = np.inf) -> float:
        """Of some routes alone and no people, with the adversary's profit at this price."""
        price = min(price, len(chain.flights))
        if (key := (chain.key(), price)) not in self._route_delays:
            if chain.jumps is not None and chain.jumps.size:
                own = replace(chain, flights=np.arange(len(chain.flights)))
                delay = propagate(own, self.centre[chain.flights]).propagated.mean(axis=1).sum()
            else:
                delay = tangent(chain, self.centre, self.caps, price).profit
            self._route_delays[key] = float(delay)
        return self._route_delays[key]

    def _score(self, chain: Chain) -> Score:
        sampled = at_centre = propagate(chain, self.centre)
        if self.centre is not self.scenarios and (self.model.long_delay_penalty or chain.aboard):
            sampled = propagate_along(at_centre.precedence, self.scenarios)
        people = chain.aboard.people if chain.aboard else NOBODY
        mean = float(at_centre.losses.delay.mean())
        worst, price, margin = mean, np.inf, 0.0
        if self.radius and people.has_exact_worst_case:
            worst, price = worst_propagated_delay(chain, self.centre, self.caps, self.radius)
        elif self.radius:
            margin = self.radius * steepest_slope(at_centre.precedence, self.caps, people.curves)
            worst += margin
        largest = at_centre.total.max(axis=0)
        probability = self.long_delay_probability(largest)
        risk, long_delays = self.model.risk_weight * probability, 0.0
        if self.model.long_delay_penalty:
            long = sampled.total > self.model.threshold_minutes
            long_delays = self.model.long_delay_penalty * float(long.sum(axis=0).mean())
        terms = Terms(
            propagated_delay=0.0 if people.curves else worst,
            delay_cost=worst if people.curves else 0.0,
            risk=risk,
            long_delays=long_delays,
            missed_connections=float(sampled.losses.missed_connections.mean()),
            duty_overruns=float(sampled.losses.duty_overruns.mean()),
        )
        objective = worst + risk + long_delays + terms.missed_connections + terms.duty_overruns
        return Score(objective, terms, mean, worst, margin, probability, price, largest)

    def worst_propagated_delay(self, chain: Chain) -> float:
        """In minutes, whatever curves price it. With crews it is an upper bound."""
        if not (chain.aboard and chain.aboard.people.curves):
            return self.score(chain).worst_loss
        if self.radius and not chain.aboard.people.roster:
            return worst_propagated_delay(chain, self.centre, self.caps, self.radius)[0]
        precedence = Precedence.of(chain, len(self.caps))
        mean = propagate_along(precedence, self.centre).propagated.sum(axis=0).mean()
        return float(
            mean + (self.radius and self.radius * steepest_slope(precedence, self.caps, None))
        )

    def long_delay_probability(self, largest: Floats) -> float:
        return worst_long_delay_probability(largest, self.model.threshold_minutes, self.radius)
