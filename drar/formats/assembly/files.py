"""Which file or sheet holds each of an import's tables."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from drar.formats.assembly.airports import AirportSpellings
from drar.formats.assembly.notes import Notes
from drar.formats.options import ReadOptions
from drar.formats.tables.opening import ReadLog
from drar.formats.template.sheets import filled_sheets
from drar.formats.text import Opened, Source, read_texts
from drar_documents.imports.files import InputFile
from drar_documents.imports.readings import Role


@dataclass(frozen=True)
class Files:
    """With what the readers of all of them share."""

    schedule: Opened
    history: list[Source]
    tables: dict[Role, Source]
    options: ReadOptions
    log: ReadLog
    notes: Notes
    """Its warnings are those of the log."""
    airports: AirportSpellings = field(default_factory=AirportSpellings)


def open_files(
    schedule: Source,
    history: Sequence[Source] | None,
    tables: Mapping[Role, Source | None],
    options: ReadOptions,
    log: ReadLog,
) -> Files:
    """The template's sheets stand in for what is not given, unless `history` is None."""
    # One workbook may hold several tables, and is converted once.
    opened = Opened(str(schedule), b"", read_texts(schedule, options))
    sheets = filled_sheets(opened, log.warnings)

    def source_of(role: Role, path: Source | None) -> Source | None:
        own = opened if path and _identity(path) == _identity(schedule) else None
        return path if path and not own else sheets.get(role) or own

    past = [source_of("history", path) or path for path in history or ()]
    if "history" in sheets and not past and history is not None:
        past = [sheets["history"]]
    found = {role: source for role, path in tables.items() if (source := source_of(role, path))}
    return Files(opened, past, found, options, log, Notes(log.warnings))


def _identity(source: Source) -> InputFile | Path:
    return source if isinstance(source, InputFile) else Path(source)
