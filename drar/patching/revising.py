"""A revision's request: a merge patch, which may also name the items of its long lists by id."""

import unicodedata
from collections.abc import Mapping
from typing import Any

from drar.patching.merge_patch import patched
from drar.reading import read_request
from drar_documents.request import Request
from drar_documents.request.delays import SOURCES

Document = dict[str, Any]
_TRIPS = (("crews", "duties"), ("passengers", "itineraries"))
BY_ID = (*_TRIPS, ("crews", "reserves"))
_PLANS = ("current_plan", "proposed_plan")


def revised(request: Document, plan: Document | None, names: list[str], patch: object) -> object:
    """`request` is changed in place. `plan` is its result, if any, and `names` its aircraft."""
    if not isinstance(patch, dict):
        return patch
    _set_current_plan(request, plan, patch)
    lists: Document = {}
    if isinstance(changes := patch.get("flights"), dict):
        lists["flights"] = _merged_by_id(request["flights"], changes)
        _forget(request, _removed(changes))
    for field in ("checks", "hangars"):
        if isinstance(changes := patch.get(field), dict):
            _forget_maintenance(request, field, _removed(changes))
            lists[field] = _merged_by_id(request.get(field, []), changes)
    if isinstance(changes := patch.get("airports"), dict):
        lists["airports"] = _merged_by_id(request.get("airports", []), changes)
    if isinstance(changes := patch.get("aircraft"), dict):
        aircraft = request["aircraft"]
        if not isinstance(aircraft, list):
            # Aircraft that were only counted go by the names that a result gives them.
            aircraft = [{"id": name} for name in names]
        lists["aircraft"] = _merged_by_id(aircraft, changes)
    for part, field in BY_ID:
        if isinstance(own := lists.get(part, patch.get(part)), dict) and isinstance(
            own.get(field), dict
        ):
            items = (request.get(part) or {}).get(field, [])
            lists[part] = own | {field: _merged_by_id(items, own[field])}
    if isinstance(delays := patch.get("delays"), dict) and any(map(delays.get, SOURCES)):
        # The patch's source of delays takes the place of any other.
        lists["delays"] = dict.fromkeys(SOURCES) | delays
    if isinstance(live := patch.get("live"), dict) and isinstance(live.get("flights"), dict):
        lists["live"] = live | {"flights": {k: _undated(v) for k, v in live["flights"].items()}}
    return patched(request, patch | lists)


def _undated(update: object) -> object:
    """A new estimate does not inherit the time at which the old one's message was sent."""
    if isinstance(update, dict) and update.keys() & {"estimated_departure", "estimated_arrival"}:
        return {"estimate_sent": None} | update
    return update


def _set_current_plan(request: Document, plan: Document | None, patch: Document) -> None:
    """In the form that the patch speaks of, so that a patch need not know the parent's."""
    if plan is not None:
        # The result has had the benefit of any proposal.
        for field in ("current_routes", "current_plan", "proposed_plan"):
            request.pop(field, None)
        has_only_routes = plan.keys() == {"routes"}
        request |= {"current_routes": plan["routes"]} if has_only_routes else {"current_plan": plan}
    if "current_plan" in patch:
        if (routes := request.pop("current_routes", None)) is not None:
            request["current_plan"] = {"routes": routes}
    elif "current_routes" in patch:
        request.pop("current_plan", None)
    for field in _PLANS:
        # Plans are not mixed: new routes come with their own shifts and checks, or with none.
        if isinstance(change := patch.get(field), dict) and "routes" in change:
            request.pop(field, None)


def _merged_by_id(items: list[Document], changes: Document) -> list[object]:
    by_id: Document = {id_key(item["id"]): item for item in items}
    for name, change in changes.items():
        if change is None:
            by_id.pop(id_key(name), None)
            continue
        item = by_id.get(id_key(name), {"id": name})
        if isinstance(change, dict) and isinstance(tasks := change.get("tasks"), dict):
            change = change | {"tasks": _merged_by_id(item.get("tasks", []), tasks)}
        by_id[id_key(name)] = patched(item, change)
    return list(by_id.values())


def _removed(changes: Document) -> set[str]:
    return {id_key(name) for name, change in changes.items() if change is None}


def _forget_maintenance(request: Document, field: str, gone: set[str]) -> None:
    """What names a check or a hangar that is `gone`. A booked visit stays, without that name."""
    aircraft = request["aircraft"] if isinstance(request["aircraft"], list) else []
    named = "check" if field == "checks" else "hangar"
    for visit in (visit for tail in aircraft for visit in tail.get("maintenance", ())):
        if id_key(visit.get(named) or "") in gone:
            del visit[named]
    if field == "checks":
        for tail in aircraft:
            if since := tail.get("since_check"):
                tail["since_check"] = {k: use for k, use in since.items() if id_key(k) not in gone}
        for owners, naming in (("checks", "includes"), ("hangars", "checks")):
            for owner in request.get(owners, ()):
                if names := owner.get(naming):
                    owner[naming] = [name for name in names if id_key(name) not in gone]


def _forget(request: Document, flights: set[str]) -> None:
    """Or the removal of one flight would need the whole plan sent again."""
    routes = list(request.get("current_routes") or ())
    for plan in filter(None, map(request.get, _PLANS)):
        routes += plan["routes"]
        if shifts := plan.get("shifts"):
            plan["shifts"] = {
                k: minutes for k, minutes in shifts.items() if id_key(k) not in flights
            }
        if cancelled := plan.get("cancelled"):
            plan["cancelled"] = [flight for flight in cancelled if id_key(flight) not in flights]
    for route in routes:
        route["flights"] = [flight for flight in route["flights"] if id_key(flight) not in flights]
    for part, field in _TRIPS:
        for each in (items := (request.get(part) or {}).get(field, [])):
            left = [flight for flight in each["flights"] if id_key(flight) not in flights]
            # A crew flies on, but passengers who lose one flight take none of the others.
            each["flights"] = left if part == "crews" or left == each["flights"] else []
        items[:] = [each for each in items if each["flights"]]
    for section in (request["delays"], request.get("evaluation") or {}):
        if samples := section.get("samples"):
            section["samples"] = {
                k: days for k, days in samples.items() if id_key(k) not in flights
            }


def without_delays(request: Mapping[str, Any]) -> Request:
    """They are most of a request, and slow to read."""
    return read_request({**request, "delays": {"samples": {}}, "evaluation": None})


def id_key(name: str) -> str:
    """As the request's reader takes an id. A stored request is as it was sent."""
    return unicodedata.normalize("NFC", name.strip())
