"""Whether any routing obeys the rules: the same search, with no delays to cost."""

from dataclasses import dataclass

import numpy as np

from drar.problem.schedule import Routing, Schedule
from drar.request import ModelSettings
from drar.risk.objective import Objective
from drar.solver import tuning
from drar.solver.network.paths import Paths
from drar.solver.outcome import ROUNDING
from drar.solver.proof.components import Components, Resources
from drar.solver.proof.standings import Standings
from drar.solver.relaxation.annealing import Annealing
from drar.solver.relaxation.lp import ANY_WIDTH


@dataclass(frozen=True)
class Verdict:
    impossible: bool
    """Proven. False means only that it is not."""
    routing: Routing | None = None


class RuleSearch:
    """Every routing costs nothing, or with `mends` one for each flight that it moves."""

    def __init__(self, schedule: Schedule, resources: Resources, mends: bool = False) -> None:
        """Raises DeadlockError if the rules plainly leave no routing."""
        model = ModelSettings(method="sp", tail_change_penalty=float(mends))
        objective = Objective.of(model, np.zeros((len(schedule.flights), 1)))
        parts = Components(Standings(schedule, objective, 0.0, resources.watch), resources)
        self._tracer = parts.space.tracer
        self._lp, self._rounder, self._costs = parts.lp, parts.rounder, parts.cost_model.costs()
        self._lp.use_costs(self._costs)

    def mended(self) -> Routing | None:
        """A routing near the current plan, if one is easy to find."""
        annealing = Annealing(self._lp, tuning.MENDING_HEAT)
        for _ in range(tuning.MENDING_ROUNDS):
            if not (spread := annealing.balance()):
                return None
            annealing.cool(spread)
        penalties = np.geomspace(*tuning.MENDING_PENALTIES, tuning.SWEEPS // 2)
        paths = self._rounder.at_vertex(annealing.temperature)
        paths = paths or self._rounder.negotiated(tuning.FREE_WIDTH, penalties)
        return self._routing(paths and self._rounder.improved(self._costs, paths, 0.0))

    def relaxation_is_impossible(self) -> bool:
        """With no costs, a bound above zero proves it. Duals then drift towards such a bound."""
        lp = self._lp
        for _ in range(tuning.ROUNDS_FOR_A_VERDICT):
            before = lp.duals.copy()
            if not (spread := Annealing(lp, 1.0).balance()):
                return True
            duals, lp.duals = lp.duals, lp.duals - before
            is_proof = lp.bound() > ROUNDING * (1 + np.abs(lp.duals).sum())
            lp.duals = duals
            if is_proof:
                return True
            if spread.imbalance * lp.rows < tuning.BALANCED:
                break
        return False

    def negotiated(self, attempt: int) -> Routing | None:
        penalties = np.full(tuning.SWEEPS << attempt, tuning.FREE_PENALTY)
        return self._routing(self._rounder.negotiated(tuning.FREE_WIDTH, penalties))

    def decide_exactly(self, most_arcs: int, nodes: int) -> Verdict | None:
        """On the integer solver. None if the lanes have too many arcs."""
        priced = self._lp.price(ANY_WIDTH, most_arcs)
        if not priced.is_whole:
            return None
        choice = self._rounder.chosen(priced.shortlist, nodes)
        return Verdict(choice.bound == np.inf, self._routing(choice.paths))

    def _routing(self, paths: Paths | None) -> Routing | None:
        return self._tracer.routing(paths) if paths else None
