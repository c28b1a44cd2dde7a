"""A revision's request: a merge patch, which may also name flights and aircraft by id."""

import unicodedata
from typing import Any

from drar_app.checks.merge_patch import patched

_Object = dict[str, Any]


def revised(request: _Object, routes: list[_Object], patch: object) -> object:
    """`routes` are the result of `request`, which is changed in place."""
    request["current_routes"] = routes
    if not isinstance(patch, dict):
        return patch
    lists = {}
    if isinstance(changes := patch.get("flights"), dict):
        lists["flights"] = _merged_by_id(request["flights"], changes)
        _forget(request, {_key(name) for name, change in changes.items() if change is None})
    if isinstance(changes := patch.get("aircraft"), dict):
        aircraft = request["aircraft"]
        if not isinstance(aircraft, list):
            # Aircraft that were only counted go by the names that the result gave them.
            aircraft = [{"id": route["aircraft"]} for route in routes]
        lists["aircraft"] = _merged_by_id(aircraft, changes)
    return patched(request, patch | lists)


def _merged_by_id(items: list[_Object], changes: _Object) -> list[object]:
    by_id: dict[str, object] = {_key(item["id"]): item for item in items}
    for name, change in changes.items():
        if change is None:
            by_id.pop(_key(name), None)
        else:
            by_id[_key(name)] = patched(by_id.get(_key(name), {"id": name}), change)
    return list(by_id.values())


def _forget(request: _Object, flights: set[str]) -> None:
    """Or the removal of one flight would need the whole plan sent again."""
    for route in request["current_routes"]:
        route["flights"] = [flight for flight in route["flights"] if flight not in flights]
    for section in (request["delays"], request.get("evaluation") or {}):
        if samples := section.get("samples"):
            section["samples"] = {k: days for k, days in samples.items() if _key(k) not in flights}


def _key(name: str) -> str:
    """As the request's reader takes an id. A stored request is as it was sent."""
    return unicodedata.normalize("NFC", name.strip())
