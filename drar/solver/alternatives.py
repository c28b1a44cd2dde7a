"""Other answers to a disruption: one that changes little, and one that cancels little.

Each is a run of the local search with a surcharge on what it is to avoid.
"""

from collections.abc import Iterator
from itertools import starmap
from typing import NamedTuple

import numpy as np

from drar.evaluator.fees import Fees
from drar.problem.baselines import GivenPlans
from drar.problem.chain import Chain
from drar.problem.plan import Plan
from drar.problem.schedule import Schedule
from drar.risk.objective import Objective
from drar.solver import tuning
from drar.solver.local.runs import LocalSearch, Pricing
from drar.solver.watch import Watch
from drar_documents.request import SolverSettings
from drar_documents.result import Aim


class Upheaval(NamedTuple):
    swaps: int
    """Connections and first flights that the current plan does not have."""
    cancellations: int
    """Of flights that it has."""

    @classmethod
    def of(cls, schedule: Schedule, plan: Plan) -> "Upheaval":
        assert schedule.live
        is_planned = np.array([bool(names) for names in schedule.current_aircraft])
        dropped = (is_planned & ~schedule.live.is_called_off)[plan.cancelled(schedule.listed)]
        firsts = ((route[0], name) for name, route in plan.routes.items() if route)
        swaps = schedule.changes_in(plan.routes) + sum(starmap(schedule.is_moved, firsts))
        return cls(swaps, int(dropped.sum()))


def time_for_alternatives(schedule: Schedule, watch: Watch) -> float:
    """The seconds that the search must leave."""
    if not (schedule.live and schedule.live.rules.alternatives):
        return 0.0
    share = tuning.TIME_FOR_ALTERNATIVES * watch.time_limit
    return min(share, tuning.MOST_SECONDS_FOR_ALTERNATIVES)


def alternatives_to(
    plan: Plan, given: GivenPlans, objective: Objective, settings: SolverSettings, watch: Watch
) -> Iterator[tuple[Aim, Plan]]:
    """Those that keep every rule, and really differ from this plan and from doing nothing."""
    schedule, seconds = given.schedule, time_for_alternatives(given.schedule, watch)
    if not (seconds and given.current and any(own := Upheaval.of(schedule, plan))):
        return
    if watch.reason_to_stop():
        return
    search, known = LocalSearch(schedule, objective, settings), {own, Upheaval(0, 0)}
    recipe = (tuning.RECOVERIES if search.is_bad_day else tuning.RECIPES)[-1]
    recipe = recipe._replace(effort=tuning.EFFORT_FOR_AN_ALTERNATIVE)
    cost, idle = (objective.score(Chain.of(schedule, p)).objective for p in (plan, given.current))
    fees, may_idle = search.fees, not given.current_violations
    # A third of the time is left for judging and measuring them.
    share, start = seconds / 3 / watch.time_limit, given.current if may_idle else plan
    watch = watch.for_share(2 * share)

    def attempt(surcharged: Fees) -> tuple[Plan, Upheaval] | None:
        if watch.reason_to_stop():
            return None
        found = search.improved(start, recipe, watch.for_share(share), Pricing(fees=surcharged))
        if not found or (other := Upheaval.of(schedule, found)) in known:
            return None
        known.add(other)
        return found.in_order(schedule.aircraft_by_id), other

    if own.cancellations:
        found = attempt(fees._replace(cancel=fees.cancel + max(idle, cost, 1.0)))
        if found and found[1].cancellations < own.cancellations:
            yield "fewest_cancellations", found[0]
    # Where doing nothing is allowed, only the changes that save most are to remain.
    mean = max(idle - cost if may_idle else cost, 1.0) / sum(own)
    for toll in (factor * mean for factor in tuning.TOLLS_FOR_FEWER_CHANGES):
        tolled = Fees.of(schedule, objective.charging(toll).model)
        # Two aircraft can trade whole lines with no new connection.
        moving = tolled.tail_change + toll * len(schedule.aircraft) / schedule.listed
        found = attempt(tolled._replace(cancel=tolled.cancel + toll, tail_change=moving))
        if found and sum(found[1]) <= tuning.FEWER_CHANGES * sum(own):
            yield "fewest_changes", found[0]
            return
