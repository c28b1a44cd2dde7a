"""The tables of a reading as the first page shows them, each with the means to correct it."""

from collections.abc import Sequence
from dataclasses import dataclass

from drar.formats import FileReading, Mapping
from drar.formats.tables.fields import plain_field, subject_of
from drar_app.console import wording
from drar_app.console.corrections import NOT_USED, Correction, Setting, is_same_column
from drar_documents.imports.readings import ColumnReading


@dataclass(frozen=True)
class Control:
    """One thing that can be corrected."""

    target: Correction
    """The correction that it makes. It has a value if it has been made."""
    value: str
    options: dict[str, str]

    @property
    def about(self) -> str:
        return self.target.model_dump_json(exclude={"value"})


@dataclass(frozen=True)
class ShownColumn:
    reading: ColumnReading
    name: str
    """Unlike that of any other column of its table."""
    field: Control | None
    """None for SSIM, whose columns are fixed."""
    detail: Control | None
    """The unit of a duration, the clock of a time, or the check of a counter."""

    @property
    def refused_field(self) -> str:
        """One that was chosen, and that the import did not take."""
        chosen = self.field.target.value if self.field else ""
        is_taken = self.field and plain_field(chosen) == plain_field(self.field.value)
        return "" if is_taken else chosen

    @property
    def is_spare(self) -> bool:
        return not (self.reading.field or (self.field and self.field.target.value))


class ShownTable:
    """Tables of one role with the same columns, such as months of history, are shown once."""

    def __init__(
        self,
        alike: Sequence[FileReading],
        names: list[str],
        corrections: Sequence[Correction],
        saved: Mapping | None,
        has_failed: bool,
    ) -> None:
        self.alike, self.first = alike, alike[0]
        self._names, self._corrections, self._has_failed = names, corrections, has_failed
        layouts = saved.tables if saved else []
        own = (layout for layout in layouts if layout.role == self.first.role)
        self._ignored = [column for layout in own for column in layout.columns if column.ignored]
        self.header_rows = self._header_rows()
        self.columns = [self._column(column) for column in self.first.columns]

    def _header_rows(self) -> Control | None:
        if (rows := self.first.header_rows) is None:
            return None
        ends = dict.fromkeys(map(str, rows[:1] + rows[-1:]))
        return Control(self._target("header_rows", None), "-".join(ends) or "none", {})

    def _column(self, column: ColumnReading) -> ShownColumn:
        is_repeated = sum(one.header == column.header for one in self.first.columns) > 1
        name = f"{column.header} (column {column.position})" if is_repeated else column.header
        if column.position is None:
            return ShownColumn(column, name, None, None)
        return ShownColumn(column, name, self._field(column), self._detail(column))

    def _field(self, column: ColumnReading) -> Control:
        target = self._target("field", column)
        is_ignored = target.value == NOT_USED or any(
            is_same_column(one.header, one.position, column, self.first) for one in self._ignored
        )
        value = column.field or (NOT_USED if is_ignored else "")
        # An import that stops may not have come to the correction.
        if self._has_failed and target.value not in ("", plain_field(value)):
            value = target.value
        fields = [*wording.fields_of(self.first.role), *filter(None, [column.field])]
        options = {NOT_USED: "Not used"} | {one: wording.field_label(one) for one in fields}
        if target.value or not value:
            options = {"": "Undo my correction" if value else "Unassigned"} | options
        return Control(target, value, options)

    def _detail(self, column: ColumnReading) -> Control | None:
        if not (detail := wording.detail_of(column.field)):
            return None
        target = self._target(detail[0], column)
        if column.field and target.setting == "check":
            target.counter = plain_field(column.field)
            return Control(target, subject_of(column.field), {})
        return Control(target, target.value, detail[1])

    def _target(self, setting: Setting, column: ColumnReading | None) -> Correction:
        for made in reversed(self._corrections):
            # One for all of the role is not changed from a table that is unlike the others.
            is_own = made.names or not self._names
            if is_own and made.setting == setting and made.is_for(self.first, column):
                return made
        target = Correction(setting=setting, role=self.first.role, names=self._names)
        if column:
            target.position = column.position
            is_blank = column.header == f"(column {column.position})"
            target.header = None if is_blank else column.header
        return target


def shown_tables(
    readings: Sequence[FileReading],
    corrections: Sequence[Correction],
    saved: Mapping | None,
    has_failed: bool,
) -> list[ShownTable]:
    groups: dict[object, list[FileReading]] = {}
    for table in readings:
        layout = tuple((column.header, column.field) for column in table.columns)
        groups.setdefault((table.role, layout), []).append(table)
    roles = [alike[0].role for alike in groups.values()]
    # A correction is for all files of its role, those not read yet too, unless they are unlike.
    return [
        ShownTable(
            alike,
            [table.name for table in alike] if roles.count(alike[0].role) > 1 else [],
            corrections,
            saved,
            has_failed,
        )
        for alike in groups.values()
    ]
