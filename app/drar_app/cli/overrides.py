"""`--set`: a request's settings, changed without editing its file."""

import json
from collections.abc import Mapping
from contextlib import suppress

import typer

import drar

_SECTIONS = ("model", "solver", "evaluation")


def with_overrides(data: bytes, overrides: Mapping[str, str]) -> bytes:
    """Whoever reads the new request checks the names and values."""
    if not overrides:
        return data
    document = drar.read_request(data).model_dump(mode="json", exclude_unset=True)
    for name, text in overrides.items():
        section, _, field = name.partition(".")
        if section not in _SECTIONS or not field:
            message = f"{name!r} is not a setting such as model.radius or solver.gap."
            raise typer.BadParameter(message, param_hint="--set")
        document[section] = (document.get(section) or {}) | {field: _value(text)}
    return json.dumps(document).encode()


def _value(text: str) -> object:
    with suppress(ValueError):
        return float(text)
    return text
