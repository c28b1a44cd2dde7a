"""One run of the local search: from a given plan, at a falling temperature."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from drar.evaluator.costs import CostModel
from drar.evaluator.decisions import Decisions
from drar.evaluator.fees import Fees
from drar.evaluator.plans import Evaluator, Risk, decisions_of, load, price_of
from drar.evaluator.pricing import Breaches
from drar.problem.plan import Plan
from drar.problem.rules import violations
from drar.problem.schedule import Schedule
from drar.risk.objective import Objective
from drar.runtime.arrays import Floats
from drar.solver import tuning
from drar.solver.local.annealing import Climate, Record, anneal
from drar.solver.local.neighbours import neighbours_of
from drar.solver.local.ways import adapted
from drar.solver.restraint.thresholds import thresholds_of
from drar.solver.tuning import Recipe
from drar.solver.watch import Watch
from drar_documents.request import SolverSettings


@dataclass(frozen=True, order=True)
class Found:
    """Better ones sort first, as far as they were priced alike."""

    breaches: Breaches
    cost: float


class Pricing(NamedTuple):
    """What a run minimises, where that is not simply the mean over a few scenarios."""

    price: float = math.inf
    """The adversary's."""
    fees: Fees | None = None
    is_exact: bool = False
    """Whether to use as many scenarios as there is room for."""


class LocalSearch:
    def __init__(self, schedule: Schedule, objective: Objective, settings: SolverSettings) -> None:
        self.schedule, self.objective, self.evaluator = schedule, objective, Evaluator(schedule)
        tables, airports = self.evaluator.tables, len(self.evaluator.airports)
        self.fees, self.seed = Fees.of(schedule, objective.model), settings.seed
        thresholds = thresholds_of(schedule, objective.model, settings)
        hedges = not (thresholds and thresholds.trims_holds)
        self.neighbours = neighbours_of(
            schedule, tables, airports, not settings.best_effort, hedges
        )
        self.size = len(self.neighbours.cuts) + tuning.LEAST_SIZE
        self.is_best_effort = settings.best_effort
        is_bounded = bool(objective.radius) and not schedule.people.has_exact_worst_case
        self.has_margin = is_bounded and len(schedule.flights) <= tuning.MOST_FLIGHTS_FOR_A_MARGIN
        self.judging = tuning.WORK_FOR_A_GROUP * len(tables.cabins.groups)
        """The work that makes it worth judging another plan of the same run."""
        self.is_bad_day = len(self.neighbours.ways) > 0
        self._models: dict[int, CostModel] = {}
        self._runs = 0

    def improved(
        self, plan: Plan, recipe: Recipe, watch: Watch, pricing: Pricing | None = None
    ) -> Plan | None:
        """The best valid plan of one run, which ends early if the search must stop."""
        self._runs += 1
        run = Run(self, plan, recipe, pricing or Pricing(), 2 * self._runs)
        while not (run.is_over or watch.reason_to_stop()):
            watch.spend(int(tuning.SLOWNESS * run.advance(tuning.WORK_IN_A_STEP)))
        return self.if_valid(run)

    def if_valid(self, run: "Run") -> Plan | None:
        """The run's best plan, if the independent judge accepts it too."""
        plan = None if any(run.found.breaches) else run.plan()
        return None if not plan or violations(self.schedule, plan) else plan

    def cost_model(self, scenarios: int) -> CostModel:
        if scenarios not in self._models:
            whole, fewer = self.objective, _stratified(self.objective.scenarios, scenarios)
            centre = fewer if whole.centre is whole.scenarios else whole.centre
            reduced = replace(whole, scenarios=fewer, centre=centre)
            self._models[scenarios] = CostModel(
                reduced, self.fees, people=self.schedule.people, with_margin=self.has_margin
            )
        return self._models[scenarios]


