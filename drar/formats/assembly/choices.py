"""Warnings of choices that had no effect on any file, as a misspelt one has none."""

import difflib
from collections.abc import Container, Iterator, Sequence

from drar.errors import quoted
from drar.formats.options import ReadOptions
from drar.formats.readings import FileReading
from drar.formats.tables.columns import chosen_columns, header_key


def idle_choices(
    options: ReadOptions, readings: Sequence[FileReading], airports: Container[str]
) -> Iterator[str]:
    columns = [column for reading in readings for column in reading.columns]
    headers = {header_key(column.header): column.header for column in columns}
    read = {(column.field, header_key(column.header)) for column in columns}
    for field, header in chosen_columns(options).items():
        if (field, header_key(header)) not in read:
            why = _missing(header, headers) or f"that file's {field} is not needed"
            yield f"--column {quoted(f'{field}={header}')} has no effect: {why}"
    for header in options.ignored_columns:
        if why := _missing(header, headers):
            yield f"--ignore-column {quoted(header)} has no effect: {why}"
    sheets = {reading.sheet.strip().casefold() for reading in readings if reading.sheet}
    for sheet in options.sheets:
        if sheet.strip().casefold() not in sheets:
            yield f"--sheet {quoted(sheet)} has no effect: no sheet of that name was read"
    for code in options.zones:
        if code not in airports:
            yield f"--zone {quoted(code)} has no effect: no flight or slot has that airport"
    if options.statuses and not any(column.field == "status" for column in columns):
        yield "--status has no effect: no column is read as status. Say --column status=HEADER"


def _missing(header: str, headers: dict[str, str]) -> str:
    if header_key(header) in headers:
        return ""
    alike = difflib.get_close_matches(header_key(header), headers, n=1, cutoff=0.75)
    return "no file has that column" + (f". Is it {quoted(headers[alike[0]])}?" if alike else "")
