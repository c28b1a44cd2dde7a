"""What a user can say about files that don't say it themselves."""

from collections import abc
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import get_args
from zoneinfo import ZoneInfo

from drar_documents.errors import quoted
from drar_documents.imports.files import FileError
from drar_documents.imports.mapping import (
    CLOCKS,
    LAST_HEADER_ROW,
    DateOrder,
    Mapping,
    Outcome,
    RowChoice,
    is_code_page,
)
from drar_documents.imports.readings import Role
from drar_documents.time_zones import find_zone

TimeMode = str
"""One of `CLOCKS`, or the IANA name of one clock for all airports."""


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """Each field settles one ambiguity, and has a flag of `drar import`.

    They apply to every file of an import. Raises `FileError` for an unknown choice.
    """

    encoding: str | None = None
    """The code page of files that are not Unicode, such as cp1252."""
    date_order: DateOrder | None = None
    """How to read 01/02/2024. Default: the one order that fits all of a file's dates."""
    times: TimeMode | None = None
    """What times mean where neither they nor their file say: `local`, which is the default in
    tables, `utc`, or a zone such as America/Sao_Paulo. `force-local` overrules what they say."""
    zones: abc.Mapping[str, str] = field(default_factory=dict)
    """Airport code to IANA time zone. Adds to the built-in table, and overrides it."""
    columns: abc.Mapping[str, str] = field(default_factory=dict)
    """Field name, such as origin, to the header of the column that holds it. Or to its place: `#7`
    in the schedule, `fleets#2` in the tables of another role."""
    ignored_columns: Sequence[str] = ()
    """The headers or places of columns that are not to be read, or warned of."""
    sheets: Sequence[str] = ()
    """The sheets to read, of a workbook that has any of them. Default: all that fit."""
    statuses: abc.Mapping[str, str] = field(default_factory=dict)
    """A word of a status column, such as DEL, to `flown`, `cancelled` or `diverted`."""
    header_rows: abc.Mapping[str, Sequence[int]] = field(default_factory=dict)
    """A role, such as schedule, to the rows of its tables' header: none, one or several."""
    hidden_rows: RowChoice | None = None
    struck_rows: RowChoice | None = None
    """Whether to `read` or `skip` such rows of a workbook. Default: read, with a warning."""
    mapping: Mapping = field(default_factory=Mapping)
    """The other fields are laid over it."""
    unpacked_megabytes: float = 1000
    """The most that one compressed file or archive may unpack to. It has no flag: a service
    that reads uploads sets it to what its memory allows."""

    def __post_init__(self) -> None:
        if self.encoding and not is_code_page(self.encoding):
            raise FileError(f"--encoding: {quoted(self.encoding)} is unknown; try cp1252")
        _check_choice("--date-order", self.date_order, get_args(DateOrder))
        if self.times is not None and self.times not in CLOCKS:
            named_zone(self.times, f"--times must be one of {', '.join(CLOCKS)}, or a zone")
        for outcome in self.statuses.values():
            _check_choice("--status: a word's meaning", outcome, get_args(Outcome))
        _check_choice("--hidden-rows", self.hidden_rows, get_args(RowChoice))
        _check_choice("--struck-rows", self.struck_rows, get_args(RowChoice))
        for role, rows in self.header_rows.items():
            _check_choice("--header-rows: a table's role", role, get_args(Role))
            if len(rows) > 5 or not all(1 <= row <= LAST_HEADER_ROW for row in rows):
                raise FileError(f"--header-rows: give up to 5 of the first {LAST_HEADER_ROW} rows")


def named_zone(name: str, context: str = "--zone") -> ZoneInfo:
    if zone := find_zone(name.strip()):
        return zone
    raise FileError(
        f"{context}: {quoted(name)} is not an IANA time zone such as America/Denver or UTC"
    )


def _check_choice(flag: str, value: str | None, choices: tuple[str, ...]) -> None:
    if value is not None and value not in choices:
        raise FileError(f"{flag} must be one of {', '.join(choices)}")
