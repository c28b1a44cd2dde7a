"""The service's names and messages, in the words of the console's forms."""

import re
from typing import Any, get_args

from drar.formats.tables import header_names
from drar.formats.tables.fields import plain_field, subject_of
from drar.formats.tables.times import TIME_FIELDS
from drar.formats.template.declaration import declarations
from drar_app.console.corrections import Setting
from drar_app.console.forms import GoingOn, RunSettings, WhatIf
from drar_app.http.problems import Problem
from drar_app.imports.choices import form_schema, without_nulls
from drar_documents.imports.mapping import Unit
from drar_documents.imports.readings import Role
from drar_documents.job import Failure

IMPORT_CHOICES: dict[str, dict[str, Any]] = form_schema()["properties"]
CONTROLS = IMPORT_CHOICES | {
    name: about
    for form in (RunSettings, WhatIf, GoingOn)
    for name, about in without_nulls(form.model_json_schema())["properties"].items()
}
"""The JSON Schema of each of the forms' fields."""

STATUSES = {
    "queued": "Waiting",
    "running": "Searching",
    "succeeded": "Done",
    "failed": "No plan",
    "cancelled": "Cancelled",
}
_LABELS_BY_FLAG = {
    about["x-flag"]: about["title"] for about in IMPORT_CHOICES.values() if "x-flag" in about
}
_FLAG = re.compile(r"(?:([Ss]ay) )?(?<![\w'-])(--[a-z-]+)")
# The page has a control for each table and column, so neither needs naming.
_NAMING = re.compile(r", or give its place, as --column '[^']*'|(?<=--header-rows )\w+=")
_COLUMN = re.compile(r"(?:([Ss])ay |as in )?--column (?:(\w+)=HEADER|(['\"])([\w.]+)=(.*?)\3)")
_PLACE = re.compile(r"” for '[a-z_]*#(\d+)'")
_IGNORE = re.compile(r"(?:([Ss])ay )?--ignore-column\b( (['\"]).*?\3)?")
_HEADER_NAMES = {
    "schedule": header_names.LEG_NAMES,
    "history": header_names.LEG_NAMES,
    "checks": header_names.CHECK_NAMES,
    "fleets": header_names.FLEET_NAMES,
    "maintenance": header_names.SLOT_NAMES,
    "turn_times": header_names.TURN_NAMES,
}
_FIELD_LABELS = {
    "aircraft": "Tail",
    "arrival": "Scheduled arrival",
    "carrier": "Airline",
    "departure": "Scheduled departure",
    "id": "Flight id",
    "number": "Flight number",
}
_DURATIONS = ("block_minutes", "arrival_delay", "departure_delay", "turn_minutes", "duration")
_UNITS = {"": "Unit…"} | {unit: unit for unit in get_args(Unit)}
_CLOCKS = {"": "Clock…", "local": "local", "utc": "UTC"}
_MOST_LINES = 12


def plainly(message: str) -> str:
    """The import's messages name a choice by its flag, and a column's field as `--column` does."""

    def choose(found: re.Match[str], what: str) -> str:
        return f"{'Choose' if found[1] == 'S' else 'choose'} {what}"

    def column(found: re.Match[str]) -> str:
        field = found[2] or found[4]
        what = "its field" if field == "FIELD" else f"“{field_label(plain_field(field))}”"
        which = f" for {found[3]}{found[5]}{found[3]}" if found[5] else ""
        check = ", and name its check" if subject_of(field) == "CHECK" else ""
        return choose(found, f"{what}{which} under “Read as”{check}")

    def unused(found: re.Match[str]) -> str:
        return choose(found, f"“Not used” for{found[2]}" if found[2] else "“Not used”")

    def label(found: re.Match[str]) -> str:
        if found[2] not in _LABELS_BY_FLAG:
            return found[0]
        verb = {"Say": "Use ", "say": "use "}.get(found[1], "")
        return f"{verb}“{_LABELS_BY_FLAG[found[2]]}”"

    message = _COLUMN.sub(column, _NAMING.sub("", message))
    message = _PLACE.sub(r"” for column \1", _IGNORE.sub(unused, message))
    return _FLAG.sub(label, message)


def explained(problem: Problem | Failure) -> list[str]:
    """A pointer into a request that the planner never saw would not help, so it is left out."""
    lines = []
    for fault in problem.errors[:_MOST_LINES]:
        name = fault.pointer.removeprefix("/")
        is_choice = problem.code == "invalid_request"
        label = f"{CONTROLS[name]['title']}: " if is_choice and name in CONTROLS else ""
        lines += plainly(label + fault.message).splitlines()
    if (more := problem.error_count - _MOST_LINES) > 0:
        lines.append(f"… and {more:,} more")
    return lines or [problem.detail]


def field_label(field: str) -> str:
    if subject := subject_of(field):
        return f"{field_label(plain_field(field))} ({subject})"
    return _FIELD_LABELS.get(field) or field.replace("_", " ").capitalize()


def detail_of(field: str | None) -> tuple[Setting, dict[str, str]] | None:
    """What else can be said of a column that is read as this field, with any choices."""
    if plain_field(field or "") in header_names.COUNTER_FIELDS:
        return "check", {}
    if field in _DURATIONS:
        return "unit", _UNITS
    return ("clock", _CLOCKS) if field in TIME_FIELDS else None


def fields_of(role: Role) -> list[str]:
    """What a column of such a table can be read as."""
    if (names := _HEADER_NAMES.get(role)) is None:
        return sorted((field.name for field in declarations()[role].fields), key=field_label)
    fields = {meaning.field for meanings in names.values() for meaning in meanings}
    return sorted(fields.intersection(header_names.FIELDS), key=field_label)
