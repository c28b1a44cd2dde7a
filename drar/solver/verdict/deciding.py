"""Where local search has found no valid plan: an exact one, or the proof that there is none."""

from collections.abc import Sequence
from contextlib import suppress

from drar.problem.baselines import GivenPlans
from drar.problem.plan import Plan, Routing, Visit
from drar.problem.relaxations import relaxations
from drar.problem.rules import violations
from drar.problem.schedule import Part, Schedule
from drar.solver.network.graph import TooLargeError
from drar.solver.network.narrowing import DeadlockError
from drar.solver.proof.components import Resources
from drar.solver.verdict.conflict import explain
from drar.solver.verdict.feasibility import RuleSearch
from drar.solver.verdict.first_days import first_days
from drar_documents.errors import Fault


def plan_or_conflict(
    schedule: Schedule, starts: Sequence[Plan], resources: Resources
) -> Plan | list[Fault]:
    """One fleet at a time. An empty conflict means that the question is open. A plan
    may break the rules that the network does not know."""
    for days, lifted in first_days(schedule):
        try:
            if RuleSearch(days.schedule, resources).relaxation_is_impossible():
                return explain(schedule, days, resources, None, lifted)
        except DeadlockError as deadlock:
            return explain(schedule, days, resources, deadlock, lifted)
        except TooLargeError:
            break
    routing: Routing = {}
    visits: dict[str, Sequence[Visit]] = {}
    shifts: dict[int, int] = {}
    is_complete = True
    for part in schedule.separate_parts:
        shares = (_share(plan, part) for plan in starts if part.schedule is not schedule)
        valid = next((plan for plan in shares if not violations(part.schedule, plan)), None)
        found = valid or _decided(schedule, part, resources)
        if found and isinstance(found, list):
            return found
        # Goes on without a plan, since a later fleet may yet be proven impossible.
        is_complete &= bool(found)
        if isinstance(found, Plan):
            visits |= found.visits
            shifts |= {part.flights[j]: shift for j, shift in found.shifts.items()}
            routing |= {name: [part.flights[j] for j in own] for name, own in found.routes.items()}
    return Plan(routing, visits, shifts) if is_complete else []


def _decided(whole: Schedule, part: Part, resources: Resources) -> Plan | list[Fault]:
    """A relaxation that allows no plan proves it too."""
    resources.watch.check()
    if not part.schedule.flights:
        idle = GivenPlans(part.schedule)
        return explain(whole, part, resources, None) if idle.fifo_violations else Plan({})
    for schedule in reversed(relaxations(part.schedule)):
        with suppress(TooLargeError):
            try:
                verdict = RuleSearch(schedule, resources).decide()
            except DeadlockError as deadlock:
                return explain(whole, part, resources, deadlock)
            if verdict.impossible:
                return explain(whole, part, resources, None)
            return verdict.plan or []
    return []


def _share(plan: Plan, part: Part) -> Plan:
    """The plan within one part, in the part's own flight numbers."""
    local = {j: number for number, j in enumerate(part.flights)}
    routes = {
        aircraft.id: [local[j] for j in plan.routes.get(aircraft.id, []) if j in local]
        for aircraft in part.schedule.aircraft
    }
    return Plan(routes, {name: own for name, own in plan.visits.items() if name in routes})
