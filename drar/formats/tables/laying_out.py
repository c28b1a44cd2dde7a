"""Settles one table's layout: from a complete one or by guessing, with corrections over either."""

from collections import Counter
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, partial

from drar.formats.options import ReadOptions
from drar.formats.tables.columns import choose_columns, header_key, known_field, known_meanings
from drar.formats.tables.fields import plain_field
from drar.formats.tables.fitting import (
    check_statuses,
    choices_in,
    fitted,
    flagged_choices,
    places_of,
    status_key,
    status_values,
)
from drar.formats.tables.header_names import HeaderNames, Meaning
from drar.formats.tables.headers import Header, guessed_header, header_at
from drar.formats.tables.table import Choice, Table
from drar.formats.template.declaration import declarations
from drar.formats.text import Text
from drar_documents.errors import quoted
from drar_documents.imports.files import FileError
from drar_documents.imports.mapping import Column, Layout
from drar_documents.imports.readings import Role

_FLAGS = ("encoding", "date_order", "hidden_rows", "struck_rows")
_SETTINGS = (*_FLAGS, "header_rows", "times", "decimal_times")


@dataclass(frozen=True)
class TableKind:
    role: Role
    names: HeaderNames
    needed: Mapping[str, Collection[str]]
    """For each need, as a phrase for messages, the fields of which one will do."""
    topics: Callable[[Table], Mapping[str, Sequence[str]]] = lambda _: {}
    """Words in an unused header that suggest it matters, with the fields that would serve."""
    settle: Callable[[Table], None] = lambda _: None
    """Changes `columns`, where one header's meaning depends on the others."""
    phrases: Callable[[Sequence[str]], HeaderNames] | None = None
    """The meanings of those headers that no list of `names` could hold."""

    @cached_property
    def fields(self) -> set[str]:
        """A table with no `names` is read by the template or a mapping alone."""
        guessed = {plain_field(field) for known in self.names.values() for field, _, _ in known}
        return guessed | {field.name for field in declarations()[self.role].fields}


def check_choices(kind: TableKind, options: ReadOptions) -> None:
    """Raises `FileError` for a flag or a layout that could be right for no table."""
    for written in options.columns:
        known_field(written)
    for layout in (one for one in options.mapping.tables if one.role == kind.role):
        fields = Counter(
            known_field(c.field, "The mapping", kind.role) for c in layout.columns if c.field
        )
        for field, count in fields.items():
            if plain_field(field) not in kind.fields:
                raise FileError(f"The mapping: {quoted(field)} is not a field of the {kind.role}")
            if count > 1:
                raise FileError(f"The mapping: two columns of the {kind.role} are {quoted(field)}")


def laid_out(
    text: Text,
    kind: TableKind,
    saved: Layout | None,
    partials: Sequence[Layout],
    options: ReadOptions,
) -> Table:
    """Raises `FileError`, which is a `MisfitError` if the table is not as `saved` says."""
    layout = _settings(kind.role, [saved, *partials] if saved else partials, options)
    layout.complete = saved is not None
    text = text.decoded(layout.encoding)
    if text.encoding != layout.encoding:
        layout.encoding = None
    choices = _choices(kind, partials, options)
    header = _header(text, kind, layout, saved, choices)
    chosen = _chosen(choices, header, kind.role)
    # A column with no header may lie beyond the last that has one.
    places = [
        *chosen,
        *(c.position - 1 for c in (saved.columns if saved else ()) if c.position and not c.header),
    ]
    last = max((index for index in places if index < header.width), default=0)
    names = header.names + [""] * (last + 1 - len(header.names))
    chosen = {index: choice for index, choice in chosen.items() if index < len(names)}
    table = Table(text, header.separator, header.rows, names, layout)
    table.choices, table.aliases = chosen, header.aliases
    stated = {index: choice.column for index, choice in chosen.items()}
    guesses = list(_meanings(header, kind))
    table.candidates = {index for index, _ in guesses} | stated.keys()
    if saved:
        used = (column for column in saved.columns if column.field)
        table.candidates |= {n for one in used for n in places_of(one, header, "")}
        stated = _overlaid(fitted(saved, table, stated), stated)
    fields = {n: known_field(one.field, role=kind.role) for n, one in stated.items() if one.field}
    meanings = [(index, Meaning(field, -1, False)) for index, field in fields.items()]
    table.ignored = {index for index, column in stated.items() if column.ignored}
    if not saved:
        meanings += (one for one in guesses if one[0] not in {*fields, *table.ignored})
    clocks = {index: column.clock for index, column in stated.items() if column.clock}
    table.columns, table.doubts = choose_columns(names, meanings, table.values, clocks)
    layout.columns = [
        stated.get(index, Column(position=1)).model_copy(
            update={"header": name.strip(), "position": index + 1, "field": None}
        )
        for index, name in enumerate(names)
    ]
    spare = _spare_columns(table) if text.is_template and saved else {}
    table.columns = {field: n for field, n in table.columns.items() if field not in spare}
    kind.settle(table)
    for field, index in (spare | table.columns).items():
        layout.columns[index].field = field
    table.spell_out_units()
    if saved:
        check_statuses(table)
    given = {header_key(word): to for word, to in layout.statuses.items()}
    table.statuses = {word: to for word, to in layout.statuses.items() if to} | {
        text: meaning
        for text in status_values(table)
        if (meaning := given.get(header_key(text)) or given.get(header_key(status_key(text))))
    }
    return table


