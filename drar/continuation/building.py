"""The next request, step by step."""

import re
from collections.abc import Mapping
from datetime import datetime
from typing import Annotated, Any

from pydantic import Field

from drar.continuation.additions import as_revision
from drar.continuation.aircraft import carried_aircraft
from drar.continuation.cut import Cut
from drar.continuation.notes import Notes, has_said, lasting
from drar.continuation.recovery import (
    carried_airports,
    carried_crews,
    carried_ferry_rules,
    carried_passengers,
)
from drar.continuation.samples import with_samples
from drar.continuation.standing import fitted_plan, rest_of_day, rest_of_plan
from drar.continuation.trimming import trimmed
from drar.patching.revising import Document, id_key, revised, without_delays
from drar.problem.schedule import named_fleets
from drar.reading import read_as
from drar.runtime.collecting import not_collecting
from drar_documents.errors import Fault, InvalidRequestError, fault_at, first_worded, quoted
from drar_documents.request import Aircraft, Flight, MaintenanceSlot, Request, listed_aircraft
from drar_documents.request.values import Moment, Part
from drar_documents.request.whole import current_plan_of
from drar_documents.result import Result

_AS_SENT = ("delays", "evaluation", "model")
"""Reading the first two is slow, and reading the last fills in a default that depends on `live`."""
_PENALTIES = {"change_penalty", "tail_change_penalty"}
_IN_A_LIST = re.compile(r"/(flights|aircraft)/(\d+)")


class Continuation(Part):
    """From when a plan goes on, and what is new."""

    start: Annotated[Moment, Field(alias="from")]
    """What has left before this time is dropped."""
    patch: dict[str, Any] = Field(default_factory=dict)
    """A merge patch of the request, whose lists of flights, aircraft and the like add to it."""


@not_collecting()
def next_request(
    request: Mapping[str, Any],
    result: Result,
    start: datetime | str,
    patch: Mapping[str, Any] | None = None,
) -> Document:
    """The request that goes on from `start` as `result` has it, and then patched.

    Both requests are parsed JSON. Raises `InvalidRequestError`; `drar.check` may find more.
    """
    asked = read_as(Continuation, {"from": start, "patch": {} if patch is None else patch})
    cut, notes = Cut.of(without_delays(request), result, asked.start), Notes(asked.start)
    carried = _carried(cut, asked.patch, notes)
    document = _written(carried, request)
    if (document.get("model") or {}).pop("max_changes", None) is not None:
        notes.say("limit")
    changes = as_revision(asked.patch, document)
    merged = revised(document, None, [], changes)
    assert isinstance(merged, dict)
    whole = _read(merged)
    gone = _gone(whole, cut, changes, notes)
    child = trimmed(whole, cut, gone, notes)
    if not child.flights:
        message = (
            f"No flight is left to plan from {cut.time.isoformat()}. Give an earlier time, or "
            "add new days"
        )
        raise InvalidRequestError([fault_at("nothing_to_plan", message, "from")])
    child = _settled(child, carried, cut, changes, notes)
    document = _steadied(_written(child, merged), cut.parent, child, notes)
    document = with_samples(document, cut.parent, child, gone, notes)
    return document | {"assumptions": notes.after(child.assumptions, len(cut.flown))}


def _carried(cut: Cut, patch: Document, notes: Notes) -> Request:
    """Still with all its flights, since the patch may name them."""
    aircraft, live = carried_aircraft(cut, notes), rest_of_day(cut, patch.get("live") is not None)
    if cut.parent.live and not live:
        notes.say("planned")
    crews, calls = carried_crews(cut, notes)
    passengers, rebookings = carried_passengers(cut, notes)
    decisions = {"reserves": calls, "rebookings": rebookings}
    changes: dict[str, object] = {
        "aircraft": aircraft,
        "live": live,
        "crews": crews,
        "passengers": passengers,
        "ferries": carried_ferry_rules(cut),
        "current_plan": rest_of_plan(cut, aircraft).model_copy(update=decisions),
        "current_routes": None,
        "proposed_plan": None,
        "assumptions": lasting(cut.parent.assumptions),
    }
    if cut.parent.airports and (cut.parent.live or cut.parent.retiming):
        changes["airports"] = carried_airports(cut)
    return cut.parent.model_copy(update=changes)


def _written(request: Request, sent: Mapping[str, Any]) -> Document:
    fields = request.model_dump(
        mode="json", exclude=set(_AS_SENT), exclude_unset=True, exclude_none=True
    )
    parts = {name: sent[name] for name in _AS_SENT if name in sent}
    # Patching may set a section's members, and the caller's own must stay as they are.
    return fields | {k: dict(part) if isinstance(part, dict) else part for k, part in parts.items()}


