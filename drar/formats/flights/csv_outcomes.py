"""What became of the flight in a row: whether it was flown, and when it arrived."""

from datetime import date, datetime, timedelta

from drar.errors import quoted
from drar.formats.faults import CellError, Tally
from drar.formats.flights.csv_clocks import RowClocks
from drar.formats.flights.csv_durations import Durations
from drar.formats.options import ReadOptions
from drar.formats.tables.columns import header_key, is_bts
from drar.formats.tables.row import Row
from drar.formats.tables.table import Table
from drar.formats.values.statuses import Statuses, outcome_of, parse_flag

_MINUTE = timedelta(minutes=1)


class Outcomes:
    """Raises `CellError`."""

    def __init__(
        self, table: Table, clocks: RowClocks, durations: Durations, options: ReadOptions
    ) -> None:
        self._table = table
        self._clocks = clocks
        self._durations = durations
        self._statuses = Statuses(table.text.name, options.statuses)
        self._doubts = Tally(table.text.name, "kept")
        self._is_bts = is_bts(table.headers)
        # "Delay" alone may be at departure.
        self._delay_is_vague = header_key(table.header.get("arrival_delay")).startswith("delay")

    def warnings(self) -> list[str]:
        return self._doubts.warnings() + self._statuses.doubts.warnings()

    def outcome(self, row: Row) -> str:
        for flag in ("cancelled", "diverted"):
            if row.cells.get(flag, "0") != "0" and row.read(flag, parse_flag):
                return flag
        return self._statuses.read(row.get("status"), row.place()) if row.get("status") else "flown"

    def actual_arrival(
        self, row: Row, day: date, destination: str, scheduled: datetime
    ) -> datetime | None:
        cells = row.cells
        if "actual_arrival" not in cells and "arrival_delay" not in cells:
            return None
        time, delay = cells.get("actual_arrival"), cells.get("arrival_delay")
        if self.outcome(row) != "flown" or (time and outcome_of(time) in ("cancelled", "diverted")):
            return None
        if delay and not (time and self._delay_is_vague):
            return self._delayed(row, day, destination, scheduled)
        # In BTS, an arrival time with no delay is a diverted flight's, maybe at another airport.
        if time and not (self._is_bts and delay == ""):
            return self._clocks.clocked_arrival(row, day, destination, scheduled)
        if time is None and not self._is_bts and "0" not in self._table.values_of("arrival_delay"):
            self._doubts.add(
                "a blank delay is read as no arrival; if it means on time, write 0",
                row.place("arrival_delay"),
            )
        return None

    def _delayed(self, row: Row, day: date, destination: str, scheduled: datetime) -> datetime:
        arrival = scheduled + row.read("arrival_delay", self._durations.parsers["arrival_delay"])
        if self._delay_is_vague:
            self._doubts.add(
                "the delay was read as that of the arrival; if it is, name it arrival_delay",
                row.place("arrival_delay"),
            )
        elif row.get("actual_arrival") and self._disagrees(row, day, destination, arrival):
            header = quoted(row.headers["arrival_delay"])
            self._doubts.add(
                "the delay, which was used, disagrees with the actual arrival; "
                f"--ignore-column {header} takes that instead",
                row.place_and_cell("arrival_delay"),
            )
        return arrival

    def _disagrees(self, row: Row, day: date, destination: str, arrival: datetime) -> bool:
        try:
            stamp = self._clocks.stamp(row, "actual_arrival")
            # Nearly all rows pass this test, which is far quicker than the whole one.
            if not stamp.day and stamp.clock.seconds == arrival.hour * 3600 + arrival.minute * 60:
                return False
            return (
                abs(self._clocks.clocked_arrival(row, day, destination, arrival) - arrival)
                > _MINUTE
            )
        except CellError:
            return False  # Only a cross-check here.
