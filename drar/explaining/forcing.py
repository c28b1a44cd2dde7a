"""The least change to a plan that puts a flight on an aircraft, as far as local search finds it.

The flight is given a need that only that aircraft meets, which no plan may break. Every other
connection than the plan's own costs a high fee, and each flight that changes aircraft a low one.
"""

from dataclasses import replace

import numpy as np

from drar.evaluator.fees import Fees
from drar.problem.plan import Plan
from drar.problem.schedule import Schedule
from drar.risk.objective import Objective
from drar.solver import tuning
from drar.solver.local.runs import LocalSearch, Pricing, Run
from drar_documents.request import SolverSettings

_NEED = ""
"""No request can name it."""


def forced(
    schedule: Schedule, objective: Objective, plan: Plan, cost: float, j: int, aircraft: str
) -> Plan:
    """By swaps at the plan's own times. It may break rules, or not fly the flight after all."""
    schedule = replace(_pinned(schedule, j, aircraft), current=plan.routes, max_changes=None)
    search = LocalSearch(schedule, objective, SolverSettings())
    shifts = np.zeros((len(schedule.flights), 1), np.int64)
    shifts[list(plan.shifts), 0] = list(plan.shifts.values())
    near = search.neighbours
    search.neighbours = near._replace(options=shifts, ways=near.ways[:0])
    fee = max(tuning.FEE_FOR_A_CHANGE * cost / search.size, tuning.LEAST_FEE_FOR_A_CHANGE)
    penalties = {"change_penalty": fee, "tail_change_penalty": tuning.FEE_FOR_A_TAIL * fee}
    fees = Fees.of(schedule, objective.model.model_copy(update=penalties))
    cancel = fees.cancel + 2 * fee
    cancel[j] += 100 * fee
    effort = min(tuning.EXPLAINING.effort, tuning.MOST_WORK_FOR_EXPLAINING / search.size)
    recipe = tuning.EXPLAINING._replace(effort=effort, least_unit=fee)
    pricing, runs = Pricing(fees=fees._replace(cancel=cancel)), []
    for number in range(tuning.EXPLAINING_RUNS):
        runs.append(run := Run(search, plan, recipe, pricing, number))
        run.advance(run.work)
    found = min(runs, key=lambda run: run.found).plan()
    return found.in_order(schedule.aircraft_by_id)


def _pinned(schedule: Schedule, j: int, aircraft: str) -> Schedule:
    flights = list(schedule.flights)
    flights[j] = flights[j].model_copy(update={"requires": [*flights[j].requires, _NEED]})
    tails = [
        tail.model_copy(update={"capabilities": [*tail.capabilities, _NEED]})
        if tail.id == aircraft
        else tail
        for tail in schedule.aircraft
    ]
    return replace(schedule, flights=flights, aircraft=tails)
