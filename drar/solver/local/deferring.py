"""Spends a sliver of the allowed gap on fewer and later checks.

The objective has no term for the life that an early check throws away. Left to itself, it brings a
check days forward to save a hundredth of a minute, or does one just before a greater one.
"""

from drar.evaluator.fees import Fees
from drar.evaluator.waste import waste_of
from drar.problem.baselines import GivenPlans
from drar.problem.chain import Chain
from drar.problem.maintenance.foresight import with_foresight
from drar.problem.placing.tidying import tidied
from drar.problem.plan import Plan
from drar.problem.schedule import Schedule
from drar.solver import tuning
from drar.solver.local.runs import LocalSearch, Pricing
from drar.solver.outcome import ROUNDING, tolerance
from drar.solver.proof.pool import Pool
from drar.solver.watch import Watch
from drar_documents.request import SolverSettings


def with_checks_deferred(
    plan: Plan, given: GivenPlans, pool: Pool, fees: Fees, settings: SolverSettings, watch: Watch
) -> Plan:
    """The plan, or one with less waste. That is proven whenever the plan is, and costs no more than
    a valid one of the request's."""
    schedule, objective = pool.schedule, pool.objective
    if not (plan.visits and settings.gap):
        return plan

    def cost_of(other: Plan) -> float:
        return objective.score(Chain.of(schedule, other)).objective

    cost, waste = cost_of(plan), _waste(schedule, plan)
    allowance = tuning.GAP_FOR_DEFERRING * settings.gap * cost
    ceilings = [cost + allowance, pool.bound + tolerance(cost, settings.gap)]
    ceilings += map(cost_of, given.valid)
    most = min(ceiling for ceiling in ceilings if ceiling >= cost - ROUNDING)
    foreseen = with_foresight(schedule, plan)
    attempts = [(foreseen, 1.0), (foreseen, tuning.TIMID_DEFERRING)]
    attempts += [] if foreseen is schedule else [(schedule, tuning.TIMID_DEFERRING)]
    for rules, share in attempts:
        if watch.reason_to_stop():
            break
        fee = max(tuning.DEFERRING_FEE * share * allowance / waste, fees.waste)
        pricing = Pricing(fees=fees._replace(waste=fee), is_exact=True)
        search = LocalSearch(rules, objective, settings)
        found = search.improved(plan, tuning.DEFERRING, watch, pricing)
        if found and cost_of(found := tidied(rules, found)) <= most:
            return found if rules is not schedule or _waste(schedule, found) < waste else plan
    return plan


def _waste(schedule: Schedule, plan: Plan) -> float:
    visits = (visit for own in plan.visits.values() for visit in own)
    return sum(waste_of(*schedule.programme.bases.span, visit.start, visit.end) for visit in visits)
