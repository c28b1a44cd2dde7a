"""The block times, delays and turns in a table of flights, each column in its own unit."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import date, timedelta
from functools import partial
from itertools import islice

from drar.formats.faults import CellError
from drar.formats.flights.csv_clocks import RowClocks, airports_of
from drar.formats.tables.columns import header_key, is_bts
from drar.formats.tables.row import Row
from drar.formats.tables.showing import in_minutes
from drar.formats.tables.table import Table
from drar.formats.values.clock_times import decimal_style_of
from drar.formats.values.units import MINUTES, Clue, has_bare_numbers, parse_in, unit_of
from drar.places.distances import block_range
from drar_documents.imports.mapping import Unit

_MINUTE = timedelta(minutes=1)
_FIELDS = ("block_minutes", "departure_delay", "arrival_delay", "turn_minutes")
_CLOCK_OF = {
    "block_minutes": "arrival",
    "departure_delay": "actual_departure",
    "arrival_delay": "actual_arrival",
}
_ENOUGH_CLUES = 200
_USUAL_TURN_MINUTES = 45
# For a timetable's row, whose clock times are only compared.
_ANY_DAY = date(2026, 1, 15)


class Durations:
    def __init__(self, table: Table, clocks: RowClocks) -> None:
        self._table = table
        self._clocks = clocks
        self._stated = {field for field in _FIELDS if table.column(field).unit}
        self._units = {field: self._unit(field) for field in _FIELDS if field in table.columns}
        self.parsers = {field: partial(parse_in, unit) for field, unit in self._units.items()}

    def explain(self, field: str, text: str) -> str:
        return in_minutes(self.parsers[field](text))

    def warnings(self) -> list[str]:
        advice = "1:30 or 90 min is unmistakable"
        return [
            self._table.header.message(f"bare numbers are read as {unit}; {advice}", field)
            for field, unit in self._units.items()
            if unit != MINUTES and field not in self._stated
        ]

    def _unit(self, field: str) -> Unit:
        column = self._table.column(field)
        if not column.unit and has_bare_numbers(self._table.values_of(field)):
            column.unit = self._guessed_unit(field)
        return column.unit or MINUTES

    def _guessed_unit(self, field: str) -> Unit:
        """Settled by the row's clock times where it has both, and else by what is usual."""
        if is_bts(self._table.headers):
            return MINUTES
        other = _CLOCK_OF.get(field)
        exact = bool(other and self._table.values_of(other))
        clues = list(islice(self._clues(field, exact), _ENOUGH_CLUES))
        key = header_key(self._table.header.get(field))
        in_days = decimal_style_of(self._table.values_of("departure")) == "day fraction"
        return unit_of(self._table.values_of(field), key, clues, exact=exact, beside_days=in_days)

    def _clues(self, field: str, exact: bool) -> Iterator[Clue]:
        if field == "turn_minutes":
            # So rough a clue can't tell 100 minutes from 1:00.
            texts = self._table.values_of(field)
            yield from (
                (t, _USUAL_TURN_MINUTES) for t in texts if not (t.isdigit() and len(t) == 3)
            )
            return
        seen = set()
        for row in self._table.rows() if exact or field == "block_minutes" else ():
            if (text := row.get(field)) and text not in seen:
                with suppress(CellError):
                    if (minutes := self._minutes_suggested(row, field, exact)) is not None:
                        seen.add(text)
                        yield text, minutes

    def _minutes_suggested(self, row: Row, field: str, exact: bool) -> float | None:
        origin, destination = airports_of(row)
        if not exact:
            blocks = block_range(origin, destination)
            return blocks.usual if blocks else None
        day = _ANY_DAY
        with suppress(CellError):
            day = self._clocks.departure_day(row)
        departures = self._clocks.departures(row, day, origin)
        if field == "departure_delay":
            left = self._clocks.actual(row, "actual_departure", day, origin, departures[0])
            return (left - departures[0]) / _MINUTE
        if field == "arrival_delay" and not row.get("arrival"):
            return None
        block = self._clocks.clocked_block(row, day, departures, destination, None)
        if field == "block_minutes":
            return (block.arrival - block.departure) / _MINUTE
        actual = self._clocks.actual(row, "actual_arrival", day, destination, block.arrival)
        return (actual - block.arrival) / _MINUTE