class Run:
    """It anneals with penalties, and ends with a descent from its best plan that allows none."""

    def __init__(
        self, search: LocalSearch, start: Plan, recipe: Recipe, pricing: Pricing, number: int
    ) -> None:
        objective, flights = search.objective, len(search.schedule.flights)
        self._evaluator, self._recipe, self._done = search.evaluator, recipe, 0
        self.work = max(int(recipe.effort * search.size), 1)
        followers = math.ceil(min(pricing.price, tuning.MOST_FOLLOWERS)) + 2
        price = pricing.price if followers <= tuning.MOST_FOLLOWERS else math.inf
        room = tuning.MOST_DELAY_STATE / flights / (1 + 2 * followers * (price < math.inf))
        wanted = (
            room if pricing.is_exact else min(recipe.effort / tuning.EFFORT_FOR_A_SCENARIO, room)
        )
        scenarios = objective.scenarios.shape[1]
        if is_reduced := wanted < scenarios > tuning.FEWEST_SCENARIOS:
            scenarios = (
                2 ** int(math.log2(max(wanted, tuning.FEWEST_SCENARIOS))) - search.has_margin
            )
        costs = search.cost_model(scenarios).costs(price)
        costs = costs._replace(fees=pricing.fees or costs.fees)

        must_fly = np.isinf(search.fees.cancel)[:, None]
        floors = objective.centre.max(axis=0, initial=-np.inf, where=must_fly)
        weight = 0.0 if is_reduced else float(objective.model.risk_weight)
        least_risk = weight * objective.long_delay_probability(floors.clip(-1e9))
        weight, least_risk = (weight, least_risk) if least_risk < weight else (0.0, 0.0)
        risk = Risk(weight, float(objective.radius), objective.centre.shape[1] * (weight > 0))
        self._priced = priced = search.evaluator.priced(costs, risk, followers)
        breaches, cost = self._load(search.evaluator.decisions(start))
        self._fewest, self._mended_at = breaches[:3], 0
        self._weights = np.zeros(len(priced.draft.legs) + len(priced.tables.resources))
        dice = np.random.default_rng([search.seed, number]).integers(2**62, size=1)
        self._near = search.neighbours._replace(dice=dice, tally=search.neighbours.tally.copy())
        self._usual_ways, unit = search.neighbours.ways, (cost - least_risk) / search.size
        unit = _cost_of_a_short_delay(search.schedule) if recipe.pressure else unit
        self._unit = float(max(unit, recipe.least_unit))
        may_cancel = breaches.unflown or search.is_best_effort or not must_fly.all()
        cancelling = tuning.CANCELLING * bool(may_cancel or recipe.may_drop)
        self._climate = Climate(
            0.0, 0.0, recipe.growth, recipe.decay, least_risk, cancelling, bool(recipe.pressure)
        )

    def _load(self, decisions: Decisions) -> tuple[Breaches, float]:
        """It is the best so far, as loading has left it."""
        priced, price = self._priced, load(self._priced, decisions)
        count = len(priced.draft.legs) + len(priced.draft.boarded.parties)
        behind = np.zeros(count, bool), np.zeros(count + 1, np.int64)
        self._best = Record(priced.totals.copy(), decisions_of(priced), *behind)
        return price

    @property
    def is_over(self) -> bool:
        return self._done >= self.work

    @property
    def found(self) -> Found:
        return Found(*price_of(self._best.totals))

    def plan(self) -> Plan:
        return self._evaluator.plan(self._best.decisions)

    @property
    def spent(self) -> int:
        return int(self._priced.draft.counts["work"][0])

    def keep_to(self, share: float, may_linger: bool) -> None:
        """Skips ahead to this share of the run. If it is past that, it may go back."""
        due = int(min(share, 0.99) * self.work)
        is_annealing = self._climate.weight < math.inf
        self._done = due if may_linger and is_annealing else max(self._done, due)

    def advance(self, work: int) -> int:
        """Returns the work that was done, which is about as much or less."""
        recipe, begun = self._recipe, self._done
        while self._done < min(begun + work, self.work):
            progress = self._done / self.work / (1 - tuning.SHARE_FOR_THE_DESCENT)
            heat = recipe.heat * tuning.COOLING_IN_A_RUN ** min(progress, 1) * (progress < 1)
            weight = recipe.weight * self._unit if progress < 1 else math.inf
            weight *= tuning.MOST_PRESSURE ** min(progress * recipe.pressure, 1)
            if weight == math.inf and self._climate.weight not in (0, math.inf):
                self._load(self._best.decisions)
            self._climate = self._climate._replace(temperature=heat * self._unit, weight=weight)
            step = min(max(self.work // tuning.TEMPERATURES, tuning.LEAST_STEP), work)
            before = self.spent
            anneal(self._priced, self._near, self._best, self._weights, self._climate, step)
            self._done += self.spent - before
            if len(self._usual_ways) and self._near.tally["work"].sum() > tuning.WORK_FOR_A_TALLY:
                self._near = self._near._replace(ways=adapted(self._usual_ways, self._near.tally))
            if recipe.ends_if_valid and self._is_valid_or_stuck():
                self.work = self._done
        return self._done - begun

    def _is_valid_or_stuck(self) -> bool:
        breaches = self.found.breaches
        if breaches[:3] < self._fewest:
            self._fewest, self._mended_at = breaches[:3], self._done
        return not any(breaches) or self._done - self._mended_at > tuning.STUCK * self.work


def _cost_of_a_short_delay(schedule: Schedule) -> float:
    """Of a typical flight. A bad day's whole cost says little of what one move is worth."""
    curves, minutes = schedule.people.curves, tuning.SHORT_DELAY
    covered = np.flatnonzero(curves.is_covered).tolist() if curves else []
    costs = [curves.cost(j, 4 * minutes) / 4 for j in covered if curves]
    costs = [cost for cost in costs if cost] + [minutes] * (schedule.listed - len(covered))
    return float(np.median(costs)) if costs else minutes


def _stratified(delays: Floats, count: int) -> Floats:
    """Fewer scenarios. They rank each flight's delays as the first so many do, but take the means
    of equal strata of all, so that each flight keeps its distribution: a Latin hypercube sample."""
    if count >= delays.shape[1]:
        return delays
    edges = np.linspace(0, delays.shape[1], count + 1).astype(int)
    means = np.add.reduceat(np.sort(delays, axis=1), edges[:-1], axis=1) / np.diff(edges)
    ranks = delays[:, :count].argsort(axis=1, kind="stable").argsort(axis=1)
    return np.take_along_axis(means, ranks, axis=1)
