"""The one loop over a table's rows: each becomes a record, or is counted under a reason."""

from collections.abc import Callable, Container
from dataclasses import replace
from typing import TypeVar

from drar.formats.faults import CellError, Tally
from drar.formats.tables.row import Row
from drar.formats.tables.table import Table
from drar_documents.imports.files import FileError
from drar_documents.imports.readings import FileReading, Role, count_out

_Record = TypeVar("_Record")


class NoRecordError(Exception):
    """A sound row that is not for this request."""

    def __init__(self, reason: str, field: str = "", *, is_expected: bool = False) -> None:
        """What `is_expected`, as the user's own choice leaves it out, needs no warning."""
        super().__init__(reason)
        self.reason, self.field, self.is_expected = reason, field, is_expected


def _stop(row: Row, error: CellError) -> None:
    raise FileError(row.cell_message(error))


class Account:
    """Keeps the counts in a table's reading, and words its warnings."""

    def __init__(
        self,
        table: Table,
        reading: FileReading,
        noun: str,
        fate: str = "left out",
        role: Role = "history",
    ) -> None:
        """`role` is as for a `Tally`."""
        self._table, self._reading = table, reading
        self.dropped: list[tuple[Row, CellError]] = []
        """The optional cells that could not be read, in rows that became records."""
        self._one = f"{'an' if noun[0] in 'aeiou' else 'a'} {noun}"
        self._set_aside = Tally(reading.name, fate, role)
        self._kept = Tally(reading.name, "kept")

    def records(
        self,
        read: Callable[[Row], _Record],
        *,
        prepare: Callable[[Row], Row] = lambda row: row,
        optional: Container[str] = (),
        is_remark: Callable[[Row], bool] = Row.is_remark,
        on_fault: Callable[[Row, CellError], None] = _stop,
    ) -> list[_Record]:
        """`read` returns a row's record, or raises `NoRecordError` or `CellError`.

        A row with a fault in an `optional` field is read again without that cell.
        """
        records = []
        for row in map(prepare, self._table.rows(self._count)):
            try:
                if row.overruns:
                    raise CellError("more cells than the header has; quote those with a separator")
                records.append(self._record(row, read, optional))
            except NoRecordError as why:
                self._count(why.reason, "" if why.is_expected else row.place_and_cell(why.field))
            except CellError as error:
                if is_remark(row):
                    self._count(f"not {self._one}", row.place())
                else:
                    on_fault(row, error)
                    self._count(error.reason, row.place_and_cell(error.field))
        self._reading.rows += len(records)
        self._reading.records = len(records)
        return records

    def warnings(self) -> list[str]:
        return self._set_aside.warnings() + self._kept.warnings()

    def _record(
        self, row: Row, read: Callable[[Row], _Record], optional: Container[str]
    ) -> _Record:
        try:
            return read(row)
        except CellError as error:
            if not (error.field in optional and row.get(error.field)):
                raise
            record = self._record(
                replace(row, cells={**row.cells, error.field: ""}), read, optional
            )
            self.dropped.append((row, error))
            reason = f"the {error.field.replace('_', ' ')} is left out: {error.reason}"
            self._kept.add(reason, row.place_and_cell(error.field))
            return record

    def _count(self, reason: str, example: str = "") -> None:
        count_out(self._reading, reason)
        if example:
            self._set_aside.add(reason, example)