def _settings(role: Role, given: Sequence[Layout], options: ReadOptions) -> Layout:
    """All but the columns. The last word counts, and the flags have it."""
    said = [("times", options.times)]
    said += [(name, getattr(layout, name)) for layout in given for name in _SETTINGS]
    said += [(name, getattr(options, name)) for name in _FLAGS]
    settings = {name: value for name, value in said if value is not None}
    rows = options.header_rows.get(role, settings.pop("header_rows", None))
    statuses = {word: to for one in given for word, to in one.statuses.items()}
    return Layout.model_validate(
        settings | {"role": role, "header_rows": rows, "statuses": {**statuses, **options.statuses}}
    )


def _choices(kind: TableKind, partials: Sequence[Layout], options: ReadOptions) -> list[Choice]:
    # A flag is for all files of an import, and one header may mean two things in two of them.
    flagged = (
        choice
        for choice in flagged_choices(options, kind.role)
        if not choice.column.field or plain_field(choice.column.field) in kind.fields
    )
    return [*(choice for layout in partials for choice in choices_in(layout)), *flagged]


def _header(
    text: Text, kind: TableKind, layout: Layout, saved: Layout | None, choices: list[Choice]
) -> Header:
    def count(stated: list[Column], header: Header) -> int:
        found = {(n, one.field) for one in stated for n in places_of(one, header, "")}
        named = len({field for _, field in found})
        if saved:
            return named
        found |= {(index, meaning.field) for index, meaning in _meanings(header, kind)}
        return named + min(len({index for index, _ in found}), len({field for _, field in found}))

    stated = [*(saved.columns if saved else ()), *(choice.column for choice in choices)]
    score = partial(count, [one for one in stated if one.header and one.field])
    if layout.header_rows is None:
        return guessed_header(text, score, score if saved else partial(count, []))
    may_move = saved and saved.header_rows == layout.header_rows
    sought = len({one.field for one in stated if one.header and one.field}) if may_move else 0
    return header_at(text, layout.header_rows, score, sought)


def _meanings(header: Header, kind: TableKind) -> Iterator[tuple[int, Meaning]]:
    """Each column with each field that its header may mean, or else the lowest part of that."""
    if not header.rows:
        return
    aliases = header.aliases if len(header.rows) > 1 else []
    names = kind.names | kind.phrases([*header.names, *aliases]) if kind.phrases else kind.names
    for index, name in enumerate(header.names):
        known = known_meanings(name, names)
        if aliases and not known:
            # Whatever stands above it may change its sense, so any whole header is preferred.
            known = [m._replace(rank=m.rank + 10**4) for m in known_meanings(aliases[index], names)]
        yield from ((index, meaning) for meaning in known)


def _chosen(choices: list[Choice], header: Header, role: str) -> dict[int, Choice]:
    """By index. A later choice takes the field from an earlier one."""
    chosen: dict[int, Choice] = {}
    for choice in choices:
        places, field = places_of(choice.column, header, role), choice.column.field
        if field and places:
            chosen = {n: one for n, one in chosen.items() if one.column.field != field}
            # Two fields under one repeated header take its columns in turn.
            free = (n for n in places if n not in chosen or not chosen[n].column.field)
            places = [next(free, places[0])]
        for index in places:
            earlier = {index: chosen[index].column} if index in chosen else {}
            column = _overlaid(earlier, {index: choice.column})[index]
            chosen[index] = choice._replace(column=column)
    return chosen


def _overlaid(below: dict[int, Column], above: dict[int, Column]) -> dict[int, Column]:
    taken = {column.field for column in above.values()}
    columns = {
        index: one.model_copy(update={"field": None}) if one.field in taken else one
        for index, one in below.items()
    }
    for index, column in above.items():
        old = below.get(index)
        keeps_field = old and not column.ignored and column.field in (None, old.field)
        columns[index] = (
            old.model_copy(update=column.model_dump(exclude_defaults=True))
            if old and keeps_field
            else column
        )
    return columns


def _spare_columns(table: Table) -> dict[str, int]:
    """The template has a column for every field, and one that is left blank is as good as none."""
    blank = {field: index for field, index in table.columns.items() if not table.sample(index)}
    declared = declarations()[table.layout.role]
    needed = declared.needed + [
        other for field, other in declared.implied.items() if field in table.columns.keys() - blank
    ]
    has_rows = len(blank) < len(table.columns)
    return {field: index for field, index in blank.items() if has_rows and field not in needed}
