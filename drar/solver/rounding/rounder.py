"""Turns what the LP knows into routings."""

from dataclasses import replace

import numpy as np

from drar.arrays import Floats
from drar.request import SolverSettings
from drar.solver import tuning
from drar.solver.costs.model import Costs
from drar.solver.network.graph import FLIGHT
from drar.solver.network.paths import Paths
from drar.solver.network.space import Space
from drar.solver.ragged import by_key
from drar.solver.relaxation.lp import LinearProgram, Spread
from drar.solver.relaxation.shortlist import Shortlist
from drar.solver.rounding.integer import Choice, FlowProgram
from drar.solver.rounding.negotiation import Negotiation
from drar.solver.rounding.rematching import Rematcher
from drar.solver.watch import Watch


class Rounder:
    def __init__(
        self, space: Space, lp: LinearProgram, settings: SolverSettings, watch: Watch
    ) -> None:
        self._space, self._lp, self._settings, self._watch = space, lp, settings, watch
        self._rematcher = Rematcher(space.network, space.lanes, space.stops_after)
        self._random = np.random.default_rng(settings.seed)
        self.work = 0

    def improved(self, costs: Costs, paths: Paths, enough: float) -> Paths:
        """Local search, until a pass saves no more than `enough`, or the search must stop."""
        rematcher = self._rematcher
        rematcher.start_from(paths)
        negligible = min(tuning.NEGLIGIBLE_SHARE * enough / self._lp.rows, tuning.MOST_NEGLIGIBLE)
        for _ in range(np.clip(tuning.MOST_WINDOWS // len(rematcher.windows), *tuning.PASSES)):
            saved = 0.0
            for window in rematcher.windows:
                if self._watch.reason_to_stop():
                    return rematcher.paths()
                saved += rematcher.rematch(costs, window, negligible)
            self.work += len(rematcher.windows) * 10 * tuning.WORK_IN_A_CALL
            if saved <= enough:
                break
        return rematcher.paths()

    def following(self, costs: Costs, paths: Paths, spread: Spread, flight_cost: float) -> Paths:
        """Local search with a reward for each of the LP's connections."""
        network, traffic = self._space.network, spread.traffic
        tail = np.repeat(np.arange(len(network.kind)), np.diff(traffic.first_arc))
        flow = traffic.share * traffic.visits[tail]
        flies = network.kind == FLIGHT
        arcs = np.flatnonzero(flies[tail] & flies[traffic.head] & (flow > 0.01))
        first, arcs = by_key(network.row[tail[arcs]], arcs, len(costs.caps))
        reward = tuning.REWARD_FOR_FOLLOWING * flight_cost
        fees = costs.fees._replace(
            connection=0.0,
            first_favoured=first,
            favoured=network.row[traffic.head[arcs]],
            reward=reward * flow[arcs],
        )
        return self.improved(costs._replace(fees=fees), paths, reward)

    def at_vertex(self, temperature: float) -> Paths | None:
        """The simplex method's optimum near the LP's, which is nearly always whole."""
        for width in tuning.VERTEX_WIDTHS:
            priced = self._lp.price(
                width * temperature, tuning.MOST_ARCS_FOR_A_VERTEX, caution=tuning.CAUTION
            )
            if not priced.is_whole:
                break
            if (choice := self.chosen(priced.shortlist, nodes=0)).bound < np.inf:
                return choice.paths
        return None

    def negotiated(self, width: float, penalties: Floats) -> Paths | None:
        """The first agreement. There is a sweep for each penalty, and then some at higher ones."""
        space, lp = self._space, self._lp
        sharing = len(space.tracer.starts) / len(lp.lanes.span)
        for factor in tuning.NEGOTIATION_WIDENINGS:
            priced = lp.price(factor * width, tuning.MOST_LISTED_ARCS, caution=tuning.CAUTION)
            shortlist = priced.shortlist
            if sharing * len(shortlist.head) > tuning.ENOUGH_TO_NEGOTIATE:
                break
        if not lp.visits_all(shortlist):
            return None
        further = np.geomspace(1, tuning.LAST_PENALTY, tuning.PATIENT_SWEEPS * len(penalties))
        negotiation = Negotiation(space, shortlist, lp.duals, self._random)
        for penalty in np.append(penalties, penalties[-1] * further).tolist():
            self._watch.check()
            self.work += negotiation.work_in_a_sweep
            if not negotiation.sweep(penalty):
                return negotiation.paths()
        return None

    def chosen(
        self, shortlist: Shortlist, nodes: int, cutoff: float = np.inf, tolerance: float = 0.0
    ) -> Choice:
        """By the LP alone if it settles the matter, and else by the MIP, with so many nodes."""
        space = self._space
        program = FlowProgram(space.network, shortlist, space.tracer.starts, self._lp.duals)
        self.work += len(shortlist.head) * tuning.WORK_IN_A_CALL
        choice = program.relaxed(self._watch, cutoff)
        if not nodes or choice.bound >= cutoff or choice.cost <= choice.bound + tolerance + 1e-9:
            return choice
        whole = program.solved(self._settings, self._watch, tolerance, nodes)
        best = min(whole, choice, key=lambda each: each.cost)
        return replace(best, bound=max(whole.bound, choice.bound))
