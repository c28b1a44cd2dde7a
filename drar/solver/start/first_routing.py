"""A first routing that obeys every rule, one fleet at a time."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from drar.problem.baselines import GivenPlans
from drar.problem.counting import shortage_faults
from drar.problem.plan import Plan, Routing, Visit
from drar.problem.rules import violations
from drar.problem.schedule import Part, Schedule
from drar.solver import tuning
from drar.solver.network.narrowing import DeadlockError
from drar.solver.proof.components import Resources
from drar.solver.start.conflict import explain
from drar.solver.start.feasibility import RuleSearch, Verdict

_ANY_NUMBER_OF_NODES = 10**9


def valid_starts(given: GivenPlans, resources: Resources) -> list[Plan]:
    """FIFO and the current plan where they are valid, and a search where neither is.

    Empty if the search finds none. Raises InfeasibleError if it proves that there is none.
    """
    schedule, plans = given.schedule, [given.fifo or Plan({})]
    valid = [] if given.fifo_violations else plans.copy()
    if given.current is not None:
        plans.append(given.current)
        valid += [] if given.current_violations else [given.current]
    if valid:
        return valid
    routing: Routing = {}
    visits: dict[str, Sequence[Visit]] = {}
    shifts: dict[int, int] = {}
    is_complete = True
    for part in schedule.separate_parts:
        try:
            found = _route_part(part, plans, resources, is_whole=part.schedule is schedule)
        except DeadlockError as deadlock:
            raise explain(schedule, part, resources, deadlock) from None
        if found.impossible:
            raise explain(schedule, part, resources, None)
        # Goes on without a routing, since a later fleet may yet be proven impossible.
        is_complete &= found.plan is not None
        if found.plan:
            visits |= found.plan.visits
            shifts |= {part.flights[j]: shift for j, shift in found.plan.shifts.items()}
            for name, route in found.plan.routes.items():
                routing[name] = [part.flights[j] for j in route]
    return [Plan(routing, visits, shifts)] if is_complete else []


def _route_part(part: Part, plans: list[Plan], resources: Resources, is_whole: bool) -> Verdict:
    fifo, *current = (_share(plan, part) for plan in plans)
    for plan in () if is_whole else (*current, fifo):
        if not violations(part.schedule, plan):
            return Verdict(impossible=False, plan=plan)
    resources.watch.check()
    if not part.schedule.flights:  # Idling is the only routing, and that has failed already.
        return Verdict(impossible=True)
    schedule = replace(part.schedule, current=current[0].routes if current else None)
    if schedule.windows and (found := _at_fixed_times(schedule, resources)):
        return Verdict(impossible=False, plan=found)
    return _mended_or_found(schedule, resources)


def _at_fixed_times(schedule: Schedule, resources: Resources) -> Plan | None:
    """Most schedules can be flown as they stand, or at the least shifts that their ties need."""
    shifts = _least_shifts(schedule)
    fixed = schedule.moved(shifts)
    with suppress(DeadlockError):
        if not any(shortage_faults(fixed)) and (plan := _mended_or_found(fixed, resources).plan):
            return replace(plan, shifts=shifts)
    return None


def _least_shifts(schedule: Schedule) -> dict[int, int]:
    """Each flight's first option that is not earlier, or its last, and then later as ties ask."""
    options = schedule.shifts
    chosen = np.where(options >= 0, options, options[:, -1:]).min(axis=1)
    units = list(schedule.windows.alike(schedule.flights)) if schedule.windows else []
    unit_of = {j: unit for unit in units for j in unit}
    while short := [
        (i, j, more) for i, j, more in schedule.kept_connections if chosen[j] - chosen[i] < more
    ]:
        for i, j, more in short:
            chosen[unit_of[j]] = options[j][options[j] >= max(chosen[i] + more, chosen[j])][0]
    return {j: shift for j, shift in enumerate(chosen.tolist()) if shift}


def _mended_or_found(schedule: Schedule, resources: Resources) -> Verdict:
    if schedule.current is not None and (
        mended := RuleSearch(schedule, resources, mends=True).mended()
    ):
        return Verdict(impossible=False, plan=mended)
    return _search(RuleSearch(schedule, resources))


def _share(plan: Plan, part: Part) -> Plan:
    """The plan within one part, in the part's own flight numbers."""
    local = {j: number for number, j in enumerate(part.flights)}
    routes = {
        aircraft.id: [local[j] for j in plan.routes.get(aircraft.id, []) if j in local]
        for aircraft in part.schedule.aircraft
    }
    return Plan(routes, {name: own for name, own in plan.visits.items() if name in routes})


def _search(search: RuleSearch) -> Verdict:
    for attempt in range(tuning.ATTEMPTS_AT_A_ROUTING):
        if search.relaxation_is_impossible():
            return Verdict(impossible=True)
        if plan := search.negotiated(attempt):
            return Verdict(impossible=False, plan=plan)
        if verdict := search.decide_exactly(tuning.MOST_ARCS_TO_DECIDE, _ANY_NUMBER_OF_NODES):
            return verdict
    return Verdict(impossible=False)
