"""Adds to the OpenAPI document what FastAPI can't see, since the routes read their own bodies."""

import json
from functools import cache
from importlib.resources import files
from typing import Any

from fastapi import FastAPI
from pydantic.json_schema import models_json_schema

from drar.continuation import Continuation
from drar_app.histories.records import History
from drar_app.http.import_problem import ImportProblem
from drar_app.http.problems import Problem
from drar_documents.request import Request
from drar_documents.result import Question

_UNSEEN_MODELS = Request, Continuation, Question, History, Problem, ImportProblem
EXAMPLE_REQUEST = json.loads((files("drar_app.http") / "example_request.json").read_bytes())
REQUEST_CONTENT = {
    "application/json": {
        "schema": {"$ref": "#/components/schemas/Request"},
        "examples": {"small": {"summary": EXAMPLE_REQUEST["name"], "value": EXAMPLE_REQUEST}},
    }
}
TAKES_REQUEST = {"requestBody": {"required": True, "content": REQUEST_CONTENT}}
_PATCH = {
    "schema": {
        "type": "object",
        "description": "A JSON Merge Patch (RFC 7396) on a Request. An object in the place of "
        "`flights`, `aircraft`, an aircraft's `tasks`, `checks`, `hangars`, `crews.duties` or "
        "`passengers.itineraries` patches their items by id.",
    },
    "examples": {
        "turns": {"summary": "Longer turns", "value": {"min_turn_minutes": 45}},
        "pin": {"summary": "A pin", "value": {"flights": {"102": {"allowed_aircraft": ["A"]}}}},
    },
}
TAKES_PATCH = {
    "requestBody": {
        "required": True,
        "content": {"application/merge-patch+json": _PATCH, "application/json": _PATCH},
    }
}
_FIRST_DEPARTURE = min(flight["departure"] for flight in EXAMPLE_REQUEST["flights"])
_CONTINUATION = {
    "schema": {"$ref": "#/components/schemas/Continuation"},
    "examples": {"rest": {"summary": "With no new days", "value": {"from": _FIRST_DEPARTURE}}},
}
TAKES_CONTINUATION = {
    "requestBody": {"required": True, "content": {"application/json": _CONTINUATION}}
}
_QUESTION = {
    "schema": {"$ref": "#/components/schemas/Question"},
    "examples": {"why": {"summary": "Why not A?", "value": {"flight": "102", "aircraft": "A"}}},
}
TAKES_QUESTION = {"requestBody": {"required": True, "content": {"application/json": _QUESTION}}}
_PAST_FLIGHT = {
    "origin": "ORD",
    "destination": "DEN",
    "scheduled_departure": "2026-03-10T07:00:00-05:00",
    "scheduled_arrival": "2026-03-10T08:40:00-06:00",
    "actual_arrival": "2026-03-10T09:25:00-06:00",
}
_HISTORY = {
    "schema": {"$ref": "#/components/schemas/History"},
    "examples": {"one": {"summary": "One synthetic leg", "value": {"history": [_PAST_FLIGHT]}}},
}
TAKES_HISTORY = {"requestBody": {"required": True, "content": {"application/json": _HISTORY}}}
XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_CONTENT_ENCODING = {
    "name": "Content-Encoding",
    "in": "header",
    "description": "A gzipped body is recognised without it too.",
    "schema": {"type": "string", "pattern": "^(gzip|x-gzip|identity)?$", "examples": ["gzip"]},
}
_OWN_REQUEST_ID = {
    "name": "X-Request-ID",
    "in": "header",
    "description": "Your own name for this exchange. Unless it has 1 to 128 letters, digits and "
    "`_.:-`, the service makes one.",
    "schema": {"type": "string"},
}


def header(description: str, required: bool = True) -> dict[str, Any]:
    """Of a response."""
    return {"description": description, "required": required, "schema": {"type": "string"}}


def located(description: str) -> dict[str, Any]:
    """A response with the path of what was made."""
    return {"headers": {"Location": header(description)}}


def as_file(media_type: str) -> dict[str, Any]:
    """What a `file_response` of that type looks like."""
    schema = {"type": "string"} | ({} if media_type.startswith("text/") else {"format": "binary"})
    return {"content": {media_type: {"schema": schema}}, "headers": FILE_HEADERS}


FILE_HEADERS = {
    "Content-Disposition": header("The file's name."),
    "X-Content-Type-Options": header("`nosniff`"),
}
_USUAL_HEADERS = {
    "X-Request-ID": header("Names this exchange in the service's log."),
    "Cache-Control": header("`no-store`"),
}


def complete_openapi(api: FastAPI) -> None:
    generate = api.openapi
    api.openapi = cache(lambda: _completed(generate()))  # type: ignore[method-assign]


def _completed(document: dict[str, Any]) -> dict[str, Any]:
    _, added = models_json_schema(
        [(model, "validation") for model in _UNSEEN_MODELS],
        ref_template="#/components/schemas/{model}",
    )
    document["components"]["schemas"].update(added["$defs"])
    for path in document["paths"].values():
        for operation in path.values():
            packing = [_CONTENT_ENCODING] if "requestBody" in operation else []
            operation["parameters"] = [*operation.get("parameters", []), *packing, _OWN_REQUEST_ID]
            for response in operation["responses"].values():
                response["headers"] = response.get("headers", {}) | _USUAL_HEADERS
    return document
