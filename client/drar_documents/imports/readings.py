"""How a file was read, for a person to check and correct."""

from typing import Literal

from pydantic import BaseModel

Role = Literal[
    "schedule",
    "history",
    "fleets",
    "maintenance",
    "turn_times",
    "checks",
    "duties",
    "itineraries",
    "curves",
    "hangars",
    "tasks",
    "end_positions",
]


class ColumnReading(BaseModel):
    """One column of a table, or one field of an SSIM record."""

    header: str
    """For a column with none, its position, as `(column 7)`."""
    position: int | None = None
    """Counted from 1. None for SSIM."""
    field: str | None
    """As `ReadOptions.columns` names it. None if the column is not used."""
    sample: str
    """One of its values, as written. Empty if it has none."""
    understood: str | None
    """What the sample was taken to mean, for people. None if it is not used, or can't be read."""


class FileReading(BaseModel):
    """One table: a file, a member of an archive or a sheet of a workbook."""

    name: str
    role: Role
    sheet: str | None = None
    header_row: int | None = None
    """Counted from 1. The last of `header_rows`. None for SSIM, and for a table with no header."""
    header_rows: list[int] | None = None
    """None for SSIM."""
    columns: list[ColumnReading]
    """All of them, in the file's order."""
    rows: int = 0
    """Those that are not blank, under the header: `records` and all of `set_aside`. In SSIM,
    the records of legs."""
    records: int = 0
    """The rows that were taken as flights, tails, checks, slots and so on."""
    set_aside: dict[str, int] = {}
    """How many of the other rows there are for each reason. Its wording may change."""
    warnings: list[str] = []
    """Those of the import's warnings that are about this table."""

    @property
    def unused(self) -> list[str]:
        return [column.header for column in self.columns if column.field is None]


def count_out(reading: FileReading, reason: str) -> None:
    reading.rows += 1
    reading.set_aside[reason] = reading.set_aside.get(reason, 0) + 1


def take_back(reading: FileReading, reason: str) -> None:
    """For a record that other rows or tables then show to be of no use."""
    reading.rows, reading.records = reading.rows - 1, reading.records - 1
    count_out(reading, reason)
