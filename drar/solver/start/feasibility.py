"""Whether any routing obeys the rules: the same search, with no delays to cost."""

from dataclasses import dataclass, replace

import numpy as np

from drar.problem.live.restrictions import with_cancelling_at
from drar.problem.plan import Plan
from drar.problem.schedule import Schedule
from drar.request import ModelSettings
from drar.risk.objective import Objective
from drar.solver import tuning
from drar.solver.network.paths import Paths
from drar.solver.outcome import ROUNDING
from drar.solver.proof.components import Components, Resources
from drar.solver.proof.standings import Standings
from drar.solver.relaxation.annealing import Annealing
from drar.solver.relaxation.lp import ANY_WIDTH, Spread


@dataclass(frozen=True)
class Verdict:
    impossible: bool
    """Proven. False means only that it is not."""
    plan: Plan | None = None


class RuleSearch:
    """Every routing costs nothing, or with `mends` one for each flight that it moves."""

    def __init__(self, schedule: Schedule, resources: Resources, mends: bool = False) -> None:
        """Raises DeadlockError if the rules plainly leave no routing."""
        model = ModelSettings(method="sp", tail_change_penalty=float(mends))
        rules = schedule.connections.model_copy(update={"preferred": []})
        aircraft = [tail.model_copy(update={"cost_per_hour": None}) for tail in schedule.aircraft]
        schedule = replace(schedule, aircraft=aircraft, connections=rules)
        if windows := schedule.windows:
            free = windows.rules.model_copy(update={"minute_penalty": 0, "move_penalty": 0})
            schedule = replace(schedule, windows=replace(windows, rules=free))
        schedule = with_cancelling_at(schedule, tuning.MENDING_CANCELLATION * mends)
        objective = Objective.of(model, np.zeros((len(schedule.flights), 1)))
        parts = Components(Standings(schedule, objective, 0.0, resources.watch), resources)
        self._space = parts.space
        self._lp, self._rounder, self._costs = parts.lp, parts.rounder, parts.cost_model.costs()
        # Nor does a wait cost anything.
        self._costs = self._costs._replace(loss_weight=np.zeros_like(self._costs.loss_weight))
        self._lp.use_costs(self._costs)
        self._spread: Spread | None = None

    def mended(self) -> Plan | None:
        """A routing near the current plan, if one is easy to find."""
        annealing = Annealing(self._lp, tuning.MENDING_HEAT)
        for _ in range(tuning.MENDING_ROUNDS):
            if not (spread := annealing.balance()):
                return None
            annealing.cool(spread)
        penalties = np.geomspace(*tuning.MENDING_PENALTIES, tuning.SWEEPS // 2)
        paths = self._rounder.at_vertex(annealing.temperature)
        # Habits steer an aircraft clear of routes that its counters forbid.
        if spread and not paths and self._space.counters.width:
            paths = self._rounder.by_habit(spread, penalties)
        paths = paths or self._rounder.negotiated(tuning.FREE_WIDTH, penalties)
        return self._plan(paths and self._rounder.improved(self._costs, paths, 0.0))

    def relaxation_is_impossible(self) -> bool:
        """With no costs, a bound above zero proves it. Duals then drift towards such a bound."""
        lp = self._lp
        for _ in range(tuning.ROUNDS_FOR_A_VERDICT):
            before = lp.duals.copy()
            if not (spread := Annealing(lp, 1.0).balance()):
                return True
            self._spread = spread
            duals, lp.duals = lp.duals, lp.duals - before
            is_proof = lp.bound() > ROUNDING * (1 + np.abs(lp.duals).sum())
            lp.duals = duals
            if is_proof:
                return True
            if spread.imbalance * lp.rows < tuning.BALANCED:
                break
        return False

    def negotiated(self, attempt: int) -> Plan | None:
        rising = np.arange(1, tuning.SWEEPS << attempt) / tuning.GENTLE_SWEEPS
        penalties = tuning.FREE_PENALTY * np.minimum(rising, 1)
        paths, space = None, self._space
        if space.counters.takes.any():
            with self._lp.using(
                space.lanes_for(False, tuning.MARGINS[attempt % len(tuning.MARGINS)])
            ):
                duals = self._lp.duals.copy()
                spreads = [Annealing(self._lp, 1.0).balance() for _ in range(2)]
                self._lp.duals, self._spread = duals, spreads[-1] or self._spread
        if spread := self._spread:
            if self._rounder.suits_beliefs:
                spread = self._rounder.settled(spread, tuning.FREE_SETTLING)
            paths = self._rounder.by_habit(spread, penalties)
        return self._plan(paths or self._rounder.negotiated(tuning.FREE_WIDTH, penalties))

    def decide_exactly(self, most_arcs: int, nodes: int) -> Verdict | None:
        """On the integer solver. None if the lanes have too many arcs."""
        if (shortlist := self._lp.price_exactly(ANY_WIDTH, most_arcs)) is None:
            return None
        choice = self._rounder.chosen(shortlist, nodes)
        return Verdict(choice.bound == np.inf, self._plan(choice.paths))

    def _plan(self, paths: Paths | None) -> Plan | None:
        return self._space.tracer.plan(paths) if paths else None
