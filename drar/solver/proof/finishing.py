"""Which way to take from the LP to a routing, and to a proof where the LP has none."""

from dataclasses import dataclass

import numpy as np

from drar.solver import tuning
from drar.solver.costs.model import Costs
from drar.solver.network.paths import Paths
from drar.solver.network.space import Space
from drar.solver.proof.standings import Candidate, Standings
from drar.solver.proof.subproblem import Subproblem
from drar.solver.relaxation.lp import LinearProgram, Spread
from drar.solver.rounding.rounder import Rounder
from drar.solver.watch import Watch


@dataclass(frozen=True)
class Finisher:
    space: Space
    lp: LinearProgram
    rounder: Rounder
    standings: Standings
    watch: Watch

    @property
    def first_heat(self) -> float:
        """In flight costs: from there on the LP is worth rounding hastily."""
        return tuning.HEAT_FOR_BELIEFS if self.rounder.suits_beliefs else tuning.HEAT_FOR_HABITS

    def improve(self, costs: Costs, candidate: Candidate, enough: float) -> Candidate:
        paths = self.space.tracer.paths(candidate.plan)
        return self._offer(self.rounder.improved(costs, paths, enough)) if paths else candidate

    def cheapest_below(self, costs: Costs, level: float) -> Candidate | None:
        """Exactly, and only if few routes come into question."""
        lp = self.lp
        lp.use_costs(costs)
        while shortlist := lp.price_exactly(level - lp.bound(), tuning.FEW_ARCS_FOR_A_PROOF):
            if not (paths := self.rounder.chosen(shortlist, tuning.NODES_FOR_A_PROOF).paths):
                break
            if not lp.memory.remember_routes(paths):
                return self._offer(paths)
        return None

    def round_hastily(self, problem: Subproblem, spread: Spread) -> None:
        if self.lp.consensus:  # Negotiation would break the ties.
            self._follow(problem, spread)
        elif self.rounder.suits_beliefs:
            self._by_beliefs(problem, spread, tuning.HASTY_SETTLING)
        else:
            self._by_habit(problem, spread, tuning.HASTY_PENALTIES)

    def round(self, problem: Subproblem, spread: Spread, precision: float, attempt: int) -> None:
        """By ever costlier means, until a routing is close to the bound."""
        rounder, has_checks = self.rounder, bool(self.space.counters.kinds())

        def is_close() -> bool:
            return problem.cheapest_cost <= problem.bound + precision

        def is_wanted() -> bool:
            return not (is_close() or problem.is_done)

        if not is_close():
            self._consider(problem, rounder.at_vertex(spread.temperature))
        if not is_close():
            self.close_gap(problem, tuning.FEW_ARCS_FOR_A_PROOF, nodes=0)
        if rounder.suits_beliefs and is_wanted():
            before = problem.cheapest_cost
            self._by_beliefs(problem, spread, tuning.PATIENT_SETTLING)
            if problem.cheapest_cost < before:  # The slower ways seldom beat that.
                return
        if has_checks and not self.lp.consensus and is_wanted():
            warm = self._warm(problem, spread, tuning.WARMTH_FOR_HABITS)
            self._by_habit(problem, warm, tuning.PATIENT_PENALTIES)
        if is_wanted():
            self._follow(problem, spread)
        aircraft, lanes = len(self.space.tracer.starts), len(self.lp.lanes.span)
        are_alike = aircraft > tuning.AIRCRAFT_FOR_A_LANE * lanes
        if is_wanted() and not (are_alike and (has_checks or not attempt)):
            self._negotiate(problem, spread, tuning.SWEEPS * (1 + attempt))

    def close_gap(self, problem: Subproblem, most_arcs: int, nodes: int) -> bool:
        """Lists every route that could beat the goal, and solves exactly over those.

        The integer program knows only what memory does, so it runs until its routing forgets
        nothing. False if the routes are too many.
        """
        lp = self.lp
        while not (problem.is_done or problem.is_refuted):
            level = min(problem.goal(), problem.cheapest_cost)
            if (shortlist := lp.price_exactly(level - lp.bound(), most_arcs)) is None:
                return False
            problem.has_lp_gap |= nodes > 0
            choice = self.rounder.chosen(shortlist, nodes, level, problem.tolerance / 2)
            self._consider(problem, choice.paths)
            problem.prove(min(level, choice.bound))
            self.watch.check()
            if not (choice.paths and lp.memory.remember_routes(choice.paths)):
                break
        return True

    def _by_beliefs(self, problem: Subproblem, spread: Spread, settling: tuning.Settling) -> None:
        warm = self._warm(problem, spread, tuning.WARMTH_FOR_BELIEFS)
        self._by_habit(problem, self.rounder.settled(warm, settling), tuning.HASTY_PENALTIES)

    def _by_habit(
        self, problem: Subproblem, spread: Spread, penalties: tuple[float, float, int]
    ) -> None:
        rising = self._flight_cost(problem, spread) * np.geomspace(*penalties)
        self._consider_improved(problem, self.rounder.by_habit(spread, rising))

    def _follow(self, problem: Subproblem, spread: Spread) -> None:
        if paths := problem.cheapest and self.space.tracer.paths(problem.cheapest.plan):
            flight_cost = self._flight_cost(problem, spread)
            paths = self.rounder.following(problem.costs, paths, spread, flight_cost)
            self._consider_improved(problem, paths)

    def _negotiate(self, problem: Subproblem, spread: Spread, sweeps: int) -> None:
        flight_cost = self._flight_cost(problem, spread)
        penalties = flight_cost * np.geomspace(*tuning.PENALTIES, sweeps)
        agreed = self.rounder.negotiated(tuning.NEGOTIATION_WIDTH * flight_cost, penalties)
        self._consider(problem, agreed)
        self._consider_improved(problem, agreed)

    def _warm(self, problem: Subproblem, spread: Spread, heat: float) -> Spread:
        """A cold LP lists too few routes for the aircraft to agree."""
        temperature = heat * self._flight_cost(problem, spread)
        return spread if spread.temperature > temperature / 2 else self.rounder.warmed(temperature)

    def _flight_cost(self, problem: Subproblem, spread: Spread) -> float:
        return float(np.clip(spread.cost, problem.at_stake / 2, problem.at_stake)) / self.lp.rows

    def _consider_improved(self, problem: Subproblem, paths: Paths | None) -> None:
        if paths is not None:
            self._consider(problem, self.rounder.improved(problem.costs, paths, problem.tolerance))

    def _consider(self, problem: Subproblem, paths: Paths | None) -> None:
        if paths is not None:
            problem.consider(self._offer(paths))
            problem.on_rounded()

    def _offer(self, paths: Paths) -> Candidate:
        return self.standings.offer(self.space.tracer.plan(paths))
