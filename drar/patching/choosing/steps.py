"""Accepts or rejects one step of a planned result."""

from collections.abc import Sequence
from itertools import pairwise

from drar.patching.choosing.rules import Patch
from drar.patching.revising import Document
from drar_documents.request import Request, Route, WholePlan
from drar_documents.request.whole import current_plan_of
from drar_documents.result import Step


def steps_needed(steps: Sequence[Step], place: int) -> list[int]:
    """The earlier ones that leave a step's aircraft where it finds them."""
    aircraft, needed = {route.aircraft for route in steps[place].routes}, list[int]()
    for earlier in reversed(range(place)):
        if aircraft & (own := {route.aircraft for route in steps[earlier].routes}):
            aircraft |= own
            needed.insert(0, earlier)
    return needed


def accepting_step(request: Request, steps: Sequence[Step], place: int) -> Document:
    """With the steps that it needs. Their connections become required, and first flights pins."""
    current = _current(request)
    plan = current
    for step in (steps[n] for n in (*steps_needed(steps, place), place)):
        plan = after_step(plan, step)
    patch, new = Patch(request, plan), sorted(_links(plan) - _links(current))
    patch.link("required", new)
    patch.spend(len(new))
    first = {route.aircraft: route.flights[:1] for route in current.routes}
    for route in plan.routes:
        if route.flights and route.flights[:1] != first.get(route.aircraft):
            patch.pin(route.flights[0], route.aircraft)
    return patch.document


def rejecting_step(request: Request, step: Step) -> Document:
    """Its new connections are forbidden. If it makes none, those that it breaks are required."""
    current = _current(request)
    patch, planned = Patch(request, current), _links(current)
    made = {(s.inbound, s.outbound) for s in step.swaps if s.inbound and s.outbound}
    broken = {(s.inbound, s.current_outbound) for s in step.swaps if s.inbound}
    if new := made - planned - set(request.connections.required):
        patch.link("forbidden", sorted(new))
    elif kept := planned & broken:
        patch.link("required", sorted(kept))
    else:
        patch.bar([(swap.outbound, swap.aircraft) for swap in step.swaps if swap.outbound])
    return patch.document


def after_step(plan: WholePlan, step: Step) -> WholePlan:
    """A plan that states no checks is left to have them placed."""
    own: dict[str, Route] = {route.aircraft: route for route in step.routes}
    changes: Document = {"routes": [*({r.aircraft: r for r in plan.routes} | own).values()]}
    if plan.checks is not None or plan.tasks:
        changes["checks"] = [e for e in plan.checks or () if e.aircraft not in own] + step.checks
        changes["tasks"] = [e for e in plan.tasks if e.aircraft not in own] + step.tasks
    return plan.model_copy(update=changes)


def _current(request: Request) -> WholePlan:
    current = current_plan_of(request)
    assert current, "Only a request with a current plan has steps"
    return current


def _links(plan: WholePlan) -> set[tuple[str, str]]:
    return {link for route in plan.routes for link in pairwise(route.flights)}
