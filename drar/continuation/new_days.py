"""A whole request, such as an import makes of the new days, as a continuation's patch."""

from collections.abc import Mapping
from typing import Any

from drar.continuation.notes import with_new_days
from drar.patching.revising import Document, without_delays
from drar.problem.aircraft import aircraft_names
from drar_documents.errors import InvalidRequestError, fault_at, quoted
from drar_documents.request import listed_aircraft

_NEWS: dict[str, Any] = {
    "flights": True,
    "connections": True,
    "crews": {"duties", "reserves"},
    "passengers": {"itineraries"},
    "costs": {"curves"},
}


def new_days_of(request: Mapping[str, Any], parent: Mapping[str, Any]) -> Document:
    """Its flights with what names them, and its aircraft's booked visits and tasks.

    Its positions, counters, routes and settings would undo what a continuation carries on.
    """
    new, old = without_delays(request), without_delays(parent)
    news = new.model_dump(mode="json", include=_NEWS, exclude_defaults=True)
    patch = {name: part for name, part in news.items() if part}
    known, patch["aircraft"] = set(aircraft_names(old)), []
    for number, tail in enumerate(listed_aircraft(new)):
        work = tail.model_dump(mode="json", include={"maintenance", "tasks"}, exclude_defaults=True)
        if work and tail.id not in known:
            message = (
                f"The new days have a booked visit or a task of {quoted(tail.id)}, which the plan "
                "does not have. Add that aircraft with a patch"
            )
            raise InvalidRequestError([fault_at("unknown_aircraft", message, "aircraft", number)])
        if work:
            patch["aircraft"].append({"id": tail.id} | work)
    for field in ("delays", "evaluation"):
        own = request.get(field)
        samples = own.get("samples") if isinstance(own, dict) else None
        if samples and (parent.get(field) or {}).get("samples"):
            patch[field] = {"samples": samples}
    return patch | {"assumptions": with_new_days(old.assumptions, new.assumptions)}
