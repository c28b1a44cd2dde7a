"""Tables whose rows have no date, but fly daily or on given weekdays within a period."""

import re
from collections import Counter
from contextlib import suppress
from datetime import date
from functools import partial

from drar.formats.faults import CellError, caution
from drar.formats.flights.csv_columns import DAYS_FIELDS, DAYS_TOPIC, PERIOD_FIELDS
from drar.formats.legs import DayRange
from drar.formats.tables.columns import header_key
from drar.formats.tables.contents import fits, holds_dates
from drar.formats.tables.header_names import LEG_NAMES, WEEKDAY_FIELDS
from drar.formats.tables.overlooked import advice, field_suggested
from drar.formats.tables.row import Row
from drar.formats.tables.table import Table
from drar.formats.tables.times import TableTimes
from drar.formats.values.weekdays import EVERY_DAY, parse_weekdays, shows_sunday_as_zero
from drar_documents.errors import quoted
from drar_documents.imports.files import FileError

_WEEK = 7
_RATE = re.compile(r"freq\w*[ _]?rate|fortnight|except|exclu", re.IGNORECASE)
_NOT_FLOWN = frozenset({"", "0", ".", "_", "N", "NO", "FALSE"})


def counts_sunday_as_zero(table: Table) -> bool:
    return any(map(shows_sunday_as_zero, table.values_of("weekdays")))


def weekdays_of(row: Row, zero_is_sunday: bool) -> frozenset[int]:
    if "weekdays" in row.cells:
        return row.require("weekdays", partial(parse_weekdays, zero_is_sunday=zero_is_sunday))
    if row.cells.keys().isdisjoint(WEEKDAY_FIELDS):
        return EVERY_DAY
    marks = enumerate((row.read(field, str) for field in WEEKDAY_FIELDS), start=1)
    return frozenset(day for day, mark in marks if mark.upper() not in _NOT_FLOWN)


def check_timetable(table: Table) -> list[str]:
    """Stops if an unread column may say on which days a row is flown. Returns warnings."""
    unread = table.unread()
    dated = [index for index in unread if holds_dates(table.values(index))]
    periods = [index for index in unread if fits("period", table.values(index), strictly=True)]
    has_days = bool(table.columns.keys() & DAYS_FIELDS)
    has_ends = "period" in table.columns or table.columns.keys() >= {"valid_from", "valid_to"}
    if dated and not has_ends:
        raise _unread(table, dated, "holds dates", _date_advice(table, dated, has_days))
    if periods and not has_ends:
        raise _unread(table, periods, "holds periods", advice(table, "period", periods[0]))
    rates = [n for n in unread if _RATE.search(table.headers[n]) and set(table.values(n)) != {"1"}]
    warnings = [
        table.header.message(
            f"column {quoted(table.name_of(index))} is not read: each row is flown on all its "
            "weekdays, in every week of its period"
        )
        for index in sorted({*dated, *rates})
    ]
    days = table.values_of("weekdays")
    if days and all(len(text) == 1 for text in days) and days.most_common(1)[0][0] == "7":
        doubt = "7 is read as Sunday. If the column counts days a week, add one that names them"
        warnings.append(table.header.message(doubt, "weekdays"))
    if counts_sunday_as_zero(table):
        doubt = "0 is read as Sunday, and 1 as Monday. If 0 is Monday, write the days' names"
        warnings.append(caution(table.header.message(doubt, "weekdays"), doubt, "schedule"))
    if has_days:
        return warnings
    if {"month", "day"} <= {
        header_key(table.headers[n]).replace("dayofmonth", "day") for n in unread
    }:
        raise table.header.fault("has a month and a day, but no column for year. Add one")
    for index in unread:
        is_pattern = any(len(text) == _WEEK for text in table.values(index))
        if fits("weekdays", table.values(index), strictly=True) and is_pattern:
            raise _unread(table, [index], "holds weekdays", advice(table, "weekdays", index))
    for index in unread:
        if field_suggested(table, index, DAYS_TOPIC):
            choice = f"{advice(table, 'weekdays', index)} if it holds weekdays, with Monday as 1"
            raise _unread(table, [index], "may hold days or a count of flights", choice)
    return [
        *warnings,
        f"{table.text.name}: has no dates or weekdays, so each flight is taken as daily",
    ]


def busiest_week(table: Table, times: TableTimes, day_count: int | None) -> DayRange:
    """With no date chosen: from the start of the first week in which the most rows are valid."""
    periods = []
    for row in table.rows() if table.columns.keys() & PERIOD_FIELDS else ():
        with suppress(CellError):
            first, last = times.period(row)
            if first:
                periods.append(DayRange(first, last or date.max))
    if not periods:
        raise table.header.fault(
            "no column for date, and the times have none. Add one, or fly this timetable on "
            "chosen days with --date"
        )
    distinct = Counter(periods)

    def valid_in_week(first: date) -> int:
        last = DayRange.starting(first, _WEEK).last
        overlaps = ((min(last, p.last) - max(first, p.first)).days + 1 for p in distinct)
        return sum(max(days, 0) * n for days, n in zip(overlaps, distinct.values(), strict=True))

    week = DayRange.starting(
        max(sorted({period.first for period in periods}), key=valid_in_week), day_count or _WEEK
    )
    return DayRange(week.first, min(week.last, max(period.last for period in periods)))


def unrepeated_rows(table: Table) -> list[str]:
    """A warning if rows have several weekdays, but are flown once, on their date."""
    for index in table.unread():
        meanings = LEG_NAMES.get(header_key(table.headers[index]), [])
        is_named = any(meaning.field == "weekdays" for meaning in meanings)
        if (is_named or field_suggested(table, index, DAYS_TOPIC)) and any(
            len(text) > 2
            and not text.isalpha()
            and fits("weekdays", Counter([text]), strictly=True)
            for text in table.values(index)
        ):
            dates = table.columns.get("date")
            what = f"column {quoted(table.name_of(index))} is not read"
            what += ": each row is flown only on its date"
            if dates is not None:
                what += f". If that starts a period, say {advice(table, 'valid_from', dates)}"
            return [table.header.message(what)]
    return []


def _date_advice(table: Table, dated: list[int], has_days: bool) -> str:
    if len(dated) == 1 and not (has_days or table.columns.keys() & PERIOD_FIELDS):
        return f"{advice(table, 'date', dated[0])} if each row is flown once"
    ends = [field for field in ("valid_from", "valid_to") if field not in table.columns]
    pairs = zip(ends, dated, strict=False)
    choices = " ".join(advice(table, field, index) for field, index in pairs)
    return f"{choices} if the rows repeat over a period"


def _unread(table: Table, indexes: list[int], what: str, choice: str) -> FileError:
    name = quoted(table.name_of(indexes[0]))
    return table.header.fault(
        f"column {name} {what}, and is not read. Say {choice}, or else "
        f"--ignore-column {quoted(table.choice_of(indexes[0]))}"
    )
