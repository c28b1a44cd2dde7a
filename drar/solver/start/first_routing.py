"""A first routing that obeys every rule, one fleet at a time."""

from dataclasses import replace

from drar.problem.baselines import GivenRoutings
from drar.problem.rules import violations
from drar.problem.schedule import Part, Routing
from drar.solver import tuning
from drar.solver.network.narrowing import DeadlockError
from drar.solver.proof.components import Resources
from drar.solver.start.conflict import explain
from drar.solver.start.feasibility import RuleSearch, Verdict

_ANY_NUMBER_OF_NODES = 10**9


def valid_starts(given: GivenRoutings, resources: Resources) -> list[Routing]:
    """FIFO and the current plan where they are valid, and a search where neither is.

    Empty if the search finds none. Raises InfeasibleError if it proves that there is none.
    """
    schedule, plans = given.schedule, [given.fifo or {}]
    valid = [] if given.fifo_violations else plans.copy()
    if schedule.current is not None:
        plans.append(schedule.current)
        valid += [] if given.current_violations else [schedule.current]
    if valid:
        return valid
    routing: Routing = {}
    is_complete = True
    for part in schedule.parts:
        try:
            found = _route_part(part, plans, resources)
        except DeadlockError as deadlock:
            raise explain(schedule, part, resources, deadlock) from None
        if found.impossible:
            raise explain(schedule, part, resources, None)
        # Goes on without a routing, since a later fleet may yet be proven impossible.
        is_complete &= found.routing is not None
        for name, route in (found.routing or {}).items():
            routing[name] = [part.flights[j] for j in route]
    return [routing] if is_complete else []


def _route_part(part: Part, plans: list[Routing], resources: Resources) -> Verdict:
    fifo, *current = (_share(plan, part) for plan in plans)
    for plan in (*current, fifo):
        if not violations(part.schedule, plan):
            return Verdict(impossible=False, routing=plan)
    resources.watch.check()
    if not part.schedule.flights:  # Idling is the only routing, and that has failed already.
        return Verdict(impossible=True)
    schedule = replace(part.schedule, current=current[0] if current else None)
    if current and (mended := RuleSearch(schedule, resources, mends=True).mended()):
        return Verdict(impossible=False, routing=mended)
    return _search(RuleSearch(schedule, resources))


def _share(plan: Routing, part: Part) -> Routing:
    """The plan within one part, in the part's own flight numbers."""
    local = {j: number for number, j in enumerate(part.flights)}
    return {
        aircraft.id: [local[j] for j in plan.get(aircraft.id, []) if j in local]
        for aircraft in part.schedule.aircraft
    }


def _search(search: RuleSearch) -> Verdict:
    for attempt in range(tuning.ATTEMPTS_AT_A_ROUTING):
        if search.relaxation_is_impossible():
            return Verdict(impossible=True)
        if routing := search.negotiated(attempt):
            return Verdict(impossible=False, routing=routing)
        if verdict := search.decide_exactly(tuning.MOST_ARCS_TO_DECIDE, _ANY_NUMBER_OF_NODES):
            return verdict
    return Verdict(impossible=False)
