"""One row of a table: its cells by field, and how messages point at them."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TypeVar

from drar.formats.faults import CellError
from drar.formats.tables.cells import Spoilt
from drar_documents.errors import quoted
from drar_documents.imports.files import FileError

_Value = TypeVar("_Value")
_TOTAL = re.compile(r"(grand |sub-?)?totals?\b", re.IGNORECASE)


@dataclass(slots=True)
class Row:
    source: str
    number: int
    """The line of the file on which it starts."""
    headers: Mapping[str, str]
    cells: Mapping[str, str]
    """Like `headers`, by field. A field is absent if the table has no column for it."""
    overruns: bool = False
    """Whether it has more cells than the header."""

    def get(self, field: str) -> str:
        return self.cells.get(field, "")

    def read(self, field: str, parse: Callable[[str], _Value]) -> _Value:
        """The cell's value. Raises a `CellError` that names the field."""
        if type(cell := self.cells.get(field, "")) is Spoilt:
            raise CellError(cell.reason, field)
        try:
            return parse(cell)
        except CellError as error:
            raise CellError(error.reason, field) from None

    def require(self, field: str, parse: Callable[[str], _Value]) -> _Value:
        """Like `read`, but a blank is a fault."""
        if not self.cells.get(field):
            raise CellError(f"no {field.replace('_', ' ')}", field)
        return self.read(field, parse)

    def filled(self) -> list[str]:
        return [cell for cell in self.cells.values() if cell]

    def is_total(self) -> bool:
        return any(map(_TOTAL.match, self.cells.values()))

    def is_remark(self) -> bool:
        """Whether it is a total, a note or a dividing line. Asked only of unreadable rows."""
        filled = self.filled()
        is_prose = len(filled) == 1 and len(filled[0].split()) > 2
        is_divider = len(filled) == 1 and not any(map(str.isalnum, filled[0]))
        return is_prose or is_divider or self.is_total()

    def place(self, field: str = "") -> str:
        column = f", column {quoted(self.headers[field])}" if field in self.headers else ""
        return f"row {self.number}{column}"

    def place_and_cell(self, field: str) -> str:
        cell = self.get(field)
        return self.place(field) + (f", {quoted(cell)}" if cell else "")

    def message(self, reason: str, field: str = "") -> str:
        return f"{self.source}, {self.place(field)}: {reason}"

    def cell_message(self, error: CellError) -> str:
        return f"{self.source}, {self.place_and_cell(error.field)}: {error.reason}"

    def fault(self, reason: str, field: str = "") -> FileError:
        return FileError(self.message(reason, field))
