"""Finds in a table the columns that a layout or a flag speaks of."""

import re
from collections import defaultdict
from collections.abc import Iterator

from drar.formats.faults import caution
from drar.formats.options import ReadOptions
from drar.formats.tables.columns import header_key, known_field, known_meanings
from drar.formats.tables.contents import fits
from drar.formats.tables.header_names import HeaderNames
from drar.formats.tables.headers import Header
from drar.formats.tables.overlooked import advice
from drar.formats.tables.table import Choice, Table
from drar.formats.values.statuses import split_status
from drar.wording.phrases import listed
from drar_documents.errors import quoted
from drar_documents.imports.files import FileError
from drar_documents.imports.mapping import Column, Layout
from drar_documents.imports.readings import Role

_PLACE = re.compile(r"([a-z_]*)#([1-9]\d{0,4})|\(column ([1-9]\d{0,4})\)")


class MisfitError(FileError):
    """A table is not as its complete layout says."""

    def __init__(self, table: Table, changes: list[str], remedy: str) -> None:
        known = "template" if table.text.is_template else "mapping"
        super().__init__(
            f"{table.text.name}: no longer fits the {known}: {'; '.join(changes[:10])}. {remedy}"
        )
        self.table, self.count = table, len(changes)


def choices_in(layout: Layout) -> Iterator[Choice]:
    for column in layout.columns:
        name = quoted(column.header) if column.header else f"#{column.position}"
        is_unused = not (column.field or column.unit or column.clock)
        field = column.field and known_field(column.field, "The mapping", layout.role)
        yield Choice(
            f"The mapping's column {name} of the {layout.role}",
            column.model_copy(update={"field": field, "ignored": column.ignored or is_unused}),
        )


def flagged_choices(options: ReadOptions, role: Role | None = None) -> Iterator[Choice]:
    for header in options.ignored_columns:
        yield Choice(
            f"--ignore-column {quoted(header)}", Column(header=header or " ", ignored=True)
        )
    for written, header in options.columns.items():
        said = f"--column {quoted(f'{known_field(written)}={header}')}"
        yield Choice(said, Column(header=header or " ", field=known_field(written, role=role)))


def places_of(column: Column, header: Header, role: str) -> list[int]:
    """The indexes of the columns that it may be."""
    position, name = column.position, (column.header or "").strip()
    if name:
        for names in (header.names, header.aliases):
            if found := [n for n, one in enumerate(names) if _key(one) == _key(name)]:
                return [position - 1] if position and position - 1 in found else found
        place = _PLACE.fullmatch(name)
        is_own = place and (place[3] or (place[1] or "schedule") == role)
        position = int(place[2] or place[3]) if place and is_own else None
    return [position - 1] if position else []


def fitted(saved: Layout, table: Table, corrected: dict[int, Column]) -> dict[int, Column]:
    """A complete layout's columns by index. Raises `MisfitError`."""
    listed_as, found_as = defaultdict[str, list[Column]](list), defaultdict[str, list[int]](list)
    placed: dict[int, Column] = {}
    for column in sorted(saved.columns, key=lambda one: one.position or 0):
        if column.header is None and column.position and column.position <= len(table.headers):
            placed[column.position - 1] = column
        else:
            listed_as[_key(column.header or "")].append(column)
    for index, name in enumerate(table.headers):
        if index not in placed and (name.strip() or table.sample(index)):
            found_as[_key(name)].append(index)
    changes, given = [], {column.field for column in corrected.values()}
    for key, columns in listed_as.items():
        indexes = found_as[key]
        if len(indexes) == len(columns):
            placed |= zip(indexes, columns, strict=True)
        elif not key and set(indexes) <= (at := {(c.position or 0) - 1: c for c in columns}).keys():
            # A column with no header can't be seen in a week when it has no values.
            placed |= {n: c for n, c in at.items() if table.headers[n : n + 1] == [""]}
        elif indexes and any(column.field not in {None, *given} for column in columns):
            name = quoted(columns[0].header or "") if key else "no header"
            changes.append(f"columns with {name}: {len(columns)} before, {len(indexes)} now")
            placed |= dict.fromkeys(indexes, columns[0].model_copy(update={"field": None}))
            given |= {column.field for column in columns}
        else:
            placed |= dict.fromkeys(indexes, columns[0].model_copy(update={"field": None}))
    given |= {column.field for column in placed.values()}
    changes += [
        f"column {quoted(c.header) if c.header else f'#{c.position}'}, the {c.field}, is gone"
        for c in saved.columns
        if c.field and c.field not in given and not table.text.is_template
    ]
    changes += [
        f"column #{index + 1}, {quoted(name.strip() or table.sample(index))}, is new"
        for index, name in enumerate(table.headers)
        if index not in placed and index not in corrected and table.sample(index)
    ]
    # With no header to go by, only its values can show that a column has moved.
    changes += [
        f"column #{index + 1} holds {quoted(table.sample(index))}, which is no {column.field}"
        for index, column in placed.items()
        if column.field and not (column.header or index in corrected)
        if not fits(column.field, table.values(index))
    ]
    if changes:
        table.layout.columns = [Column(position=n + 1) for n in range(len(table.headers))]
        table.columns = {column.field: n for n, column in placed.items() if column.field}
        remedy = "Undo that, or say --column FIELD=HEADER or --ignore-column"
        raise MisfitError(table, changes, remedy)
    return placed


def header_warnings(table: Table, names: HeaderNames) -> Iterator[str]:
    """Where the headers left a guess: between two alike, or whether they are headers at all."""
    if table.layout.complete or not table.header_rows:
        return
    placed = {
        index
        for index, (_, column) in table.choices.items()
        if column.position or _PLACE.fullmatch(column.header or "")
    }
    if table.layout.header_rows is None and placed >= set(table.columns.values()):
        role = table.layout.role
        yield table.header.message(f"is taken for a header. If not, say --header-rows {role}=none")
    keys, wholes = list(map(_key, table.aliases)), list(map(_key, table.headers))
    for field, index in table.columns.items():
        # Whole headers that differ tell two columns apart only if the one that is read was known.
        is_known = index in table.choices or known_meanings(table.headers[index], names)
        is_told = is_known and wholes.count(wholes[index]) == 1
        for twin in () if index in placed or is_told else table.unread():
            if keys[twin : twin + 1] == [keys[index]] and table.values(twin) != table.values(index):
                what = f"columns #{index + 1} and #{twin + 1} have this header"
                warning = f"{what}. To read #{twin + 1} instead, say {advice(table, field, twin)}"
                sentence = f"two columns could be the {field}, and one was read"
                yield caution(table.header.message(warning, field), sentence, table.layout.role)


def status_key(text: str) -> str:
    """`Landed 08:01` and `LANDED 09:41` are one status."""
    words = re.sub(r"\d+[:.]\d+|(?<=DIVERTED) .*", "", split_status(text)[0].upper())
    return " ".join(words.split()) or text


def status_values(table: Table) -> list[str]:
    return [*table.values_of("status"), *table.values_of("aircraft_status")]


def check_statuses(table: Table) -> None:
    known = set(map(header_key, table.layout.statuses))
    words = dict.fromkeys(map(status_key, status_values(table)))
    if new := [word for word in words if header_key(word) not in known]:
        remedy = f"Say what it means, as in --status {quoted(f'{new[0]}=cancelled')}"
        raise MisfitError(table, [f"the status {listed(map(quoted, new))} is new"], remedy)


def _key(header: str) -> str:
    # A header such as "#" or "%" has no letters, and yet is not blank.
    name = header.strip()
    return name if _PLACE.fullmatch(name) else header_key(name) or name
