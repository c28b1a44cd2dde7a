"""A table's reading: each column with its field, and one of its values as understood."""

from collections.abc import Callable
from datetime import timedelta

from drar.formats.faults import CellError
from drar.formats.options import ReadOptions
from drar.formats.tables.fields import plain_field
from drar.formats.tables.row import Row
from drar.formats.tables.table import Table
from drar.formats.tables.times import DATE_FIELDS, TIME_FIELDS, TableTimes
from drar.formats.values import codes
from drar.formats.values.capabilities import parse_capabilities, parse_mark
from drar.formats.values.clock_times import split_date
from drar.formats.values.durations import parse_minutes, parse_window
from drar.formats.values.statuses import Statuses, is_code_share, parse_flag
from drar.formats.values.weekdays import parse_weekdays, weekday_names
from drar.formats.values.zones import fixed_zone, parse_clock_name
from drar.places.airports import find_airport
from drar_documents.imports.files import FileError
from drar_documents.imports.readings import ColumnReading, FileReading

_LONGEST_SAMPLE = 80


def reading_of(table: Table, options: ReadOptions) -> FileReading:
    fields = {index: field for field, index in table.columns.items()}
    times = TableTimes(table, options)
    columns = []
    for index in range(len(table.headers)):
        sample, field = table.sample(index), fields.get(index)
        if table.headers[index].strip() or sample:
            sample = table.value(index, sample) if field else sample
            shown = _understood(field, sample, times, table) if field and sample else None
            sample = sample[:_LONGEST_SAMPLE]
            columns.append(
                ColumnReading(
                    header=table.name_of(index),
                    position=index + 1,
                    field=field,
                    sample=sample,
                    understood=shown,
                )
            )
    return FileReading(
        name=table.text.name,
        role=table.layout.role,
        sheet=table.text.sheet,
        header_row=table.header_row or None,
        header_rows=table.header_rows,
        columns=columns,
    )


def restate(reading: FileReading, field: str, explain: Callable[[str], str]) -> None:
    """For a field whose meaning only the table's own reader knows."""
    for column in reading.columns:
        if column.field == field and column.sample:
            try:
                column.understood = explain(column.sample)
            except (CellError, FileError):
                column.understood = None


def in_minutes(length: timedelta) -> str:
    return f"{length / timedelta(minutes=1):g} minutes"


def in_hours(minutes: float) -> str:
    hours, rest = divmod(round(abs(minutes)), 60)
    return f"{'-' * (minutes < 0)}{hours}:{rest:02} block hours"


def airport_named(code: str) -> str:
    airport = find_airport(code)
    return f"{code}, {airport.name}" if airport else code


_EXPLAIN: dict[str, Callable[[str], str]] = {
    **dict.fromkeys(
        ("origin", "destination", "airport", "start_airport", "diverted_to"),
        lambda text: airport_named(codes.airport(text)),
    ),
    **dict.fromkeys(("cancelled", "diverted"), lambda text: "yes" if parse_flag(text) else "no"),
    **dict.fromkeys(
        ("turn_minutes", "connection_minutes", "minutes"),
        lambda text: in_minutes(parse_minutes(text)),
    ),
    "crews": lambda text: ", ".join(codes.crews(text)),
    **dict.fromkeys(
        ("capable", "required", "in_service", "out_of_service"),
        lambda text: "yes" if parse_mark(text) else "no",
    ),
    **dict.fromkeys(
        ("capabilities", "requires"), lambda text: ", ".join(parse_capabilities(text)) or "none"
    ),
    **dict.fromkeys(
        ("earlier_minutes", "later_minutes", "window_minutes"),
        lambda text: f"{parse_window(text):g} minutes",
    ),
    "route": lambda text: " to ".join(codes.route(text)),
    "weekdays": lambda text: weekday_names(parse_weekdays(text)),
    "aircraft": lambda text: codes.tail(text) or "no tail",
    **dict.fromkeys(("id", "duty", "itinerary", "curve", "delay_curve"), str),
    **dict.fromkeys(("hangar", "task", "zone"), str),
    "airports": lambda text: ", ".join(codes.airports(text)),
}


def _understood(field: str, sample: str, times: TableTimes, table: Table) -> str | None:
    row = Row("", 0, {}, {field: sample})
    try:
        if field in DATE_FIELDS or (field in TIME_FIELDS and not split_date(sample)[1]):
            return f"{times.day(row, field):%a %d %b %Y}"
        if field in TIME_FIELDS:
            return _time(row, field, times)
        if field == "period":
            return " to ".join(f"{day:%d %b %Y}" if day else "no end" for day in times.period(row))
        if field == "clock":
            return parse_clock_name(sample)
        if field == "status":
            return Statuses("", table.statuses).meaning(sample)
        if field in ("code_share", "operating"):
            is_shared = is_code_share(sample, yes_means_shared=field == "code_share")
            return "a code share" if is_shared else "no code share"
        return _EXPLAIN.get(plain_field(field), codes.code)(sample)
    except (CellError, FileError):
        return None


def _time(row: Row, field: str, times: TableTimes) -> str:
    stamp = times.stamp(row, field)
    minutes = stamp.clock // timedelta(minutes=1)
    named = stamp.zone_name or times.mode(field) or "local"
    clock = named if stamp.offset is None else fixed_zone(stamp.offset)
    parts = (
        stamp.day and f"{stamp.day:%a %d %b %Y}",
        f"{minutes // 60:02}:{minutes % 60:02}",
        stamp.days_later and f"{stamp.days_later:+} day",
        "UTC" if clock == "utc" else clock,
    )
    return " ".join(map(str, filter(None, parts)))
