"""Dates and times in one table, where other rows can settle what a single cell leaves open."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from datetime import UTC, date, datetime, timedelta, tzinfo
from functools import cache, cached_property
from typing import TypeVar

from drar.formats.faults import CellError
from drar.formats.options import ReadOptions, TimeMode, named_zone
from drar.formats.tables.columns import header_key, is_bts, time_mode_of
from drar.formats.tables.fields import plain_field
from drar.formats.tables.row import Row
from drar.formats.tables.table import Table
from drar.formats.values.clock_times import (
    Stamp,
    decimal_style_of,
    parse_stamp,
    split_date,
)
from drar.formats.values.dates import AmbiguousDateError, order_shown_by, parse_date
from drar.formats.values.periods import is_open_end, split_period
from drar.formats.values.zones import AirportZones, on_clock_of, parse_clock_name
from drar_documents.errors import quoted
from drar_documents.imports.mapping import DateOrder, DecimalStyle

_Value = TypeVar("_Value")
_BARE_CLOCK = re.compile(r"\d{1,4}|\d\d?:\d\d")
# As a spreadsheet shows a sum of times. With no seconds, it is more likely a slip.
_PAST_MIDNIGHT = re.compile(r"(?!24:00:00)(2[4-9]|3\d|4[0-7]):(\d\d:\d\d)")
_HOUR_OR_MINUTES = re.compile(r"(0?[1-9]|1\d|2[0-4]) ?H?|([1-9]|[01]\d|2[0-3])[.,]5", re.IGNORECASE)
TIME_FIELDS = (
    *("departure", "arrival", "actual_departure", "actual_arrival", "start", "end"),
    *("estimated_departure", "estimated_arrival", "updated", "available_from", "available_until"),
    *("as_of", "latest_end", "due", "opens", "closes"),
)
DATE_FIELDS = (
    *("date", "arrival_date", "actual_departure_date", "actual_arrival_date"),
    *("valid_from", "valid_to", "start_date", "end_date"),
)
COUNTER_DATES = ("last_done", "next_due")


class _DateOrderError(Exception):
    """The whole file needs --date-order, or another one."""


class TableTimes:
    """Reads a table's dates and times, parsing each distinct text once."""

    def __init__(self, table: Table, options: ReadOptions) -> None:
        self._table = table
        self._layout = layout = table.layout
        self._zones = AirportZones(options.zones)
        self._is_forced = layout.times == "force-local"
        self._given_mode = "local" if self._is_forced else layout.times
        self._is_flagged = options.times is not None
        self._has_clocks = "clock" in table.columns and not self._is_forced
        self._assumed_local = False
        self._overruling: set[str] = set()
        self._clock_named = cache(named_zone)
        self._stamps: dict[str, Stamp] = {}
        self._cached_day = cache(self._day_in)

    def warnings(self) -> list[str]:
        name = self._table.text.name
        if self._assumed_local:
            return [
                f"{name}: times with no offset were read as local at each airport; "
                "--times utc or --times local settles it"
            ]
        return [
            f"{name}: --times {self._given_mode} has no effect on {which}"
            + (
                ". If they are local after all, say --times force-local"
                * (self._given_mode == "local")
            )
            for which in sorted(self._overruling)
            if self._is_flagged
        ]

    def date_order(self) -> DateOrder | None:
        """The order that the table's dates are read in."""
        given = self._layout.date_order
        # The flag is for all files of an import, and a BTS history may not share the plan's order.
        return (
            self._shown_order or given
            if is_bts(self._table.headers)
            else given or self._shown_order
        )

    def stamp(self, row: Row, field: str) -> Stamp:
        text = row.cells.get(field, "")
        if text not in self._stamps:
            self._stamps[text] = self._require(row, field, self._stamp)
        stamp = self._stamps[text]
        if self._has_clocks and row.get("clock") and not self.marked_mode(field):
            if row.read("clock", parse_clock_name) == "local":
                return stamp._replace(is_local=True)
            if stamp.offset is None and not stamp.zone_name:
                return stamp._replace(offset=timedelta())
        return stamp

    def limit(self, row: Row, field: str) -> Stamp:
        """A `stamp` that no other time of its row bears out, as an arrival does a departure."""
        stamp = self.stamp(row, field)
        # 21 may be what a spreadsheet leaves of 0021, and 21.5 of 21.50.
        if _HOUR_OR_MINUTES.fullmatch(row.get(field)) and stamp.clock % timedelta(hours=1):
            raise CellError("may be read as two different times; write it as 21:00", field)
        return stamp

    def day(self, row: Row, field: str) -> date:
        return self._require(row, field, self._cached_day)

    def period(self, row: Row) -> tuple[date | None, date | None]:
        """The first and the last day of a timetable's row. None for an open end."""
        written = {field: (field, row.get(field)) for field in ("valid_from", "valid_to")}
        if row.get("period"):
            ends = row.read("period", split_period)
            written = {end: ("period", text) for end, text in zip(written, ends, strict=True)}
        first, last = (
            None if is_open_end(text) else self.day(replace(row, cells={field: text}), field)
            for field, text in written.values()
        )
        if first and last and last < first:
            raise CellError("the period ends before it starts", written["valid_to"][0])
        return first, last

    def mode(self, field: str) -> TimeMode | None:
        """The clock of a column of times, or None where nothing says."""
        if self._is_forced:
            return "local"
        if field in ("start", "end"):
            other = "end" if field == "start" else "start"
            return self._slot_mode(field) or self._given_mode or self._slot_mode(other)
        if marked := self.marked_mode(field):
            return marked
        if header_key(self._table.header.get("departure")) == "crsdeptime":
            # By BTS's definition, whatever --times says of the import's other files.
            return "local"
        usual = "local" if is_bts(self._table.headers) else None
        return self._given_mode or self.marked_mode("departure") or usual

    def is_local(self, field: str) -> bool:
        """Whether each of a column's times is a bare clock time at its own airport."""
        texts = self._table.values_of(field)
        is_local = self.mode(field) in (None, "local") and not self._has_clocks
        return is_local and all(map(_BARE_CLOCK.fullmatch, texts))

    def marked_mode(self, field: str) -> TimeMode | None:
        """What the layout or the field's header says of its clock, if the table has it."""
        return self._table.column(field).clock or time_mode_of(self._table.header.get(field))

    def zone(self, stamp: Stamp, mode: TimeMode | None, airport: str, field: str) -> tzinfo:
        """The zone that a stamp is written in. `field` is the one that holds the airport."""
        if stamp.offset is not None:
            if self._given_mode not in (None, "local" if stamp.offset else "utc"):
                self._overruling.add("times that have their own offset or a Z")
            return UTC
        if stamp.zone_name:
            return self._zones.of(airport) or UTC
        if self._given_mode not in (None, mode):
            self._overruling.add(f"columns that the header shows to be {mode}")
        mode = "local" if stamp.is_local else mode
        if mode == "utc":
            return UTC
        if mode not in (None, "local"):
            return self._clock_named(mode)
        if (zone := self._zones.of(airport)) is None:
            if airport.isdigit():
                raise CellError("a number in place of an airport code; give it a --zone", field)
            raise CellError(f"no time zone for {airport}; add --zone {airport}=Area/City", field)
        if mode is None:
            self._assumed_local = self._table.is_taken_as_local = True
        return zone

    def localised(self, moment: datetime, airport: str) -> datetime:
        """Days and hours of the day are local, whatever clock the file was written in."""
        return on_clock_of(moment, self._zones.of(airport))

    def _slot_mode(self, event: str) -> TimeMode | None:
        modes = set(map(self.marked_mode, (event, f"{event}_date", "date"))) - {None}
        if len(modes) > 1:
            raise self._table.header.fault(
                "of the date and the time, one is UTC and one local. Choose two that agree with "
                "--column",
                event,
            )
        return next(iter(modes), None)

    def _require(self, row: Row, field: str, parse: Callable[[str], _Value]) -> _Value:
        try:
            return row.require(field, parse)
        except _DateOrderError as error:
            raise row.fault(str(error), field) from None

    def _stamp(self, text: str) -> Stamp:
        if match := _PAST_MIDNIGHT.fullmatch(text):
            text = f"{int(match[1]) - 24}:{match[2]} +1"
        stamp = parse_stamp(text, self._day, lambda: self._decimal_style)
        return stamp._replace(offset=None, zone_name=None) if self._is_forced else stamp

    def _day_in(self, text: str) -> date:
        day, clock = split_date(text)
        if text.isdigit() and clock.endswith("Z") and clock != "00:00:00Z":
            raise CellError("a Unix time, whose date depends on the zone; write the date")
        return self._day(day or text)

    def _day(self, text: str) -> date:
        # The flag is for all files of an import, and a BTS history may not share the plan's order.
        given = self._layout.date_order
        if given and is_bts(self._table.headers) and self._shown_order:
            given = None
        try:
            return parse_date(text, given)
        except AmbiguousDateError as readings:
            if self._shown_order is None:
                raise _DateOrderError(
                    f"{quoted(text)} could be {readings}. Say which with --date-order"
                ) from None
        except CellError:
            if given and order_shown_by([text]):
                raise _DateOrderError(
                    f"{quoted(text)} is not in the order {given} of --date-order"
                ) from None
            raise
        return parse_date(text, self._shown_order)

    @cached_property
    def _shown_order(self) -> DateOrder | None:
        texts = set(self._texts(DATE_FIELDS + TIME_FIELDS + COUNTER_DATES))
        for period in self._texts(("period",)):
            with suppress(CellError):
                texts.update(split_period(period))
        if order := order_shown_by(split_date(text)[0] for text in texts):
            return order
        # The BTS download page writes "1/2/2020 12:00:00 AM", always with the month first.
        from_bts = is_bts(self._table.headers) and any(
            text.upper().endswith("12:00:00 AM") for text in texts
        )
        return "mdy" if from_bts else None

    @cached_property
    def _decimal_style(self) -> DecimalStyle:
        layout = self._layout
        layout.decimal_times = layout.decimal_times or decimal_style_of(self._texts(TIME_FIELDS))
        return layout.decimal_times

    def _texts(self, fields: tuple[str, ...]) -> Iterator[str]:
        for field in self._table.columns:
            if plain_field(field) in fields:
                yield from self._table.values_of(field)
