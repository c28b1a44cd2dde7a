"""Warnings of columns that are not what their headers say, or are unused and may matter."""

import re
from collections.abc import Mapping, Sequence

from drar.formats.faults import caution
from drar.formats.tables.columns import header_key, is_bts, time_mode_of
from drar.formats.tables.fields import plain_field
from drar.formats.tables.header_names import COUNTER_FIELDS, HeaderNames
from drar.formats.tables.table import Table
from drar.formats.values import codes
from drar.formats.values.statuses import outcome_of
from drar.places.airports import find_airport
from drar_documents.errors import quoted

_WORDS = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+")
_HARMLESS = re.compile(
    r"\b(name|remarks?|notes?|comments?|descr\w*|seats?|pax|config\w*|msn|serial|mtow|engines?|age"
    r"|built|deliver\w*|manufactur\w*|owner|lessor|operator|airline|carrier|livery|cost|price|fuel"
    r"|man ?hours|ref\w*|order|id|no|number|unnamed|index|gate|stand|terminal|created|crew"
    r"|board\w*|check ?in|(flight|air|taxi|flying) time|city|country|currency|by|tsn|csn"
    r"|take ?off|airborne|touch ?down|atot|aldt|^(off|on|landing)$)\b"
)
_GRAVE = re.compile(
    r"\b(AOG|GROUNDED|RETIRED|UNSERVICEABLE|OUT OF SERVICE|MEL|INOP|DIV|DIVERTED|CANCELL?ED"
    r"|STOR(ED|AGE)|NO[NT]?[ -](ETOPS|RVSM|AVAILABLE))\b",
    re.I,
)
_CLOCK = re.compile(r"(.*\D)?\d\d?:\d\d(\D.*)?")
_TELLING = (
    _CLOCK.fullmatch,
    find_airport,
    outcome_of,
    codes.REGISTRATION.fullmatch,
    codes.AIRCRAFT_TYPE.fullmatch,
)
# Where two columns differ on one of these, the choice between them is a guess.
_CONTESTED = {
    *("actual_departure", "actual_arrival", "estimated_departure", "estimated_arrival", "status"),
    *("aircraft", "turn_minutes", "requires", "diverted_to", "cancelled"),
    *COUNTER_FIELDS,
}


def column_warnings(
    table: Table, names: HeaderNames, topics: Mapping[str, Sequence[str]]
) -> list[str]:
    """`topics` are patterns for a word of a header, each with the fields that would serve."""
    unread, notes = table.unread(), {}
    for index in () if is_bts(table.headers) else unread:
        if why := _why_it_matters(table, index, names, topics):
            notes[index] = f"is not read{why}"
    for index, doubt in table.doubts.items():
        if index in unread:
            notes[index] = f"{doubt}, so it is not read"
        elif index in table.columns.values():
            notes[index] = (
                f"{doubt}. If it is something else, say --column FIELD=HEADER or --ignore-column"
            )
    said = (f"column {quoted(table.name_of(n))} {note}" for n, note in sorted(notes.items()))
    return [caution(table.header.message(one), one, table.layout.role) for one in said]


def field_suggested(table: Table, index: int, topics: Mapping[str, Sequence[str]]) -> str | None:
    """The field that a header's words point to, if the table lacks it. Empty if none would do."""
    for pattern, fields in topics.items():
        if re.search(rf"\b(?:{pattern})\b", _words(table, index)):
            return None if table.columns.keys() & fields else next(iter(fields), "")
    return None


def advice(table: Table, field: str, index: int) -> str:
    return f"--column {quoted(f'{field}={table.choice_of(index)}')}"


def _why_it_matters(
    table: Table, index: int, names: HeaderNames, topics: Mapping[str, Sequence[str]]
) -> str:
    """The end of a sentence, or nothing."""
    header, values = table.headers[index], table.values(index)
    meanings = [one.field for one in names.get(header_key(header), ()) if not one.is_guess]
    for field in meanings:
        # A twin under the same header has a warning of its own.
        is_twin = header_key(table.header.get(field)) == header_key(header)
        if field in table.columns and (is_twin or table.values_of(field) == values):
            return ""
        if field in table.columns and plain_field(field) in _CONTESTED:
            other = quoted(table.header.get(field))
            return f", as {other} is the {field}. If this is, say {advice(table, field, index)}"
    if suggested := field_suggested(table, index, topics):
        return f". If it holds the {suggested}, say {advice(table, suggested, index)}"
    remedy = "Say --column FIELD=HEADER, or else --ignore-column"
    for text in values:
        if _GRAVE.search(text) and not (table.has_any(["status"]) and outcome_of(text)):
            return f", though it says {quoted(text)}. {remedy}"
    matters = suggested is not None
    if not (matters or _HARMLESS.search(_words(table, index))):
        # A schedule has many idle columns. The other tables are all about limits and places.
        is_new = not (header_key(header) in names or time_mode_of(header))
        holds = (all(map(test, values)) for test in _TELLING)
        matters = table.layout.role not in ("schedule", "history") or (is_new and any(holds))
    return f", and may hold a limit, a status, a time or a place. {remedy}" if matters else ""


def _words(table: Table, index: int) -> str:
    return " ".join(_WORDS.findall(table.headers[index])).lower()
