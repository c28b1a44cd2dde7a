"""The affine search: a start from the exact engine, then one MILP for each α tried."""

import math
from collections import Counter
from dataclasses import dataclass

from drar.affine.bisection import UNCONSTRAINED, Bisection, Probe
from drar.affine.box import Box
from drar.affine.chance import ChanceRows
from drar.affine.connections import Connections
from drar.affine.delay_rule import Rule
from drar.affine.milp import Milp
from drar.affine.narrowing import narrowed
from drar.affine.program import Program, Terms
from drar.affine.solving import Attempt, Relaxation, solve
from drar.problem.baselines import GivenPlans
from drar.problem.chain import Chain
from drar.problem.changes import nearest_to_current
from drar.problem.plan import Plan
from drar.risk.objective import Objective
from drar.solver.backends import Solution
from drar.solver.network.fleet import Fleet
from drar.solver.outcome import (
    ROUNDING,
    Outcome,
    bound_to_aim_for,
    is_proven,
    relative_gap,
    tolerance,
)
from drar.solver.search import search
from drar.solver.watch import SearchEndedError, Watch
from drar_documents.request import SolverSettings
from drar_documents.result import AffineFigures, StoppedBy

_START_SHARE = 0.2
"""Of the time limit, at most, for the exact engine."""
_FINEST_GAP = 1e-4
"""α is continuous, so the solves needed grow without end as the gap goes to 0."""
_NARROWING_SHARE = 0.15
_WORTHWHILE_NARROWING = 0.95
"""Another round follows one that leaves at most this share of the arcs."""
_MOST_ATTEMPTS = 20


@dataclass(frozen=True)
class _ValuedRule:
    rule: Rule
    delay: float
    """W, the worst-case propagated delay under the rule."""
    alpha: float
    value: float


def search_affine(
    given: GivenPlans,
    objective: Objective,
    settings: SolverSettings,
    watch: Watch,
    threads: int | None,
) -> tuple[Outcome, AffineFigures]:
    """The outcome's bound is the exact engine's, and so holds for the exact objective."""
    start = search(given, objective, settings, watch.for_share(_START_SHARE).quiet(), threads)
    return _Search(Connections.of(given.schedule), objective, settings, watch, start).run()


