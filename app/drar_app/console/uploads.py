"""What a check process does with the first page's form."""

import json
from collections import Counter
from collections.abc import Iterator, Sequence

from drar.formats import FileReading
from drar.request import Request
from drar_app.checks import tasks
from drar_app.checks.merge_patch import patched
from drar_app.console import wording
from drar_app.console.answers import rendered
from drar_app.console.forms import RunSettings
from drar_app.http.multipart import Part, read_parts
from drar_app.http.problems import ImportFailedError
from drar_app.imports.choices import named_values
from drar_app.imports.tasks import read_choices, run_import
from drar_app.settings import Limits


def reading(content_type: str, body: bytes, limits: Limits) -> str:
    """The fragment that shows how the files were read, or how far."""
    choices = read_choices(_import_parts(read_parts(content_type, body)))
    corrections = dict.fromkeys(choices.ignored_columns, "") | {
        header: field for field, header in named_values(choices.columns).items()
    }
    try:
        imported, _ = run_import(choices, limits)
    except ImportFailedError as error:
        shown = {column.header for table in error.readings for column in table.columns}
        return rendered(
            "reading.html",
            lines=wording.explained(error.problem),
            tables=_by_layout(error.readings),
            corrections=corrections,
            # The import stopped before their tables, and they must not be lost meanwhile.
            unseen={header: to for header, to in corrections.items() if header not in shown},
        )
    return rendered(
        "reading.html",
        lines=[],
        tables=_by_layout(imported.readings),
        corrections=corrections,
        unseen={},
        warnings=imported.warnings,
        **_summary(imported.request),
    )


def checked_request(content_type: str, body: bytes, limits: Limits) -> tasks.CheckedRequest:
    parts = read_parts(content_type, body)
    settings = RunSettings.read(
        (part.name, part.content.decode(errors="replace"))
        for part in parts
        if part.name in RunSettings.model_fields
    )
    imported, request = run_import(read_choices(_import_parts(parts)), limits)
    if imported.request.current_routes is None:
        # With no tails in the files there is no plan to swap from. The reading says so.
        settings.change_penalty = None
    patch = settings.patch() | ({"name": settings.name} if settings.name else {})
    return tasks.check(json.dumps(patched(request, patch)).encode(), limits)


def _import_parts(parts: Sequence[Part]) -> Iterator[Part]:
    """As the API takes them. The form gives a list as lines, and an unused column as =HEADER."""
    for part in parts:
        if part.name in RunSettings.model_fields:
            continue
        if part.filename is not None:
            yield part
        elif part.name == "columns" and part.content.startswith(b"="):
            yield Part("ignored_columns", None, part.content[1:])
        else:
            yield from (part._replace(content=line) for line in part.content.splitlines())


def _by_layout(readings: Sequence[FileReading]) -> list[list[FileReading]]:
    """Tables with the same columns, such as months of history, are shown once."""
    groups: dict[object, list[FileReading]] = {}
    for table in readings:
        layout = tuple((column.header, column.field) for column in table.columns)
        groups.setdefault(layout, []).append(table)
    return list(groups.values())


def _summary(request: Request) -> dict[str, object]:
    days = [flight.departure.date() for flight in request.flights]
    aircraft = request.aircraft
    return {
        "flights": len(request.flights),
        "aircraft": aircraft if isinstance(aircraft, int) else len(aircraft),
        "first_day": min(days),
        "last_day": max(days),
        "fleets": Counter(flight.fleet for flight in request.flights if flight.fleet).most_common(),
        "past_flights": len(request.delays.history or ()),
        "min_turn": request.min_turn_minutes,
        "has_plan": request.current_routes is not None,
    }
