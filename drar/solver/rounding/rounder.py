"""Turns what the LP knows into routings."""

from dataclasses import replace

import numpy as np

from drar.solver import tuning
from drar.solver.network.paths import Paths
from drar.solver.network.space import Space
from drar.solver.relaxation.lp import Fractional, LinearProgram
from drar.solver.relaxation.shortlist import Shortlist
from drar.solver.rounding.beliefs import Beliefs
from drar.solver.rounding.integer import Choice, FlowProgram
from drar.solver.watch import Watch
from drar_documents.request import SolverSettings


class Rounder:
    def __init__(
        self, space: Space, lp: LinearProgram, settings: SolverSettings, watch: Watch
    ) -> None:
        self._space, self._lp, self._settings, self._watch = space, lp, settings, watch
        self._random = np.random.default_rng(settings.seed)

    def at_vertices(self, temperature: float) -> list[Paths]:
        """The simplex method's optimum near the LP's, which is nearly always whole. Where it is
        not, rounding it up may cost much, and ever wider shortlists offer cheaper ways out."""
        found = []
        for width in tuning.VERTEX_WIDTHS:
            shortlist = self._lp.price_exactly(
                width * temperature, tuning.MOST_ARCS_FOR_A_VERTEX, tuning.CAUTION
            )
            if shortlist is None:
                break
            choice = self.chosen(shortlist, nodes=0)
            found += [choice.paths] if choice.paths else []
            if choice.cost < choice.bound + width * temperature:
                break
        return found

    @property
    def suits_beliefs(self) -> bool:
        """They can't tell the aircraft of one commodity apart, and know of no linking rows."""
        space, commodities = self._space, len(self._lp.commodities.span)
        has_own_commodities = commodities > max(
            tuning.COMMODITIES_FOR_BELIEFS * len(space.tracer.starts), 1
        )
        return has_own_commodities and not (len(space.links.capacity) or space.has_checks)

    def warmed(self, temperature: float) -> Fractional:
        """The LP at a higher temperature, charged for what it forgets. Its duals are kept."""
        lp, width = self._lp, tuning.NARROWEST_SHORTLIST * temperature
        with lp.trying(lp.duals.copy()):
            shortlist = lp.price(width, tuning.MOST_LISTED_ARCS, caution=1.0).shortlist
            return lp.balance(shortlist, temperature, effort=2)

    def settled(self, fractional: Fractional, settling: tuning.Settling) -> Fractional:
        """With its flow made more nearly whole by belief propagation."""
        beliefs = Beliefs(self._space.network, fractional)
        for turn, firmness in enumerate(np.linspace(*settling.firmness, settling.rounds).tolist()):
            self._watch.check()
            if not turn % tuning.ROUNDS_BETWEEN_DROPS:
                beliefs.drop_arcs_below(settling.rare_flow)
            beliefs.reconsider(firmness, self._random)
            self._watch.spend(10 * beliefs.arcs + tuning.WORK_IN_A_CALL)
        return replace(fractional, flow=beliefs.flow())

    def chosen(
        self, shortlist: Shortlist, nodes: int, cutoff: float = np.inf, tolerance: float = 0.0
    ) -> Choice:
        """By the LP alone if it settles the matter, and else by the MIP, with so many nodes."""
        space = self._space
        program = FlowProgram(space, shortlist, self._lp.duals, self._lp.cancel)
        self._watch.spend(len(shortlist.head) * tuning.WORK_IN_A_CALL)
        choice = program.relaxed(self._watch, cutoff)
        if nodes and choice.bound < cutoff and choice.cost > choice.bound + tolerance + 1e-9:
            whole = program.solved(self._settings, self._watch, tolerance, nodes)
            best = min(whole, choice, key=lambda each: each.cost)
            choice = replace(best, bound=max(whole.bound, choice.bound))
        return choice