class _Search:
    def __init__(
        self,
        connections: Connections,
        objective: Objective,
        settings: SolverSettings,
        watch: Watch,
        start: Outcome,
    ) -> None:
        self._connections, self._objective = connections, objective
        self._settings, self._watch, self._start = settings, watch, start
        self._gap = max(settings.gap, _FINEST_GAP)
        self._box = Box.of(objective)
        self._formulate(connections)
        self._start_rule = Rule.fitted(self._box, connections.arcs_of(start.plan.routes))
        self._best = self._valued(self._start_rule)
        self._report()
        scenarios = None if objective.radius else objective.centre.shape[1]
        self._bisection = Bisection(self._chance.floor, objective.model.risk_weight, scenarios)
        self._attempts: Counter[float] = Counter()
        self._solves = 0
        self._needs_unconstrained = True
        self._narrowed_at = math.inf
        self._blur = 0.0
        """The most by which a solver's tolerances have made a solution look better than it is."""

    def run(self) -> tuple[Outcome, AffineFigures]:
        try:
            self._try(UNCONSTRAINED)
            while probe := self._next_probe():
                if self._best.value < self._narrowed_at - self._tolerance:
                    self._narrow()
                else:
                    self._try(probe)
        except SearchEndedError as ended:
            return self._conclusion(ended.stopped_by)
        return self._conclusion("no_progress")

    def _conclusion(self, stopped_by: StoppedBy) -> tuple[Outcome, AffineFigures]:
        best = self._best
        # The affine value of a routing is never below its exact one.
        bound = min(max(self._bisection.bound, self._start.lower_bound or 0), best.value)
        if self._solves and is_proven(best.value, bound, self._gap):
            stopped_by = "gap"
        cut_short = stopped_by in ("time_limit", "request")
        figures = AffineFigures(
            objective=best.value,
            alpha=best.alpha,
            worst_case_propagated_delay=best.delay,
            lower_bound=bound,
            gap=relative_gap(best.value, bound),
            stopped_by=stopped_by,
            only_start=cut_short and best.rule.arcs == self._start_rule.arcs,
            solves=self._solves,
        )
        schedule = self._connections.schedule
        plan = Plan(self._connections.routing_of(best.rule.arcs))
        plan = nearest_to_current(schedule, plan, Fleet(schedule).group_of)
        _, exact_bound = self._exact()
        return Outcome(plan, exact_bound, stopped_by if cut_short else "no_progress"), figures

    @property
    def _tolerance(self) -> float:
        return max(tolerance(self._best.value, self._gap), 2 * self._blur)

    def _formulate(self, connections: Connections) -> None:
        radius, threshold = self._objective.radius, self._objective.model.threshold_minutes
        self._connections = connections
        self._milp = Milp(connections, self._box, radius)
        self._chance = ChanceRows(self._box, self._milp.reach, threshold, radius)

    def _next_probe(self) -> Probe | None:
        probe = self._bisection.next_probe(bound_to_aim_for(self._best.value, self._tolerance))
        if probe is None:
            return None
        self._watch.check()
        # The bound at α = 1 holds at every α, and is the cheapest to raise.
        if self._needs_unconstrained:
            probe = UNCONSTRAINED
        return probe if self._attempts[probe.alpha] < _MOST_ATTEMPTS else None

    def _narrow(self) -> None:
        """From here on, bounds and the floor hold for the routings that could beat the best."""
        self._narrowed_at = self._best.value
        watch = self._watch.for_share(_NARROWING_SHARE)
        while not watch.reason_to_stop():
            arcs = len(self._connections.arcs)
            cutoff = self._best.value - self._bisection.weight * self._bisection.floor
            self._formulate(narrowed(self._milp, self._best.rule, cutoff, watch))
            self._bisection.floor = max(self._bisection.floor, self._chance.floor)
            if len(self._connections.arcs) >= _WORTHWHILE_NARROWING * arcs:
                break

    def _try(self, probe: Probe) -> None:
        self._watch.check()
        program, alpha = self._milp.program.copy(), probe.alpha
        hint: Terms = {}
        if alpha < 1:
            self._chance.learn(self._best.rule, alpha)
            self._chance.add_to(program, self._milp.carried, alpha)
            program.require(program.costs, most=probe.cutoff)
        else:
            hint = self._completed(program, self._milp.choices(self._best.rule))
        attempt = Attempt(self._attempts[alpha], 0.1 * self._tolerance, self._settings.seed)
        answer = solve(program, self._settings.backend, attempt, hint, self._watch)
        self._solves += 1
        self._bisection.record(alpha, min(answer.bound, probe.cutoff if alpha < 1 else math.inf))
        # A solve that only lacked some rows is repeated with them, at the same effort.
        if not self._take(answer, program, alpha, attempt):
            self._attempts[alpha] += 1
        if alpha == 1:
            self._needs_unconstrained = not answer.is_complete

    def _take(self, answer: Solution, program: Program, alpha: float, attempt: Attempt) -> bool:
        """Keeps the answer's rule if it is the best. Returns whether it broke unwritten rows."""
        if answer.values is None:
            return False
        # With the routing fixed, the LP finds its best rule, off CP-SAT's grid too.
        whole = {v: round(x) for v, x in enumerate(answer.values.tolist()) if program.integral[v]}
        polished = Relaxation(program, self._watch).solve(whole).values
        found = self._valued(self._milp.rule_of(answer.values if polished is None else polished))
        if found.value < self._best.value - ROUNDING:
            self._best = found
            self._report()
        if alpha < 1 and self._chance.learn(found.rule, alpha) and found.alpha > alpha:
            return True
        if answer.is_complete:
            promised = answer.bound + attempt.absolute_gap + self._bisection.weight * alpha
            self._blur = max(self._blur, self._best.value - promised)
        return False

    def _completed(self, program: Program, choices: Terms) -> Terms:
        """Values for all the variables: CP-SAT makes little of a hint for only some."""
        values = Relaxation(program, self._watch).solve(choices).values
        return choices if values is None else dict(enumerate(values.tolist()))

    def _valued(self, rule: Rule) -> _ValuedRule:
        delay = rule.worst_propagated_delay(self._objective.radius)
        alpha = self._chance.alpha_of(rule)
        return _ValuedRule(rule, delay, alpha, delay + self._objective.model.risk_weight * alpha)

    def _exact(self) -> tuple[float, float | None]:
        """The exact objective of the best rule's routing, and the bound on that."""
        plan = Plan(self._connections.routing_of(self._best.rule.arcs))
        exact = self._objective.score(Chain.of(self._connections.schedule, plan)).objective
        bound = self._start.lower_bound
        return exact, None if bound is None else min(bound, exact)

    def _report(self) -> None:
        self._watch.report(*self._exact())
