"""What a check process does with the first page's form."""

import json
from collections import Counter
from collections.abc import Iterator, Sequence
from urllib.parse import quote

import drar
from drar.formats import Mapping
from drar.patching.merge_patch import patched
from drar_app.checks import tasks
from drar_app.console import wording
from drar_app.console.answers import rendered
from drar_app.console.corrections import Correction, corrected, read_corrections
from drar_app.console.forms import RunSettings
from drar_app.console.tables import shown_tables
from drar_app.http.multipart import Part, read_parts
from drar_app.http.problems import ImportFailedError, refusal
from drar_app.imports.choices import ImportChoices
from drar_app.imports.tasks import read_choices, run_import
from drar_app.settings import Limits
from drar_documents.request import Request

_CORRECTIONS = "corrections"


def reading(content_type: str, body: bytes, limits: Limits) -> str:
    """The fragment that shows how the files were read, or how far."""
    parts = read_parts(content_type, body)
    choices, corrections = _choices(parts)
    try:
        imported, _ = run_import(choices, limits)
    except ImportFailedError as error:
        tables = shown_tables(error.readings, corrections, choices.mapping, has_failed=True)
        return rendered("reading.html", lines=wording.explained(error.problem), tables=tables)
    mapping = imported.mapping
    return rendered(
        "reading.html",
        lines=_refusal(imported.request, any(part.name == "best_effort" for part in parts)),
        tables=shown_tables(imported.readings, corrections, mapping, has_failed=False),
        warnings=imported.warnings,
        mapping_url=mapping != Mapping() and f"data:application/json,{quote(mapping.to_json())}",
        **_summary(imported.request),
    )


def checked_request(content_type: str, body: bytes, limits: Limits) -> tasks.CheckedRequest:
    parts = read_parts(content_type, body)
    settings = RunSettings.of_parts(parts)
    imported, request = run_import(_choices(parts)[0], limits)
    if imported.request.current_routes is None:
        # With no tails in the files there is no plan to swap from. The reading says so.
        settings.change_penalty = None
    patch = settings.patch() | ({"name": settings.name} if settings.name else {})
    return tasks.check(json.dumps(patched(request, patch)).encode(), limits)


def _choices(parts: Sequence[Part]) -> tuple[ImportChoices, list[Correction]]:
    corrections = read_corrections(b"".join(p.content for p in parts if p.name == _CORRECTIONS))
    choices = read_choices(import_parts(parts))
    choices.mapping = corrected(choices.mapping, corrections)
    return choices, corrections


def import_parts(parts: Sequence[Part]) -> Iterator[Part]:
    """As the API takes them. The form gives a list as lines."""
    for part in parts:
        if part.name in (*RunSettings.model_fields, _CORRECTIONS):
            continue
        if part.filename is not None:
            yield part
        else:
            yield from (part._replace(content=line) for line in part.content.splitlines())


def _refusal(request: Request, best_effort: bool) -> list[str]:
    """What starting the run would say, so that no reading looks ready and is then refused."""
    solver = request.solver.model_copy(update={"best_effort": best_effort})
    try:
        drar.check(request.model_copy(update={"solver": solver}))
    except drar.RequestError as error:
        return wording.explained(refusal(error).problem)
    return []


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
