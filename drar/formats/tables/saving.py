"""The mapping of an import: given to it, and made from its tables as they were read."""

from collections.abc import Sequence
from dataclasses import replace

from drar.formats.options import ReadOptions
from drar.formats.tables.columns import header_key
from drar.formats.tables.fitting import status_key
from drar.formats.tables.table import Table
from drar.formats.tables.times import TableTimes
from drar.formats.text import Source, content_of
from drar.formats.values.statuses import Statuses
from drar_documents.imports.mapping import Layout, Mapping

_SETTINGS = ("encoding", "date_order", "times", "decimal_times")


def with_mapping(options: ReadOptions, mapping: Mapping | Source | None) -> ReadOptions:
    """The options for the readers. A flag beats what the mapping says of the same."""
    if not isinstance(mapping, Mapping):
        mapping = (
            Mapping.from_json(content_of(mapping), str(mapping)) if mapping else options.mapping
        )
    if options.times:
        tables = [layout.model_copy(update={"times": None}) for layout in mapping.tables]
        mapping = mapping.model_copy(update={"tables": tables})
    zones = {**mapping.zones, **options.zones}
    return replace(options, mapping=mapping, times=options.times or mapping.times, zones=zones)


def mapping_of(tables: Sequence[Table], options: ReadOptions) -> Mapping:
    """Tables that are alike, such as months of history, share a layout."""
    alike: dict[object, list[Layout]] = {}
    for table in sorted(tables, key=lambda one: one.layout.role != "schedule"):
        layout = _completed(table, options)
        headers = tuple(column.header for column in layout.columns)
        alike.setdefault((layout.role, layout.sheet, headers), []).append(layout)
    layouts = [layout for group in alike.values() for layout in _merged(group)]
    return Mapping(times=options.times, zones=dict(options.zones), tables=layouts)


def _completed(table: Table, options: ReadOptions) -> Layout:
    layout, statuses = table.layout, Statuses("", table.statuses)
    words = {status_key(text): statuses.meaning(text) for text in table.values_of("status")}
    words |= {
        status_key(text): statuses.service(text) for text in table.values_of("aircraft_status")
    }
    has_statuses = any(column.field in ("status", "aircraft_status") for column in layout.columns)
    stated = set(map(header_key, layout.statuses))
    words = {word: meaning for word, meaning in words.items() if header_key(word) not in stated}
    times = layout.times or ("local" if table.is_taken_as_local else None)
    columns = [
        column
        for index, column in enumerate(layout.columns)
        # A blank column that might have had a field is left out, to be noticed once it is filled.
        if column.field
        or column.ignored
        or table.sample(index)
        or (column.header and index not in table.candidates)
    ]
    return layout.model_copy(
        update={
            "name": table.text.name,
            "sheet": table.text.sheet,
            "complete": True,
            "header_rows": table.header_rows,
            "date_order": TableTimes(table, options).date_order(),
            "times": None if times == options.times else times,
            "statuses": layout.statuses | words if has_statuses else {},
            "columns": columns,
        }
    )


def _merged(alike: list[Layout]) -> list[Layout]:
    """If they disagree, only their files' names can tell them apart."""
    settings = {name: {getattr(one, name) for one in alike} - {None} for name in _SETTINGS}
    if any(len(values) > 1 for values in settings.values()) or any(
        one.columns != alike[0].columns for one in alike
    ):
        return alike
    statuses = {word: meaning for one in alike for word, meaning in one.statuses.items()}
    common = {name: next(iter(values), None) for name, values in settings.items()}
    return [alike[0].model_copy(update=common | {"name": None, "statuses": statuses})]