def _read(merged: Document) -> Request:
    """Nobody has seen the merged lists, so a fault in one names its flight or aircraft."""
    try:
        return without_delays(merged)
    except InvalidRequestError as error:
        for fault in error.faults:
            if found := _IN_A_LIST.match(fault.pointer):
                item = merged[found[1]][int(found[2])]
                if isinstance(item, dict) and isinstance(name := item.get("id"), str):
                    fault.message += f" (in {quoted(name)})"
        raise


def _gone(whole: Request, cut: Cut, changes: Document, notes: Notes) -> set[str]:
    old = {flight.id: flight.departure for flight in cut.parent.flights}
    new = [flight for flight in whole.flights if flight.id not in old]
    gone = {f.id for f in new if f.departure < cut.time} | cut.gone
    moved = [f for f in whole.flights if old.get(f.id, f.departure) != f.departure]
    if reused := [f for f in moved if f.id in gone and f.departure >= cut.time]:
        raise InvalidRequestError(first_worded(reused, _reuse_fault))
    notes.count("moved", *(f.id for f in moved if f.id not in gone))
    if len(named_fleets(whole)) > 1 and all(flight.fleet for flight in cut.parent.flights):
        notes.count("fleetless", *(f.id for f in new if not f.fleet and f.id not in gone))
    notes.count("unflown", *sorted(cut.unflown))
    given = {id_key(name) for name, change in (changes.get("flights") or {}).items() if change}
    notes.count("ignored", *sorted(gone & given))
    # A connection of a flight that the patch removes goes with it.
    return gone | (old.keys() - {flight.id for flight in whole.flights})


def _reuse_fault(flight: Flight) -> Fault:
    message = (
        f"Flight {quoted(flight.id)} has left or was cancelled, so the one that leaves at "
        f"{flight.departure.isoformat()} needs an id of its own"
    )
    return fault_at("duplicate_id", message, "patch", "flights")


def _settled(
    child: Request, carried: Request, cut: Cut, changes: Document, notes: Notes
) -> Request:
    """With the patch's aircraft fitted to the cut, and the plan to the patch."""
    old = {flight.id for flight in cut.parent.flights}
    ends = max(flight.departure for flight in cut.parent.flights)
    is_longer = any(f.id not in old and f.departure > ends for f in child.flights)
    given = changes.get("aircraft", {})
    aircraft = [
        _settled_aircraft(tail, given.get(tail.id, {}), cut, is_longer, notes)
        for tail in listed_aircraft(child)
    ]
    child = child.model_copy(update={"aircraft": aircraft})
    if plan := child.current_plan:
        plan = fitted_plan(plan, carried, child, changes.get("current_plan") or {})
    return child.model_copy(update={"current_plan": plan})


def _settled_aircraft(
    tail: Aircraft, given: Document, cut: Cut, is_longer: bool, notes: Notes
) -> Aircraft:
    ready = max(cut.time, tail.available_from or cut.time)
    visits: dict[object, MaintenanceSlot] = {}
    for visit in tail.maintenance:
        # A repeat in the patch may name a check or a hangar, but takes none away.
        first = visits.get(key := (visit.airport, visit.start, visit.end), visit)
        visits[key] = first.model_copy(update=visit.model_dump(exclude_none=True))
    closed = cut.closed_tasks(tail.id, ready) if given.get("tasks") else set()
    changes: dict[str, object] = {
        "available_from": ready,
        # One whose time is up stays, with no time to fly in.
        "available_until": tail.available_until and max(tail.available_until, ready),
        "maintenance": [visit for visit in visits.values() if visit.end > cut.time],
        "tasks": [task for task in tail.tasks if (task.id, task.due) not in closed],
    }
    notes.count("done_tasks", *(task.id for task in tail.tasks if (task.id, task.due) in closed))
    if any(visit.end <= cut.time for visit in tail.maintenance):
        notes.count("past_visits", tail.id)
    if given.keys() & {"start_airport", "since_check"} and tail.id in cut.flown_by:
        notes.count("overridden", tail.id)
    if tail.end_airport and is_longer and "end_airport" not in given:
        changes["end_airport"] = None
        notes.count("end_airports", tail.id)
    return tail.model_copy(update=changes)


def _steadied(document: Document, parent: Request, child: Request, notes: Notes) -> Document:
    """With the settings that a continuation needs."""
    model = document.get("model", {})
    if not _PENALTIES & model.keys() and current_plan_of(child):
        document["model"] = model | {"tail_change_penalty": 1}
        notes.say("penalty")
    elif model.get("tail_change_penalty") == 1 and has_said(parent.assumptions, "penalty"):
        notes.say("penalty")
    if child.solver.formulation == "affine":
        document["solver"] = document["solver"] | {"formulation": "routes"}
        notes.say("formulation")
    return document
