"""From a file's texts to its tables of one kind, with their columns settled and shown."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from drar.formats.options import ReadOptions
from drar.formats.tables.fitting import MisfitError, header_warnings
from drar.formats.tables.laying_out import TableKind as TableKind
from drar.formats.tables.laying_out import check_choices, laid_out
from drar.formats.tables.oddities import oddities
from drar.formats.tables.overlooked import column_warnings
from drar.formats.tables.showing import reading_of
from drar.formats.tables.table import Table
from drar.formats.template.declaration import declarations
from drar.formats.template.sheets import role_of
from drar.formats.text import Text
from drar.wording.phrases import listed
from drar_documents.errors import quoted
from drar_documents.imports.files import FileError
from drar_documents.imports.mapping import Layout
from drar_documents.imports.readings import FileReading, Role


@dataclass
class ReadLog:
    """What has been read in one import so far."""

    readings: list[FileReading] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    tables: list[Table] = field(default_factory=list)


def open_tables(
    texts: Sequence[Text], kind: TableKind, options: ReadOptions, log: ReadLog
) -> list[tuple[Table, FileReading]]:
    """A sheet that is no such table is passed over, if another is. Raises `FileError`."""
    check_choices(kind, options)
    fitting, unfit, layouts = [], [], options.mapping.tables
    for text in _chosen_texts(texts, kind.role, options, log.warnings):
        if text.is_hidden:
            log.warnings.append(f"{text.name}: is hidden, and not read. --sheet reads it")
            continue
        try:
            table = _settled(text, kind, options)
        except MisfitError as error:
            table = error.table
            is_named = any(_bare(one.sheet or "") == _bare(text.sheet or "") for one in layouts)
            # A layout that names no sheet is not for one that has none of its columns.
            if table.columns or is_named or text.sheet is None or len(texts) == 1:
                log.readings.append(reading_of(table, options))
                raise
        except FileError:
            if text.sheet is None or len(texts) == 1:
                raise
            table = Table(text, ",", [1], [], Layout(role=kind.role))
        if not (lack := table.lack(kind.needed)):
            fitting.append(table)
        else:
            unfit.append((table, lack))
    faults = [one for one in unfit if one[0].text.sheet is None or not fitting]
    if faults:
        table, lack = max(faults, key=lambda one: len(one[0].columns))
        log.readings.append(reading_of(table, options))
        raise lack
    for table, _ in unfit:
        missing = (need for need, fields in kind.needed.items() if not table.has_any(fields))
        needs = listed(need.split()[0].rstrip(",") for need in missing)
        log.warnings.append(f"{table.text.name}: not read as {kind.role}: no column for {needs}")
    if len(sheets := [quoted(t.text.sheet) for t in fitting if t.text.sheet is not None]) > 1:
        log.warnings.append(
            f"The sheets {listed(sheets)} are read together as {kind.role}. --sheet chooses"
        )
    opened = [(table, reading_of(table, options)) for table in fitting]
    for table, reading in opened:
        log.readings.append(reading)
        log.tables.append(table)
        names = kind.names | kind.phrases(table.headers) if kind.phrases else kind.names
        log.warnings += [*header_warnings(table, names), *oddities(table)]
        log.warnings += column_warnings(table, names, kind.topics(table))
    return opened


def _chosen_texts(
    texts: Sequence[Text], role: Role, options: ReadOptions, warnings: list[str]
) -> Iterator[Text]:
    """Of a workbook, the sheets that the mapping names for the role, unless a flag chose some."""
    if any(text.is_template for text in texts):
        own_sheet, first = declarations()[role].sheet, texts[0]
        if not (texts := [text for text in texts if role_of(text) == role or not text.is_template]):
            raise FileError(f"{_file_of(first)}: is the template, but has no sheet {own_sheet}")
    layouts = options.mapping.tables
    own = [layout for layout in layouts if layout.role == role]
    named = {_bare(layout.sheet): layout.sheet for layout in own if layout.sheet}
    sheets = {_bare(text.sheet): text.sheet for text in texts if text.sheet}
    if not (named and sheets) or sheets.keys() & map(_bare, options.sheets):
        yield from texts
        return
    missing = [quoted(name) for key, name in named.items() if key not in sheets]
    # Each of several files of history may have a sheet of its own.
    if missing and (role != "history" or len(missing) == len(named)):
        file = _file_of(next(text for text in texts if text.sheet))
        raise FileError(
            f"{file}: no longer fits the mapping: the sheet "
            f"{listed(missing)} is gone, or empty. It has {listed(map(quoted, sheets.values()))}. "
            "Change the file or the mapping, or say --sheet"
        )
    mapped = {_bare(layout.sheet) for layout in layouts if layout.sheet}
    for text in texts:
        if not text.sheet or _bare(text.sheet) in named:
            yield text
        elif _bare(text.sheet) not in mapped:
            warnings.append(f"{text.name}: is not in the mapping, and not read")


def _settled(text: Text, kind: TableKind, options: ReadOptions) -> Table:
    """By the first complete layout that fits it, if the role has any."""
    own = [layout for layout in options.mapping.tables if layout.role == kind.role]
    here = [layout for layout in own if _is_for(layout, text)]
    partials = [layout for layout in here if not layout.complete]
    if role_of(text) == kind.role and not any(one.complete and one.sheet for one in here):
        built_in = declarations()[kind.role].layout(kind.role, options.times)
        return laid_out(text, kind, built_in, partials, options)
    if not (complete := [layout for layout in own if layout.complete]):
        return laid_out(text, kind, None, partials, options)
    saved = [one for one in here if one.complete] or [one for one in complete if not one.name]
    if not saved:
        names = listed(quoted(layout.name or "") for layout in complete)
        raise FileError(
            f"{text.name}: the mapping's layouts of the {kind.role} are only for {names}"
        )
    misfits = []
    for layout in saved:
        try:
            return laid_out(text, kind, layout, partials, options)
        except MisfitError as misfit:
            misfits.append(misfit)
    raise min(misfits, key=lambda misfit: misfit.count)


def _is_for(layout: Layout, text: Text) -> bool:
    is_other_sheet = layout.sheet and text.sheet and _bare(layout.sheet) != _bare(text.sheet)
    return layout.name in (None, text.name) and not is_other_sheet


def _file_of(sheet: Text) -> str:
    return sheet.name.rpartition(", sheet ")[0]


def _bare(sheet: str) -> str:
    return sheet.strip().casefold()
