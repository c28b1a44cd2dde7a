"""From a request, its result and a patch to the revision's request."""

from collections.abc import Callable
from typing import cast

from drar.patching.carrying import fitted, plan_to_carry
from drar.patching.revising import Document, revised, without_delays
from drar.problem.aircraft import aircraft_names
from drar.problem.plan import whole_plan_of
from drar.reading import read_request
from drar_documents.request import Request
from drar_documents.request.whole import current_plan_of
from drar_documents.result import Result


def revision_of(
    request: Document,
    result: Result | None,
    patch: object,
    read: Callable[[Document], Request] = read_request,
) -> tuple[Request, Document]:
    """As read, and as JSON. `request` is changed in place. A failed job has no result."""
    parent = without_delays(request)
    advised = whole_plan_of(result) if result else None
    names = [route.aircraft for route in advised.routes] if advised else aircraft_names(parent)
    document = revised(request, plan_to_carry(advised) if advised else None, names, patch)
    child = read(cast("Document", document))
    assert isinstance(document, dict)
    assert isinstance(patch, dict)
    plan, earlier = current_plan_of(child), advised or current_plan_of(parent)
    is_in_both_forms = child.current_plan and child.current_routes is not None
    if is_in_both_forms or not (plan and earlier):
        return child, document
    given = patch.get("current_plan") or {}
    given = given | {"routes": plan.routes} if patch.get("current_routes") is not None else given
    if (fit := fitted(plan, earlier, parent, child, given)).model_dump() == plan.model_dump():
        return child, document
    document.pop("current_routes", None)
    return (
        child.model_copy(update={"current_plan": fit, "current_routes": None}),
        document | {"current_plan": fit.model_dump(mode="json", exclude_defaults=True)},
    )
