"""For given route costs: finds the cheapest routing, and proves that none is cheaper."""

from dataclasses import dataclass, replace

import numpy as np

from drar.solver import tuning
from drar.solver.network.space import Space
from drar.solver.proof.finishing import Finisher
from drar.solver.proof.subproblem import Subproblem
from drar.solver.relaxation.annealing import Annealing
from drar.solver.relaxation.lp import LinearProgram, Spread
from drar.solver.watch import Watch


@dataclass(frozen=True)
class Partitioner:
    space: Space
    lp: LinearProgram
    finisher: Finisher
    watch: Watch

    @property
    def work(self) -> int:
        return self.lp.work + self.finisher.rounder.work

    def run(self, problem: Subproblem) -> None:
        """Alternates between the LP and the rounding, with more effort each time."""
        self.watch.check()
        if problem.is_settled:
            return
        lp = self.lp
        lp.use_costs(problem.costs)
        finest, roughest = (share * problem.at_stake for share in tuning.PRECISION)
        precision = max(finest, problem.tolerance)
        if problem.effort == "optimise":
            precision = min(precision, roughest)
        for attempt in range(tuning.MOST_ATTEMPTS):
            gap_before = problem.gap
            spread = self._solve(problem, precision, attempt)
            if spread is None or problem.effort in ("try", "estimate"):
                return
            if self.space.counters.takes.any():
                self._round_by_typical_use(problem, precision, attempt)
            else:
                self.finisher.round(problem, spread, precision, attempt)
            if problem.effort == "seek" or self.finisher.close_gap(
                problem, tuning.MOST_ARCS_FOR_A_PROOF, tuning.NODES_FOR_A_PROOF
            ):
                return
            if lp.memory.is_full or problem.gap > (1 - tuning.WORTH_AN_ATTEMPT) * gap_before:
                break
            precision = max(min(precision, problem.gap / 4), precision / 4)
        problem.has_lp_gap = True

    def _solve(
        self, problem: Subproblem, precision: float, attempt: int, margin: float | None = None
    ) -> Spread | None:
        """The LP. Its first duals come from merged lanes, if that saves much work."""
        space, lp = self.space, self.lp
        layers, lanes = space.network.layer.max() + 1, len(space.lanes.span)
        if (
            not lp.duals.any() or (margin and not attempt)
        ) and lanes > tuning.LANES_WORTH_MERGING * layers:
            with lp.using(space.lanes_for(True, margin)):
                self._anneal(
                    problem, tuning.MERGED_PRECISION * problem.at_stake, attempt=0, may_round=False
                )
        with lp.using(space.lanes_for(False, margin)):
            return self._anneal(
                problem, precision, attempt, bool(margin) == bool(space.counters.takes.any())
            )

    def _round_by_typical_use(self, problem: Subproblem, precision: float, attempt: int) -> None:
        """The LP counts on each aircraft flying as little as it can, and so misses checks."""
        margin, duals = tuning.MARGINS[attempt % len(tuning.MARGINS)], self.lp.duals.copy()
        guess = replace(problem, effort="optimise", bound=0.0)
        guess.on_bound, guess.on_rounded = lambda _: None, lambda: None
        if spread := self._solve(guess, precision, attempt, margin):
            with self.lp.using(self.space.lanes_for(False, margin)):
                self.finisher.round(guess, spread, precision, attempt)
        if guess.cheapest:
            problem.consider(guess.cheapest)
        self.lp.duals[:] = duals

    def _anneal(
        self, problem: Subproblem, precision: float, attempt: int, may_round: bool
    ) -> Spread | None:
        """Until the LP is solved to this precision. None if there is no call for a routing."""
        rows, stake = self.lp.rows, problem.at_stake
        problem.prove(bound := self.lp.bound())
        heat = np.clip(stake - bound, tuning.LEAST_HEAT * stake, tuning.FIRST_HEAT * stake)
        if attempt:
            heat = min(heat, tuning.REHEAT * (stake - bound))
        annealing = Annealing(
            self.lp, float(max(heat, precision) / rows), problem.prove, 1 + attempt
        )
        may_round &= problem.effort not in ("try", "estimate")
        has_rounded, rounded_at = False, self.work
        # Local search and the simplex method serve better where aircraft are alike.
        has_rules = len(self.lp.lanes.stages.span) > self.space.network.layer.max() + 1
        warmest = self.finisher.first_heat
        while not problem.is_settled and (spread := annealing.balance()):
            is_balanced = spread.imbalance <= tuning.UNBALANCED
            if problem.is_settled or (
                problem.effort == "try"
                and is_balanced
                and spread.cost + 3 * spread.forgotten < problem.goal() - precision
            ):
                break
            heat = annealing.temperature * rows
            to_learn = 0.0 if self.lp.memory.is_full else spread.forgotten
            if (
                problem.bound >= problem.cheapest_cost - precision
                or abs(spread.cost - annealing.bound) + 0.3 * to_learn < precision
                or heat < precision / 10
                # Too cold for the duals to move far enough.
                or (
                    not is_balanced
                    and heat < 10 * precision
                    and spread.cost < problem.bound + precision
                )
            ):
                return spread
            if may_round and heat < warmest * spread.cost:
                is_far = problem.cheapest_cost > tuning.FAR_FROM_THE_LP * (
                    spread.cost + spread.forgotten
                )
                is_due = self.work > rounded_at + tuning.WORK_BETWEEN_ROUNDINGS
                if (is_far and has_rules and not has_rounded) or (is_due and not problem.is_done):
                    self.finisher.round_hastily(problem, spread)
                    has_rounded, rounded_at = True, self.work
                if (has_rounded or attempt) and problem.is_done:
                    return None
            annealing.cool(spread, precision / 10)
        return None
