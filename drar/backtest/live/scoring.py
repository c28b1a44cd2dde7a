"""Each policy's delay and changes: on one real day, and over many against the fixed plan."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from functools import partial
from itertools import product

import numpy as np
from pydantic import BaseModel, ConfigDict

from drar.backtest.live.days import RealDay
from drar.backtest.live.operation import Operation
from drar.backtest.live.policies import (
    RULE_MINUTES,
    Policy,
    Replanning,
    fifo_again,
    swapping,
    swapping_blindly,
)
from drar.backtest.summary import geometric_mean, ratio, ratio_interval
from drar.backtest.tables import shown_money, shown_range
from drar.problem.clock import duration, seconds
from drar.runtime.signals import holding_interrupts, raise_held
from drar.wording.markdown import markdown_table
from drar_documents.request import SolverSettings

FIXED = "the fixed plan"
CHANGE_PENALTIES, RULE_THRESHOLDS = (2, 4, 5, 15), (5, 10, RULE_MINUTES, 30, 60)


class _Figures(BaseModel):
    model_config = ConfigDict(frozen=True, use_attribute_docstrings=True)


class PolicyScore(_Figures):
    propagated_delay: float
    changes: int
    """Connections, counted each time that a re-plan makes one."""
    cost: float | None = None
    """In money, with synthetic passengers."""


class DayScore(_Figures):
    name: str
    day: date
    flights: int
    policies: dict[str, PolicyScore]


class PolicySummary(_Figures):
    mean_ratio: float
    """To the fixed plan: the geometric mean over the fleets' months."""
    mean_ratio_interval: tuple[float, float]
    changes_per_100_flights: float
    days: int
    days_lost: int
    """Those with more delay than the fixed plan."""
    cost_ratio: float | None = None
    total_cost_ratio: float | None = None
    """Of the sums over all days, in which a month that costs next to nothing counts for little."""


class LiveBacktest(_Figures):
    summary: dict[str, PolicySummary]
    days: list[DayScore]


@holding_interrupts()
def score_day(
    day: RealDay,
    step_minutes: float,
    change_penalties: Sequence[float],
    solver: SolverSettings | None = None,
    threads: int | None = None,
    rule_thresholds: Sequence[float] = RULE_THRESHOLDS,
    min_savings: Sequence[float | None] = (None,),
) -> DayScore:
    """DRAR runs with each penalty and each least saving. None stands for the default."""
    policies: dict[str, Policy | None] = {
        FIXED: None,
        "FIFO at each step": fifo_again,
    }
    for minutes in rule_thresholds:
        policies[f"swap two to save {minutes:g} minutes"] = partial(swapping, minutes=minutes)
        if day.request.crews and minutes == RULE_MINUTES:
            policies["the same, ignoring crews"] = swapping_blindly
    solver = solver or day.request.solver
    for penalty, least in product(change_penalties, min_savings):
        name = f"DRAR, change_penalty {penalty:g}"
        name += "" if least is None else f", min_saving_minutes {least:g}"
        policies[name] = Replanning(penalty, solver, threads, least, step_minutes)
    recorded = [not flight.assumed for flight in day.request.flights]
    scores = {}
    for name, policy in policies.items():
        flown = operated(day, policy, step_minutes)
        delay = float(flown.waits[recorded].sum())
        scores[name] = PolicyScore(propagated_delay=delay, changes=flown.changes, cost=flown.cost)
    return DayScore(name=day.name, day=day.day, flights=sum(recorded), policies=scores)


def operated(day: RealDay, policy: Policy | None, step_minutes: float) -> Operation:
    """The first re-plan comes one step after the first flight is due out."""
    operation, step = Operation(day), duration(step_minutes)
    now = min(seconds(flight.departure) for flight in day.request.flights) + step
    while policy and operation.has_choices(now):
        raise_held()
        operation.adopt(policy(operation.state(now)), now)
        now += step
    return operation


def summarise_days(days: Sequence[DayScore]) -> LiveBacktest:
    months = defaultdict(list)
    for day in days:
        months[day.name].append(day.policies)
    summary, flights = {}, sum(day.flights for day in days)
    for name in days[0].policies:
        cases = [
            np.array([[day[each].propagated_delay for day in month] for each in (name, FIXED)])
            for month in months.values()
        ]
        costs = [
            [sum(day[each].cost or 0 for day in month) for each in (name, FIXED)]
            for month in months.values()
        ]
        is_priced = days[0].policies[name].cost is not None
        summary[name] = PolicySummary(
            mean_ratio=geometric_mean([ratio(*case.mean(axis=1)) for case in cases]),
            mean_ratio_interval=ratio_interval(cases),
            changes_per_100_flights=100 * sum(d.policies[name].changes for d in days) / flights,
            days=len(days),
            days_lost=sum(int((own > fixed + 1e-9).sum()) for own, fixed in cases),
            cost_ratio=geometric_mean([ratio(*own) for own in costs]) if is_priced else None,
            total_cost_ratio=ratio(*np.sum(costs, axis=0)) if is_priced else None,
        )
    return LiveBacktest(summary=summary, days=list(days))


def policy_table(backtest: LiveBacktest) -> str:
    header = ["policy", "delay", "95% interval", "changes for 100 flights", "days lost"]
    header += ["money", "money in all"] if shown_money(backtest.summary[FIXED].cost_ratio) else []
    rows = [
        [
            name,
            f"{policy.mean_ratio:.3f}",
            shown_range(policy.mean_ratio_interval),
            f"{policy.changes_per_100_flights:.1f}",
            f"{policy.days_lost} of {policy.days}",
            *shown_money(policy.cost_ratio),
            *shown_money(policy.total_cost_ratio),
        ]
        for name, policy in backtest.summary.items()
    ]
    return markdown_table([header, *rows])
