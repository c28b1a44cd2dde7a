"""Warnings of what a table holds that a reader of its cells' values would not see."""

from collections.abc import Iterator

from drar.formats.faults import caution
from drar.formats.tables.cells import NOT_FOUND
from drar.formats.tables.fields import plain_field
from drar.formats.tables.table import Table
from drar.formats.template.declaration import declarations
from drar.wording.phrases import counted, listed
from drar_documents.errors import quoted


def oddities(table: Table) -> Iterator[str]:
    layout, name = table.layout, table.text.name
    marks = (
        ("hidden", "hidden in the sheet", layout.hidden_rows is None),
        ("struck", "struck through", layout.struck_rows is None),
        ("partly struck", "with a cell struck through", layout.struck_rows != "read"),
    )
    for mark, words, is_open in marks:
        if is_open and (rows := table.marked_rows(mark)):
            flag = f"--{mark.split()[-1]}-rows"
            remedy = f"{flag} skip leaves them out, and " * (" " not in mark)
            what = f"{counted(len(rows), 'row')} {words} {'were' if rows[1:] else 'was'} read"
            warning = f"{name}: {what} ({listed(map(str, rows))}). {remedy}{flag} read accepts that"
            yield caution(warning, what, layout.role)
    for field, index in table.columns.items():
        cells = table.as_written(index)
        for error in sorted(NOT_FOUND & cells.keys()):
            what = f"{error} is read as blank in {counted(cells[error], 'row')}"
            warning = table.header.message(what, field)
            matters = plain_field(field) in declarations()[layout.role].safety
            sentence = f"column {quoted(table.name_of(index))}: {what}"
            yield caution(warning, sentence, layout.role) if matters else warning
