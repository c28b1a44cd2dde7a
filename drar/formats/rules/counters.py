"""Where a tail stands with a check, from what it has used or has left."""

import re
from datetime import date, datetime, timedelta
from functools import partial
from typing import NamedTuple

from drar.formats.faults import CellError, Tally
from drar.formats.options import ReadOptions
from drar.formats.tables.fields import plain_field
from drar.formats.tables.header_names import AIRFRAME_FIELDS, COUNTER_FIELDS
from drar.formats.tables.row import Row
from drar.formats.tables.showing import in_hours, restate
from drar.formats.tables.table import Table
from drar.formats.tables.times import COUNTER_DATES, TableTimes
from drar.formats.values.amounts import Amounts, unit_in_header
from drar.formats.values.clock_times import Stamp, split_date
from drar.formats.values.moments import moments_of
from drar_documents.errors import quoted
from drar_documents.imports.readings import FileReading
from drar_documents.request import Check, SinceCheck

_MINUTE, _DAY = timedelta(minutes=1), timedelta(days=1)
_LONGEST_AGO = timedelta(days=100 * 365)
_COUNTER_OF = {"hours": "block_minutes", "minutes": "block_minutes", "cycles": "cycles"}
# How far two columns may differ by rounding alone.
_TOLERANCE = {"block_minutes": 60, "cycles": 0, "at": 25 * 60}


class Start(NamedTuple):
    """Where and when a tail's counters were read."""

    airport: str
    day: date


class Use(NamedTuple):
    counter: str
    """A field of `SinceCheck`."""
    amount: float
    """For `at`, the minutes from the last check to the start of the first day."""
    first_day: datetime | None = None


class TailTimes:
    """The dates and times in a table of tails. Raises `CellError`."""

    def __init__(self, table: Table, options: ReadOptions) -> None:
        self.times = TableTimes(table, options)

    def moment(self, row: Row, field: str, start: Start) -> datetime:
        """Local at the tail's airport, unless marked. A blank is the start of the first day."""
        stamp = self.stamp(row, field) if row.get(field) else Stamp(timedelta(), start.day)
        zone = self.times.zone(stamp, self.times.mode(field), start.airport, field)
        return moments_of(stamp, start.day, zone)[0]

    def stamp(self, row: Row, field: str) -> Stamp:
        """With no time, what is due or ends does so as its day ends, and the rest as it begins."""
        day, clock = split_date(row.get(field))
        if not day and not field.startswith("available"):
            raise CellError("not a date", field)
        # A spreadsheet holds a date as its midnight.
        stamp = self.times.stamp(row, field) if clock else Stamp(timedelta())
        if stamp.clock or stamp.offset is not None or not day:
            return stamp
        is_end = plain_field(field) in ("next_due", "available_until")
        return Stamp(_DAY * is_end, self.times.day(row, field))


