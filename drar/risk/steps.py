"""Plans that follow each other, as steps with what each saves."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from drar.problem.chain import Chain
from drar.problem.end_positions import end_counts, shortage_cost
from drar.problem.maintenance.status import MaintenanceStatus
from drar.problem.plan import Plan
from drar.problem.schedule import Schedule
from drar.risk.assessment import Assessment, Assessor
from drar.risk.objective import Objective
from drar.risk.savings import LEAST_WORTH_MINUTES, Savings, Worth
from drar.risk.swaps import swaps_between
from drar_documents.request import Route
from drar_documents.result import Step


@dataclass(frozen=True)
class Stage:
    """Where a step leads."""

    plan: Plan
    before: Plan
    after: Plan
    """Like `before`, only the aircraft that it changes."""
    mended: int
    worth: Worth
    """On the optimised scenarios."""
    sure_money: float
    """What it saves on flying and end positions."""


class Climb:
    """From the current plan, at its times, to one plan after another."""

    def __init__(self, schedule: Schedule, objective: Objective, current: Plan) -> None:
        self._schedule, self._plan = schedule.moved(current.shifts), current
        self._savings = Savings(Chain.of(schedule, current), objective.scenarios)
        self._price = objective.model.cost_per_delay_minute or np.inf

    def to(self, plan: Plan, mended: int) -> Stage | None:
        """None, and it stays where it is, unless that mends a rule or saves delay or money."""
        schedule, (before, after) = self._schedule, _own_parts(self._plan, plan)
        old, new = (Chain.of(schedule.by_route, each) for each in (before, after))
        sure = old.tally.flying_cost - new.tally.flying_cost
        if schedule.end_positions:
            was, now = (end_counts(schedule, each.routes) for each in (self._plan, plan))
            sure += shortage_cost(schedule, was) - shortage_cost(schedule, now)
        least = -np.inf if mended else LEAST_WORTH_MINUTES - sure / self._price
        if (worth := self._savings.of(new, keep_above=least)).loss <= least:
            return None
        self._plan = plan
        return Stage(plan, before, after, mended, worth, sure)


def steps_of(
    assessor: Assessor, current: Assessment, result: Assessment, stages: Sequence[Stage]
) -> Iterator[Step]:
    schedule = assessor.schedule.moved(current.plan.shifts)
    price, ids = assessor.objective.model.cost_per_delay_minute, [f.id for f in schedule.flights]
    unseen = None if assessor.held_out is None else Savings(current.chain, assessor.held_out)
    whole, so_far = _headline(current) - _headline(result), 0.0
    for stage in stages:
        worth, sure, routes = stage.worth, stage.sure_money, stage.after.routes
        tested = unseen.of(Chain.of(schedule.by_route, stage.after), -np.inf) if unseen else worth
        so_far += price * tested.loss + sure if price else tested.minutes
        work = MaintenanceStatus(schedule, stage.after)
        yield Step(
            swaps=swaps_between(schedule, stage.before.routes, routes),
            routes=[
                Route(aircraft=name, flights=[ids[j] for j in routes[name]]) for name in routes
            ],
            checks=work.placed_checks,
            tasks=work.placed_tasks,
            mended_violations=stage.mended,
            worth_minutes=worth.minutes,
            worth_cost=price and price * worth.loss + sure,
            out_of_sample_minutes=tested.minutes if unseen else None,
            out_of_sample_cost=price * tested.loss + sure if unseen and price else None,
            changes_so_far=schedule.changes_in(stage.plan.routes),
            share_so_far=so_far / whole if whole > 0 else None,
        )


def _headline(plan: Assessment) -> float:
    return plan.cost.total if plan.cost else (plan.out_of_sample or plan.risk).mean_propagated_delay


def _own_parts(*plans: Plan) -> list[Plan]:
    """Of each plan, the aircraft whose routes or checks differ between them."""

    def own(plan: Plan, name: str) -> object:
        return plan.routes.get(name, []), list(plan.visits.get(name, ()))

    names = [name for name in plans[1].routes if own(plans[0], name) != own(plans[1], name)]
    return [
        Plan(
            {name: plan.routes.get(name, []) for name in names},
            {name: plan.visits[name] for name in names if name in plan.visits},
        )
        for plan in plans
    ]
