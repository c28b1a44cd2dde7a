"""Capabilities in a row: a list in one column, or a column of yes and no for each."""

from collections.abc import Iterator, Sequence

from drar.formats.tables.fields import plain_field, subject_of
from drar.formats.tables.row import Row
from drar.formats.tables.table import Table
from drar.formats.values.capabilities import parse_capabilities, parse_mark

_FIELDS = ("capabilities", "capable", "requires", "required")


def capability_fields(table: Table) -> list[str]:
    return [field for field in table.columns if plain_field(field) in _FIELDS]


def capabilities_in(row: Row, fields: Sequence[str]) -> Iterator[str]:
    for field in fields:
        if not (subject := subject_of(field)):
            yield from row.read(field, parse_capabilities)
        elif row.read(field, parse_mark):
            yield from parse_capabilities(subject)
