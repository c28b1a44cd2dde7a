"""A continuation's patch as a revision's. Its lists add to the request's, and replace none."""

from drar.patching.revising import BY_ID, Document, id_key
from drar_documents.errors import InvalidRequestError, fault_at, quoted

_LINKS = (
    ("connections", "required"),
    ("connections", "forbidden"),
    ("connections", "preferred"),
    ("retiming", "keep_connections"),
)


def as_revision(patch: Document, request: Document) -> Document:
    """`request` is as its model writes it. What has the wrong type is left for the reader."""
    patch = dict(patch)
    for field in patch.keys() & {"flights", "airports"}:
        patch[field] = _by_id(patch[field], field)
    if "aircraft" in patch:
        patch["aircraft"] = _aircraft(patch["aircraft"], request)
    for part, field in BY_ID:
        if isinstance(own := patch.get(part), dict) and field in own:
            patch[part] = own | {field: _by_id(own[field], part, field)}
    for part, field in _LINKS:
        if isinstance(own := patch.get(part), dict) and isinstance(own.get(field), list):
            patch[part] = own | {field: request.get(part, {}).get(field, []) + own[field]}
    return patch


def _aircraft(given: object, request: Document) -> Document:
    if not isinstance(changes := _by_id(given, "aircraft"), dict):
        message = "Give aircraft as a list, or by id. Those of the parent are carried on"
        raise InvalidRequestError([fault_at("wrong_type", message, "patch", "aircraft")])
    booked = {tail["id"]: tail.get("maintenance", []) for tail in request["aircraft"]}
    tails = {}
    for number, (name, change) in enumerate(changes.items()):
        if isinstance(change, dict):
            change, place = dict(change), number if isinstance(given, list) else name
            if "tasks" in change:
                change["tasks"] = _by_id(change["tasks"], "aircraft", place, "tasks")
            if isinstance(visits := change.get("maintenance"), list):
                change["maintenance"] = booked.get(id_key(name), []) + visits
        tails[id_key(name)] = change
    return tails


def _by_id(items: object, *path: str | int) -> object:
    if not isinstance(items, list):
        return items
    by_id: Document = {}
    for number, item in enumerate(items):
        if not (isinstance(item, dict) and isinstance(item.get("id"), str)):
            fault = fault_at("missing", "Give an object with an id", "patch", *path, number, "id")
            raise InvalidRequestError([fault])
        if (name := id_key(item["id"])) in by_id:
            message = f"{quoted(name)} is given twice"
            fault = fault_at("duplicate_id", message, "patch", *path, number, "id")
            raise InvalidRequestError([fault])
        by_id[name] = item
    return by_id
