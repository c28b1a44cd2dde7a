"""Tables that are never guessed at: a header is a field's own name, or the user says which."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from functools import cache
from typing import Generic, TypeVar

from drar.formats.faults import CellError, stop_for_bad_rows
from drar.formats.options import ReadOptions
from drar.formats.tables.account import Account, NoRecordError
from drar.formats.tables.columns import FIELD_ALIASES, header_key
from drar.formats.tables.header_names import Meaning
from drar.formats.tables.opening import ReadLog, TableKind, open_tables
from drar.formats.tables.row import Row
from drar.formats.tables.table import Table
from drar.formats.template.declaration import declarations
from drar.formats.text import Source, read_texts
from drar_documents.imports.readings import FileReading, Role

_Record = TypeVar("_Record")


@dataclass
class Records(Generic[_Record]):
    """What the rows of a table give, each under a key that no other has."""

    noun: str
    most: int
    _by_key: dict[Hashable, tuple[_Record, Row, FileReading]] = field(default_factory=dict)

    def add(
        self, key: Hashable, record: _Record, row: Row, reading: FileReading, column: str
    ) -> None:
        """Raises `NoRecordError` or `CellError`, which points at the key's `column`."""
        if earlier := self._by_key.get(key):
            if earlier[0] == record:
                raise NoRecordError(f"the {self.noun} is listed again", column)
            said = f"row {earlier[1].number} gives other values for this {self.noun}"
            raise CellError(f"{said}. Keep one", column)
        if len(self._by_key) == self.most:
            raise CellError(f"one {self.noun} too many, as {self.most:,} are the most", column)
        self._by_key[key] = record, row, reading

    def entries(self) -> list[tuple[_Record, Row, FileReading]]:
        return list(self._by_key.values())

    def values(self) -> list[_Record]:
        return [record for record, _, _ in self._by_key.values()]


@dataclass(frozen=True)
class RecordReader:
    """For tables in which each row stands alone, so that a faulty one can be skipped."""

    options: ReadOptions
    log: ReadLog
    skip_bad_rows: bool

    def read(
        self,
        role: Role,
        noun: str,
        source: Source,
        reader_of: Callable[[Table, FileReading], Callable[[Row], None]],
    ) -> None:
        """`reader_of` gives each table's reader of one row. Raises `FileError`."""
        faults: list[str] = []
        tables = open_declared(role, source, self.options, self.log)
        for table, reading in tables:
            account = Account(table, reading, noun, role=role)
            account.records(
                reader_of(table, reading),
                on_fault=lambda row, error: faults.append(row.cell_message(error)),
            )
            self.log.warnings.extend(account.warnings())
        if not self.skip_bad_rows:
            stop_for_bad_rows(faults)
        if not any(reading.records for _, reading in tables):
            self.log.warnings.append(f"{source}: no {noun} applies to this schedule")


def open_declared(
    role: Role, source: Source, options: ReadOptions, log: ReadLog
) -> list[tuple[Table, FileReading]]:
    """Raises `FileError`."""
    return open_tables(read_texts(source, options), _kind(role), options, log)


@cache
def _kind(role: Role) -> TableKind:
    declared = declarations()[role]
    names = {header_key(one.name): [Meaning(one.name, 0, False)] for one in declared.fields}
    for alias, name in FIELD_ALIASES.items():
        if header_key(name) in names:
            names.setdefault(alias, [Meaning(name, 1, False)])
    return TableKind(role, names, {name: {name} for name in declared.needed})
