"""The search from first plan to proof."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from drar.evaluator.fees import Fees
from drar.problem.baselines import GivenPlans
from drar.problem.changes import nearest_to_current
from drar.problem.counting import shortage_faults
from drar.problem.fifo import fifo_routing
from drar.problem.impossibility import plain_conflict
from drar.problem.partial_fifo import extended, partial_fifo
from drar.problem.people.seating import seated
from drar.problem.placing.tidying import tidied
from drar.problem.plan import Plan
from drar.problem.rules import violations
from drar.problem.schedule import Schedule
from drar.risk.moves import without_idle_moves
from drar.risk.objective import Objective
from drar.runtime.cores import usable_cores
from drar.solver import tuning
from drar.solver.local.deferring import with_checks_deferred
from drar.solver.local.explorer import Explorer
from drar.solver.local.runs import LocalSearch, Pricing
from drar.solver.network.fleet import Fleet
from drar.solver.outcome import Outcome
from drar.solver.proof.components import Resources
from drar.solver.proof.ladder import prove
from drar.solver.proof.pool import Pool
from drar.solver.restraint.stages import restrained, time_for_restraint
from drar.solver.steps.finding import stages_from_current
from drar.solver.threads import Threads
from drar.solver.verdict.deciding import plan_or_conflict
from drar.solver.watch import SearchEndedError, Watch
from drar_documents.errors import Fault, FifoBreaksRulesError, InfeasibleError, NoRoutingFoundError
from drar_documents.request import SolverSettings
from drar_documents.result import StoppedBy

_BREACHES_SHOWN = 3


class _PlanFoundError(Exception):
    """Local search has answered the question whether there is one."""


def search(
    given: GivenPlans,
    objective: Objective,
    settings: SolverSettings,
    watch: Watch,
    threads: int | None,
) -> Outcome:
    """The outcome's `stopped_by` is never `gap`: the result decides that from the bound."""
    schedule = given.schedule
    if objective.model.method == "fifo":
        if given.fifo_violations:
            raise FifoBreaksRulesError(given.fifo_violations)
        return Outcome(given.fifo or Plan({}), None, "no_progress")

    stopped_by: StoppedBy = "no_progress"
    # Half of a live plan's gap is left for keeping the current one, so that it stays once made.
    pool = Pool(schedule, objective, settings.gap / (2 if schedule.live else 1), watch)
    starts, conflict = _starts(given, pool), list[Fault]()
    local = LocalSearch(schedule, objective, settings)
    stages = list(stages_from_current(given, local, watch))
    if stages and sum(stage.mended for stage in stages) < len(given.current_violations):
        starts.insert(0, stages[-1].plan)
    elif stages:
        pool.offer(stages[-1].plan)
    explorer, second = Explorer(local, pool, watch), Explorer(local, pool, watch, is_second=True)
    kept_back = time_for_restraint(schedule, objective.model, settings, watch)
    # A first plan matters more than restraint, so until there is one it may use that time.
    at_first = kept_back if pool.candidates else 0.0
    with (
        watch.leaving(_time_for_checks(schedule, watch) + at_first),
        Threads(threads or usable_cores(), watch) as workers,
    ):
        resources = Resources(settings, watch, workers)
        try:
            # Without people, a FIFO that keeps the rules is nearly the best already.
            if not given.fifo or given.fifo_violations or schedule.people or not pool.has_bound:
                explorer.begin(starts)
            if not pool.candidates:
                conflict = _seek_verdict(starts, pool, local, explorer, resources)
            if not pool.candidates:
                explorer.alone(lambda: bool(pool.candidates))
            if pool.candidates:
                with watch.leaving(kept_back - at_first):
                    with explorer.beside(workers):
                        if pool.has_bound:
                            prove(pool, local, resources)
                        else:
                            second.alone(lambda: pool.is_proven)
                    if pool.has_bound:
                        explorer.alone(lambda: pool.is_proven)
                    _break_ties(pool, local, watch)
                watch.check()
        except SearchEndedError as ended:
            stopped_by = ended.stopped_by
            explorer.hand_over(second)
    if pool.candidates:
        bound = pool.bound if pool.has_bound or pool.is_proven else None
        with watch.leaving(kept_back):
            plan = _presented(given, pool, settings, watch)
        plan = restrained(plan, given, objective, settings, watch, pool.candidates)
        return Outcome(plan, bound, stopped_by, stages=stages)
    if not settings.best_effort:
        raise _nothing_found(stopped_by, explorer.nearest_violations())
    idle: dict[str, list[int]] = {aircraft.id: [] for aircraft in schedule.aircraft}
    plan = tidied(schedule, explorer.nearest())
    plan = restrained(replace(plan, routes=idle | plan.routes), given, objective, settings, watch)
    return Outcome(plan, None, stopped_by, conflict, stages)


def _time_for_checks(schedule: Schedule, watch: Watch) -> float:
    """The seconds that are kept back for giving the checks their last places."""
    share = tuning.TIME_FOR_DEFERRING * watch.time_limit
    return min(share, tuning.MOST_SECONDS_FOR_DEFERRING) if schedule.programme.kinds else 0.0