class Counters:
    """Reads the counters in one table. Raises `CellError`."""

    def __init__(
        self, table: Table, reading: FileReading, amounts: Amounts, times: TailTimes
    ) -> None:
        self.fields = [field for field in table.columns if plain_field(field) in COUNTER_FIELDS]
        self._amounts = amounts
        self._times = times
        self._units = {
            field: unit_in_header(table.header.get(field), _measure(field))
            for field in table.columns
        }
        self._doubts = Tally(table.text.name, "kept")
        self._cautions = Tally(table.text.name, "kept", reading.role)
        for field in (*self.fields, "total_hours", "total_cycles"):
            restate(reading, field, partial(self._explain, field))

    def warnings(self) -> list[str]:
        return self._doubts.warnings() + self._cautions.warnings()

    def note_age(self, row: Row, start: Start) -> None:
        if not row.get("as_of"):
            return
        day = self._times.moment(row, "as_of", start).date()
        if (age := (start.day - day).days) > 1:
            reason = (
                f"the counters are as of {day}, {age} days before the schedule, and lack the hours "
                "and cycles flown since"
            )
            self._cautions.add(reason, row.place("as_of"))

    def add(self, row: Row, field: str, check: Check, start: Start, uses: dict[str, Use]) -> None:
        """Enters the cell among the `uses` of one tail and check."""
        name = plain_field(field)
        counter = _COUNTER_OF.get(_measure(field), "at")
        interval = {
            "block_minutes": check.every_block_minutes,
            "cycles": check.every_cycles,
            "at": check.every_minutes,
        }[counter]
        # Days are counted from the table's own date, if it has one.
        first_day = self._times.moment(row, "as_of", start) if counter == "at" else None
        if first_day and name in COUNTER_DATES:
            ago = (first_day - self._times.moment(row, field, start)) / _MINUTE
            amount = ago if name == "last_done" else -ago
            if re.fullmatch(r"\d{5}([.,]\d+)?", row.get(field)):
                reason = (
                    "a number is read as a date; if it is the airframe's hours, --ignore-column"
                )
                self._cautions.add(reason, row.place_and_cell(field))
        else:
            amount = row.read(field, partial(self._amount, field))
        if total := AIRFRAME_FIELDS.get(name):
            amount -= row.require(total, partial(self._amount, total))
            amount *= -1 if name.endswith("_done") else 1
            if interval and abs(amount) > 2 * interval:
                left = quoted(f"{field.rpartition('_')[0]}_left={row.headers[field]}")
                reason = (
                    f"far from the airframe's total; if it is what is left, say --column {left}"
                )
                raise CellError(reason, field)
        if name.endswith(("_left", "_due")):
            if interval is None:
                reason = f"check {check.id} has no such interval, so the cell is not used"
                self._cautions.add(reason, row.place_and_cell(field))
                return
            amount = interval - amount
            # A check on the first morning leaves more than its interval, and so do long months.
            if amount < (-5 * _TOLERANCE["at"] if first_day else 0):
                raise CellError(f"more is left than the whole interval of check {check.id}", field)
        elif amount < 0 and name != "last_done":
            raise CellError("the use since a check can't be negative", field)
        elif first_day and amount < 0 and (first_day - amount * _MINUTE).date() > start.day:
            raise CellError(f"after the schedule's first day, {start.day}", field)
        if amount > (_LONGEST_AGO / _MINUTE if first_day else 10**9):
            raise CellError("too long since the check", field)
        if interval and amount > interval:
            reason = f"check {check.id} is overdue; if it is not, see to the column's unit"
            self._doubts.add(reason, row.place_and_cell(field))
        other = uses.setdefault(counter, Use(counter, amount, first_day))
        if first_day and other.first_day:
            amount, first_day = amount + (other.first_day - first_day) / _MINUTE, other.first_day
        if abs(other.amount - amount) > _TOLERANCE[counter]:
            reason = f"two cells disagree on check {check.id}; the one that leaves less was used"
            self._doubts.add(reason, row.place_and_cell(field))
        if amount > other.amount:
            uses[counter] = Use(counter, amount, first_day)

    def _amount(self, field: str, text: str) -> float:
        unit = self._units[field]
        return self._amounts.count(text) if unit == "cycles" else self._amounts.minutes(text, unit)

    def _explain(self, field: str, text: str) -> str:
        name = plain_field(field)
        if name in COUNTER_DATES:
            stamp = self._times.stamp(Row("", 0, {}, {field: text}), field)
            hours, minutes = divmod(stamp.clock // _MINUTE, 60)
            return f"{stamp.day:%a %d %b %Y} {hours:02}:{minutes:02}"
        amount, unit = self._amount(field, text), _measure(field)
        words = {"cycles": f"{amount} cycles", "days": f"{amount / (_DAY / _MINUTE):g} days"}
        side = {"since": "used", "left": "left"}.get(name.partition("_")[2], "on the airframe")
        return f"{words.get(unit) or in_hours(amount)} {side}"


def _measure(field: str) -> str:
    return plain_field(field).removeprefix("total_").partition("_")[0]


def since_check(uses: dict[str, Use]) -> SinceCheck:
    return SinceCheck.model_validate(
        {
            counter: first_day - timedelta(seconds=round(amount * 60))
            if first_day
            else round(amount, 2)
            for counter, amount, first_day in uses.values()
        }
    )
