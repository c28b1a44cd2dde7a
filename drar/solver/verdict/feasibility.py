"""Whether any routing obeys the rules: the same LP and integer program, with no costs."""

from dataclasses import dataclass, replace

import numpy as np

from drar.problem.live.restrictions import with_free_cancelling
from drar.problem.plan import Plan
from drar.problem.schedule import Schedule
from drar.risk.objective import Objective
from drar.solver import tuning
from drar.solver.outcome import ROUNDING
from drar.solver.proof.components import Relaxation, Resources
from drar.solver.relaxation.lp import ANY_WIDTH
from drar.solver.relaxation.smoothing import Smoothing
from drar_documents.request import ModelSettings


@dataclass(frozen=True)
class Verdict:
    impossible: bool
    """Proven. False means only that it is not."""
    plan: Plan | None = None


class RuleSearch:
    def __init__(self, schedule: Schedule, resources: Resources) -> None:
        """Raises DeadlockError if the rules plainly leave no routing, or else TooLargeError."""
        rules = schedule.connections.model_copy(update={"preferred": []})
        aircraft = [tail.model_copy(update={"cost_per_hour": None}) for tail in schedule.aircraft]
        unpriced = replace(schedule, connections=rules, people=schedule.people.unpriced())
        schedule = with_free_cancelling(replace(unpriced, aircraft=aircraft))
        objective = Objective.of(ModelSettings(method="sp"), np.zeros((len(schedule.flights), 1)))
        parts = Relaxation(schedule, objective, resources)
        self._space, self._lp, self._rounder = parts.space, parts.lp, parts.rounder
        self._lp.follow_counters()
        costs = parts.cost_model.costs()
        free = costs.fees._replace(move=0.0, second_moved=0.0)
        self._lp.use_costs(costs._replace(loss_weight=0 * costs.loss_weight, fees=free))

    def relaxation_is_impossible(self) -> bool:
        """With no costs, a bound above zero proves it. Duals then drift towards such a bound."""
        lp = self._lp
        for _ in range(tuning.ROUNDS_FOR_A_VERDICT):
            before = lp.duals.copy()
            if not (fractional := Smoothing(lp, 1.0).balance()):
                return True
            with lp.trying(lp.duals - before):
                if lp.bound() > ROUNDING * (1 + np.abs(lp.duals).sum()):
                    return True
            if fractional.imbalance * lp.rows < tuning.BALANCED:
                break
        return False

    def decide_exactly(self, most_arcs: int, nodes: int) -> Verdict | None:
        """On the integer solver. None if the commodities have too many arcs."""
        if (shortlist := self._lp.price_exactly(ANY_WIDTH, most_arcs)) is None:
            return None
        choice = self._rounder.chosen(shortlist, nodes)
        return Verdict(
            choice.bound == np.inf, choice.paths and self._space.tracer.plan(choice.paths)
        )

    def decide(self) -> Verdict:
        """With as much effort as the size allows."""
        for attempt in range(tuning.ATTEMPTS_AT_A_VERDICT):
            if self.relaxation_is_impossible():
                return Verdict(impossible=True)
            if not attempt and (verdict := self.decide_exactly(tuning.MOST_ARCS_TO_DECIDE, 10**9)):
                return verdict
        return Verdict(impossible=False)
