"""What is taken back from a live plan, and in which order."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property, partial
from itertools import cycle

from drar.problem.baselines import GivenPlans
from drar.problem.chain import Chain
from drar.problem.live.forecast import forecast
from drar.problem.people.seating import seated
from drar.problem.plan import Plan
from drar.problem.recovery.deciding import decided
from drar.problem.recovery.rationing import rationed
from drar.problem.schedule import Schedule
from drar.risk.actions import flown_once
from drar.risk.bundles import Contrast
from drar.risk.ledger import worths_of
from drar.risk.objective import Objective
from drar.risk.savings import Savings
from drar.solver.outcome import ROUNDING
from drar.solver.proof.pool import Candidate
from drar.solver.restraint.holds import shorter_holds
from drar.solver.restraint.sifting import Doubt, Sieve
from drar.solver.restraint.swaps import Links, Swaps
from drar.solver.restraint.thresholds import Thresholds, thresholds_of
from drar.solver.watch import Watch
from drar_documents.request import ModelSettings, SolverSettings

_SECONDS_FOR_A_FLIGHT, _MOST_OF_THE_TIME = 0.003, 0.2


def time_for_restraint(
    schedule: Schedule, model: ModelSettings, settings: SolverSettings, watch: Watch
) -> float:
    """The seconds that the search must leave."""
    if not thresholds_of(schedule, model, settings):
        return 0.0
    return min(_SECONDS_FOR_A_FLIGHT * len(schedule.flights), _MOST_OF_THE_TIME * watch.time_limit)


def restrained(
    plan: Plan,
    given: GivenPlans,
    objective: Objective,
    settings: SolverSettings,
    watch: Watch,
    others: Sequence[Candidate] = (),
) -> Plan:
    """The plan, or one that is nearer to the current plan and breaks no other rule. Once its holds
    are cut, one of the `others` that has none may be the better."""
    schedule = given.schedule
    thresholds = thresholds_of(schedule, objective.model, settings)
    if not (thresholds and given.current) or watch.reason_to_stop():
        return plan
    current = flown_once(given.current).in_order(schedule.aircraft_by_id)
    if (plan := plan.in_order(schedule.aircraft_by_id)) == current:
        return plan
    restraint = partial(_Restraint, schedule, objective, thresholds, current, watch)
    best = restraint(plan).run()
    unheld = [each for each in others if not each.plan.holds]
    if unheld and thresholds.trims_holds and plan.holds != best.plan.holds:
        rival = min(unheld, key=lambda each: each.score.objective)
        to_beat = objective.score(best.chain).objective - thresholds.action
        if rival.score.objective < to_beat and not watch.reason_to_stop():
            other = restraint(rival.plan.in_order(schedule.aircraft_by_id)).run()
            best = other if objective.score(other.chain).objective < to_beat else best
    return best.plan


class _Restraint:
    def __init__(
        self,
        schedule: Schedule,
        objective: Objective,
        thresholds: Thresholds,
        current: Plan,
        watch: Watch,
        plan: Plan,
    ) -> None:
        self._schedule, self._objective, self._thresholds = schedule, objective, thresholds
        self._current, self._watch, self._sieve = current, watch, Sieve(schedule, plan, watch)

    def run(self) -> Sieve:
        """Until nothing more can go, since one decision may have paid only beside another."""
        sieve, thresholds = self._sieve, self._thresholds
        stages = [self._trim_holds] if thresholds.trims_holds else []
        # What is due must then pay without what is put off.
        stages += [partial(self._undo_swaps, are_early=True)] if thresholds.early_change else []
        stages += [self._drop_actions, self._drop_last_ferries, self._undo_swaps]
        idle = 0
        for stage in cycle(stages):
            if idle == len(stages) or sieve.plan == self._current or not sieve.has_time():
                break
            before = sieve.plan
            stage()
            idle = idle + 1 if sieve.plan is before else 0
        return sieve

    @cached_property
    def _on_the_forecast(self) -> Objective:
        live, model = self._schedule.live, self._objective.model
        assert live
        known = (live.lateness * live.has_left)[:, None] / 60
        return Objective.of(model.model_copy(update={"method": "sp", "risk_weight": 0}), known)

    def _trim_holds(self) -> None:
        """A later re-plan can lengthen a hold, so it need not hedge against a later arrival."""
        plan = self._sieve.plan
        ends = shorter_holds(self._schedule, plan, self._current)

        def trimmed(flights: list[int]) -> Plan:
            return self._settled(
                replace(plan, holds={**plan.holds, **{j: ends[j] for j in flights}})
            )

        self._sieve.sift([Doubt(j, 0.0, 0.0) for j in ends], trimmed, self._on_the_forecast)

    def _drop_actions(self) -> None:
        contrast = Contrast(self._schedule, self._current, self._sieve.plan)
        swaps, penalty, doubts = Swaps(contrast), self._objective.model.change_penalty, []
        for bundle, worth in worths_of(contrast, self._objective).items():
            changes = swaps.changes_of(bundle.aircraft)
            asked = self._thresholds.asked(changes)
            if worth.loss < max(asked, penalty * changes) - ROUNDING:
                doubts.append(Doubt(bundle, min(worth.loss, asked), asked))
        aircraft = self._schedule.aircraft_by_id
        self._sieve.sift(
            doubts, lambda gone: contrast.without(gone).in_order(aircraft), self._objective
        )

    def _drop_last_ferries(self) -> None:
        """One that no flight follows may be an idle part of an action that pays."""
        plan = self._sieve.plan
        new = plan.ferries.keys() - self._current.ferries.keys()
        last = [route[-1] for route in plan.routes.values() if route and route[-1] in new]

        def without(gone: list[int]) -> Plan:
            routes = {name: [j for j in own if j not in gone] for name, own in plan.routes.items()}
            ferries = {j: ferry for j, ferry in plan.ferries.items() if j not in gone}
            holds = {j: time for j, time in plan.holds.items() if j not in gone}
            return self._settled(replace(plan, routes=routes, ferries=ferries, holds=holds))

        doubts = [Doubt(j, 0.0, self._thresholds.action) for j in last]
        self._sieve.sift(doubts, without, self._objective)

    def _undo_swaps(self, are_early: bool = False) -> None:
        """An early saving that rests on a few bad scenarios is the kind that later news undoes."""
        plan = self._sieve.plan
        swaps = Swaps(Contrast(self._schedule, self._current, plan))
        objective = self._on_the_forecast if are_early else self._objective

        def without(undoings: list[Links]) -> Plan | None:
            links = {point: j for each in undoings for point, j in each.items()}
            routes = swaps.routes_with(links) if len(links) == sum(map(len, undoings)) else None
            return self._settled(replace(plan, routes=plan.routes | routes)) if routes else None

        doubts = list(self._doubtful_swaps(swaps, objective, are_early))
        self._sieve.sift(_apart(doubts), without, objective)

    def _doubtful_swaps(
        self, swaps: Swaps, objective: Objective, are_early: bool
    ) -> Iterator[Doubt[Links]]:
        """By what their aircraft's delays cost, which is quick to work out."""
        plan, savings, end = self._sieve.plan, None, self._sieve.halfway()
        schedule = decided(self._schedule, plan)
        for links, asked in self._asked_of_swaps(swaps, are_early):
            if self._watch.reason_to_stop() or self._watch.elapsed > end:
                return
            if routes := swaps.routes_with(links):
                savings = savings or Savings(self._sieve.chain, objective.centre)
                visits = {name: plan.visits[name] for name in routes if name in plan.visits}
                saved = -savings.of(Chain.of(schedule.by_route, Plan(routes, visits))).loss
                if saved < asked - ROUNDING:
                    yield Doubt(links, saved, asked)

    def _asked_of_swaps(self, swaps: Swaps, are_early: bool) -> Iterator[tuple[Links, float]]:
        schedule, thresholds = self._schedule, self._thresholds
        waits = [forecast(schedule, plan) for plan in (self._current, self._sieve.plan)]
        for links, is_whole in swaps.undoings():
            spared = swaps.spared(links)
            asked = thresholds.asked(len(spared))
            if not is_whole:
                asked = len(spared) * max(thresholds.change, thresholds.action / 2)
            if are_early:
                flights = swaps.flights_of(links)
                first = min(schedule.departure[j] + own.get(j, 0) for j in flights for own in waits)
                asked = thresholds.early_change * len(spared) * (first >= thresholds.horizon)
            else:
                connections = sum(isinstance(point, int) for point in spared)
                asked = max(asked, self._objective.model.change_penalty * connections)
            if asked:
                yield links, float(asked)

    def _settled(self, plan: Plan) -> Plan:
        plan = seated(self._schedule, rationed(self._schedule, plan))
        return plan.in_order(self._schedule.aircraft_by_id)


def _apart(doubts: list[Doubt[Links]]) -> list[Doubt[Links]]:
    """Those that fall shortest first. Of several at one stop, the rest wait for the next round."""
    chosen, taken = [], set[object]()
    for doubt in sorted(doubts, key=lambda doubt: doubt.estimate - doubt.asked):
        if taken.isdisjoint(doubt.decision):
            chosen.append(doubt)
            taken.update(doubt.decision)
    return chosen