def _starts(given: GivenPlans, pool: Pool) -> list[Plan]:
    """The plans that need no search, the likeliest first. The valid ones are offered."""
    # The current plan comes last, and so wins a tie.
    for valid in given.valid:
        pool.prefer(pool.offer(valid))
    # A plan that is carried on from the day before lacks the new days.
    schedule = given.schedule
    plans = [
        extended(schedule, plan) if any(f.code == "flight_not_flown" for f in broken) else plan
        for plan, broken in reversed(given.judged)
    ]
    plans = [seated(schedule, plan) for plan in plans]
    if not given.fifo and schedule.windows and not any(shortage_faults(schedule)):
        # Its turns are too short, but those are easier to repair than flights left out.
        with suppress(IndexError):  # A window that is longer than a flight can upset the order.
            plans.append(Plan(fifo_routing(schedule)))
    return plans or [Plan(partial_fifo(schedule))]


def _seek_verdict(
    starts: Sequence[Plan], pool: Pool, local: LocalSearch, explorer: Explorer, resources: Resources
) -> list[Fault]:
    """Offers a valid plan, or returns the conflict, or neither. Local search goes on meanwhile."""

    def end_if_found() -> None:
        if pool.candidates:
            raise _PlanFoundError

    found: Plan | list[Fault] = plain_conflict(pool.schedule)
    with explorer.beside(resources.threads, end_if_found), suppress(_PlanFoundError):
        found = found or plan_or_conflict(pool.schedule, starts, resources)
    if isinstance(found, Plan):
        is_valid = not violations(pool.schedule, found)
        if plan := found if is_valid else local.improved(found, tuning.REPAIR, resources.watch):
            pool.offer(plan)
        return []
    if found and not resources.settings.best_effort:
        raise InfeasibleError(found)
    return found


def _break_ties(pool: Pool, local: LocalSearch, watch: Watch) -> None:
    """A descent with a tiny price on changes takes back the swaps that gain nothing. It also
    finds fewer and later checks, since the evaluator has a tiny price on those."""
    schedule, best = pool.schedule, pool.best
    if schedule.current is None and not best.plan.visits:
        return
    fees = _tie_breaking_fees(pool)
    is_small = pool.objective.centre.size <= tuning.MOST_TIE_BREAK_STATE
    pricing = Pricing(best.score.price if is_small else np.inf, fees, is_exact=True)
    if plan := local.improved(best.plan, tuning.DESCENT, watch, pricing):
        pool.prefer(pool.offer(plan))


def _tie_breaking_fees(pool: Pool) -> Fees:
    schedule, model = pool.schedule, pool.objective.model
    penalty = model.change_penalty + tuning.TIE_BREAK * (schedule.current is not None)
    return Fees.of(schedule, model.model_copy(update={"change_penalty": penalty}))


def _presented(given: GivenPlans, pool: Pool, settings: SolverSettings, watch: Watch) -> Plan:
    """The best plan, with nothing in it that it can do without."""
    schedule, objective = pool.schedule, pool.objective
    if (best := pool.best).plan.visits:
        cost = partial(objective.route_delay, price=best.score.price)
        with watch.leaving(_time_for_checks(schedule, watch) / 2):
            plan = tidied(schedule, best.plan, cost, lambda: bool(watch.reason_to_stop()))
        pool.prefer(pool.offer(plan))
    if pool.best.plan.shifts:
        plan = without_idle_moves(schedule, pool.best.plan, objective)
        pool.prefer(pool.offer(plan))
    if schedule.live and given.current and not given.current_violations:
        current = pool.offer(given.current)
        if current.score.objective <= pool.best.score.objective + 0.99 * pool.tolerance:
            return current.plan.in_order(schedule.aircraft_by_id)
    plan = pool.best.plan.in_order(schedule.aircraft_by_id)
    if schedule.current is not None and pool.has_bound and not plan.holds:
        plan = tidied(schedule, nearest_to_current(schedule, plan, Fleet(schedule).group_of))
    return with_checks_deferred(plan, given, pool, _tie_breaking_fees(pool), settings, watch)


def _nothing_found(stopped_by: StoppedBy, nearest: list[Fault]) -> NoRoutingFoundError:
    when, advice = {
        "request": (" before the stop request", "Let the search run longer"),
        "time_limit": (" within the time limit", "Allow more time"),
    }.get(stopped_by, ("", "Solve fewer days at a time"))
    message = (
        f"No routing that keeps every rule was found{when}, but one may exist. {advice}, or set "
        "solver.best_effort to get the nearest plan"
    )
    if nearest:
        shown = ". ".join(fault.message for fault in nearest[:_BREACHES_SHOWN])
        message += f". The nearest so far breaks {len(nearest)} rule(s). {shown}"
    return NoRoutingFoundError([Fault(pointer="", code="no_routing_found", message=message)])
