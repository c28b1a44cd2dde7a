"""Warnings of choices that had no effect on any file, as a misspelt one has none."""

import difflib
from collections.abc import Container, Iterator
from itertools import chain

from drar.formats.options import ReadOptions
from drar.formats.tables.columns import header_key
from drar.formats.tables.fitting import choices_in, flagged_choices
from drar.formats.tables.opening import ReadLog
from drar_documents.errors import quoted


def idle_choices(options: ReadOptions, log: ReadLog, airports: Container[str]) -> Iterator[str]:
    readings = log.readings
    columns = [column for reading in readings for column in reading.columns]
    headers = {header_key(column.header): column.header for column in columns}
    made = {
        said
        for table in log.tables
        for index, (said, _) in table.choices.items()
        if (column := table.layout.columns[index]).field or column.ignored
    }
    partials = [layout for layout in options.mapping.tables if not layout.complete]
    for said, column in chain(*map(choices_in, partials), flagged_choices(options)):
        why = _missing(column.header or "", headers)
        if said not in made and (why or column.field):
            yield f"{said} has no effect: {why or f'that file has no need of its {column.field}'}"
    for role in sorted({one.role for one in options.mapping.tables} - {r.role for r in readings}):
        yield f"The mapping lays out the {role.replace('_', ' ')}, but no such file was given"
    sheets = {reading.sheet.strip().casefold() for reading in readings if reading.sheet}
    for sheet in options.sheets:
        if sheet.strip().casefold() not in sheets:
            yield f"--sheet {quoted(sheet)} has no effect: no sheet of that name was read"
    for code in options.zones:
        if code not in airports:
            yield f"--zone {quoted(code)} has no effect: no flight or slot has that airport"
    if options.statuses and not any(
        column.field in ("status", "aircraft_status") for column in columns
    ):
        yield "--status has no effect: no column is read as status. Say --column status=HEADER"


def _missing(header: str, headers: dict[str, str]) -> str:
    if header_key(header) in headers:
        return ""
    alike = difflib.get_close_matches(header_key(header), headers, n=1, cutoff=0.75)
    return "no file has that column" + (f". Is it {quoted(headers[alike[0]])}?" if alike else "")
