"""What a check process does with an upload."""

import json
from collections.abc import Iterable
from functools import cache
from typing import Any

from pydantic import ValidationError

from drar.formats import FileError, Imported, InputFile, import_request
from drar_app.checks.limits import Size, document_sizes, enforce, solver_sizes
from drar_app.http.multipart import Part, read_parts
from drar_app.http.problems import ImportFailedError
from drar_app.imports.choices import ImportChoices, form_schema
from drar_app.settings import Limits
from drar_documents.errors import Fault, InvalidRequestError, fault_at

_LONGEST_FILE_NAME = 120


def answer(content_type: str, body: bytes, limits: Limits) -> str:
    """It is JSON already, so that the API spends nothing on it."""
    imported, request = run_import(read_choices(read_parts(content_type, body)), limits)
    readings = [reading.model_dump(mode="json") for reading in imported.readings]
    mapping = json.loads(imported.mapping.to_json())
    return json.dumps(
        {
            "request": request,
            "readings": readings,
            "warnings": imported.warnings,
            "mapping": mapping,
        }
    )


def run_import(choices: ImportChoices, limits: Limits) -> tuple[Imported, dict[str, Any]]:
    """With the request as parsed JSON."""
    try:
        imported = import_request(**choices.arguments())
    except FileError as error:
        raise ImportFailedError(str(error), error.readings) from None
    except ValidationError as error:
        why = "; ".join(str(fault) for fault in faults_of(error)[:3])
        raise ImportFailedError(f"The files and choices make no valid request: {why}") from None
    text = imported.to_json().encode()
    enforce([Size("", len(text), "bytes as a request", "max_body_bytes")], limits)
    request = json.loads(text)
    enforce(document_sizes(request), limits)
    enforce(solver_sizes(imported.request), limits)
    return imported, request


def read_choices(parts: Iterable[Part]) -> ImportChoices:
    """A blank part is one that is left out, as a browser sends it."""
    given: dict[str, Any] = {}
    for part in parts:
        if not (value := _value(part)):
            continue
        if part.name in _lists():
            given.setdefault(part.name, []).append(value)
        elif given.setdefault(part.name, value) is not value:
            raise InvalidRequestError([fault_at("duplicate", "Give only one", part.name)])
    try:
        return ImportChoices.model_validate(given)
    except ValidationError as error:
        raise InvalidRequestError(faults_of(error)) from None


def faults_of(error: ValidationError) -> list[Fault]:
    return [fault_at(one["type"], one["msg"], *one["loc"]) for one in error.errors()]


@cache
def _lists() -> set[str]:
    return {name for name, about in form_schema()["properties"].items() if "items" in about}


def _value(part: Part) -> InputFile | str:
    if part.filename:
        name = "".join(filter(str.isprintable, part.filename))[-_LONGEST_FILE_NAME:]
        return InputFile(name or part.name, part.content)
    if part.filename is not None and part.content:
        return InputFile(part.name, part.content)
    return part.content.decode(errors="replace").strip()
