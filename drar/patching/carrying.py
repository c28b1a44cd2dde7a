"""A parent's result as its revision's current plan, as far as the patch leaves that any sense."""

from collections.abc import Mapping
from typing import Any, TypeVar

from drar.operations import check_fields
from drar.patching.recovering import with_standing_decisions
from drar.problem.aircraft import aircraft_names
from drar_documents.request import PlacedCheck, PlacedTask, Request, WholePlan, listed_aircraft

_Placed = TypeVar("_Placed", PlacedCheck, PlacedTask)
_CHECK_RULES = (
    "check_misplaced",
    "check_overdue",
    "task_overdue",
    "base_over_capacity",
    "hangar_over_capacity",
)


def plan_to_carry(plan: WholePlan) -> dict[str, Any]:
    """Without `cancelled`, which the routes imply, and a patch would have to keep in step."""
    parts = plan.model_dump(mode="json", exclude={"cancelled"})
    # Without `checks`, the tasks too would be placed afresh.
    return {name: part for name, part in parts.items() if part or (name == "checks" and plan.tasks)}


def fitted(
    plan: WholePlan, advised: WholePlan, parent: Request, child: Request, given: Mapping[str, Any]
) -> WholePlan:
    """`plan` is `advised` once patched. Without the parent's decisions that the patch has
    overtaken. It has `given` some itself."""
    plan = with_standing_decisions(plan, advised, parent, child, given)
    if "shifts" not in given:
        plan = plan.model_copy(update={"shifts": standing_shifts(plan, parent, child)})
    if "tasks" not in given:
        tasks = [] if plan.checks is None else standing_tasks(plan, child)
        plan = plan.model_copy(update={"tasks": tasks})
    is_carried = not given.keys() & {"checks", "tasks"}
    if is_carried and (plan.checks or plan.tasks) and not _checks_hold(plan, child):
        plan = plan.model_copy(update={"checks": None, "tasks": []})
    return plan


def standing_shifts(plan: WholePlan, parent: Request, child: Request) -> dict[str, float]:
    """A shift counts from a flight's times, so it would add to a move that the patch keeps."""
    old, new = ({f.id: f.departure for f in each.flights} for each in (parent, child))
    shifts = plan.shifts if child.retiming else {}
    return {name: by for name, by in shifts.items() if new.get(name) == old.get(name)}


def standing_checks(plan: WholePlan, request: Request) -> list[PlacedCheck]:
    """Those whose aircraft, kind and hangar the request still has."""
    names, kinds = set(aircraft_names(request)), {check.id for check in request.checks}
    hangars = {None, *(hangar.id for hangar in request.hangars)}
    legs = _legs_that_may_wait(plan, request)
    return [
        _holding(each, legs)
        for each in plan.checks or ()
        if each.aircraft in names and each.check in kinds and each.hangar in hangars
    ]


def standing_tasks(plan: WholePlan, request: Request) -> list[PlacedTask]:
    known = {(tail.id, task.id) for tail in listed_aircraft(request) for task in tail.tasks}
    legs = _legs_that_may_wait(plan, request)
    return [_holding(each, legs) for each in plan.tasks if (each.aircraft, each.task) in known]


def _legs_that_may_wait(plan: WholePlan, request: Request) -> set[str]:
    legs = (leg.id for own in (request.flights, plan.ferries) for leg in own)
    return set(legs) if request.live else set()


def _holding(placed: _Placed, legs: set[str]) -> _Placed:
    return placed if placed.held_flight in legs else placed.model_copy(update={"held_flight": None})


def _checks_hold(plan: WholePlan, request: Request) -> bool:
    """If not, they are placed afresh. Or the same routes would be lost for a check's sake."""
    from drar.problem.baselines import GivenPlans
    from drar.problem.scheduling import schedule_of

    if standing_checks(plan, request) != plan.checks:
        return False
    request = request.model_copy(update={"current_plan": plan, "current_routes": None})
    check_fields(request)
    broken = GivenPlans(schedule_of(request)).current_violations
    return not any(fault.code in _CHECK_RULES for fault in broken)
