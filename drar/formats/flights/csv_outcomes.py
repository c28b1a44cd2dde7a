"""What became of the flight in a row: whether it was flown, and when it left and arrived."""

from datetime import date, datetime, timedelta

from drar.formats.faults import CellError, Tally
from drar.formats.flights.csv_clocks import RowClocks
from drar.formats.flights.csv_columns import ARRIVAL_FIELDS, NEWS_FIELDS
from drar.formats.flights.csv_durations import Durations
from drar.formats.flights.csv_statuses import stages_timed
from drar.formats.tables.columns import header_key, is_bts
from drar.formats.tables.row import Row
from drar.formats.tables.table import Table
from drar.formats.values import codes
from drar.formats.values.statuses import Statuses, parse_flag, split_status, stage_of
from drar.places.airports import airport_key
from drar.tails.leg import News
from drar_documents.errors import quoted

_MINUTE, _MOST_EARLY = timedelta(minutes=1), timedelta(hours=3)
_PAST = {"departure": {"left", "landed"}, "arrival": {"landed"}}


class Outcomes:
    """Raises `CellError`."""

    def __init__(
        self,
        table: Table,
        clocks: RowClocks,
        durations: Durations,
        open_from: date | None,
    ) -> None:
        """Flights from the day `open_from` on may be yet to leave or land."""
        self._table = table
        self._clocks = clocks
        self._durations = durations
        self._open_from = open_from or date.max
        self._statuses = Statuses(table.text.name, table.statuses, table.layout.role)
        self._doubts = Tally(table.text.name, "kept")
        self._is_bts = is_bts(table.headers)
        self.is_record = table.has_any(ARRIVAL_FIELDS) or "landed" in stages_timed(table)
        stages = {stage_of(split_status(text)[0]) for text in table.values_of("status")}
        # On the day, statuses alone can show what has been flown.
        self.is_record |= bool(open_from and stages & _PAST["departure"])
        # Where the table has a way to say that a flight did, a delay alone does not.
        self._confirms = {
            event: not self._is_bts and (f"actual_{event}" in table.columns or bool(stages & past))
            for event, past in _PAST.items()
        }
        # "Delay" alone may be at departure.
        self._delay_is_vague = header_key(table.header.get("arrival_delay")).startswith("delay")

    def warnings(self) -> list[str]:
        return self._doubts.warnings() + self._statuses.doubts.warnings()

    def outcome(self, row: Row) -> str:
        for flag in ("cancelled", "diverted"):
            if row.cells.get(flag, "0") != "0" and row.read(flag, parse_flag):
                return flag
        status = row.cells.get("status")
        return self._statuses.read(status, row.place()) if status else "flown"

    def read(
        self, row: Row, day: date, ends: tuple[str, str], due_out: datetime, due_in: datetime
    ) -> tuple[str, datetime | None, datetime | None, News | None]:
        """The outcome, the actual departure and arrival, and what else the row tells."""
        outcome, left, landed = self.outcome(row), None, None
        news = None if self._is_bts else self._news(row, day, ends, due_out, due_in)
        if news and news.diverted_to and outcome == "flown":
            outcome = "diverted"
        # Others than BTS may fill in the times of a flight that never moved.
        if not self.is_record or (outcome == "cancelled" and not self._is_bts):
            return outcome, None, None, news
        if outcome == "flown":
            landed = self._arrival(row, day, ends[1], due_in)
            if landed and self._is_forecast(row, day, "arrival", news):
                news = news or News()
                news = news._replace(estimated_arrival=news.estimated_arrival or landed)
                landed = None
        if row.cells.get("departure_delay") or row.cells.get("actual_departure"):
            left = self._departure(row, day, ends[0], due_out, landed)
            if outcome == "flown" and not landed and self._is_forecast(row, day, "departure", news):
                news = news or News()
                news = news._replace(estimated_departure=news.estimated_departure or left)
                left = None
        return outcome, left, landed, news

    def _is_forecast(self, row: Row, day: date, event: str, news: News | None) -> bool:
        """Whether the row's delay is only expected, as the 0 of a flight that has not left is."""
        if not self._confirms[event] or row.get(f"actual_{event}"):
            return False
        stage = news.stage if news else None
        return stage not in _PAST[event] if stage else day >= self._open_from

    def _news(
        self, row: Row, day: date, ends: tuple[str, str], due_out: datetime, due_in: datetime
    ) -> News | None:
        stage = stage_of(row.get("status"))
        if not (stage or any(map(row.cells.get, NEWS_FIELDS))):
            return None

        def moment(field: str, airport: str, due: datetime) -> datetime | None:
            return self._clocks.actual(row, field, day, airport, due) if row.get(field) else None

        place = row.read("diverted_to", codes.airport)
        is_diverted = bool(place) and airport_key(place) != airport_key(ends[1])
        return News(
            stage,
            moment("estimated_departure", ends[0], due_out),
            moment("estimated_arrival", place or ends[1], due_in),
            place if is_diverted else None,
            # It may land long before it was due, but not before it left.
            moment("actual_arrival", place, due_out + _MOST_EARLY) if is_diverted else None,
            self._clocks.updated(row, day) if row.get("updated") else None,
        )

    def _departure(
        self, row: Row, day: date, origin: str, due: datetime, landed: datetime | None
    ) -> datetime:
        if row.cells.get(field := "departure_delay"):
            left = due + row.read(field, self._durations.parsers[field])
            # BTS works the delay out from that very time.
            if not self._is_bts:
                self._compare(row, "departure", day, origin, left)
        else:
            left = self._clocks.actual(row, field := "actual_departure", day, origin, due)
            if landed and (days := (landed - left).days) > 0:
                left = self._clocks.actual(row, field, day, origin, left + timedelta(days))
        if landed and landed <= left:
            raise CellError("it is not before the actual arrival", field)
        return left

    def _arrival(
        self, row: Row, day: date, destination: str, scheduled: datetime
    ) -> datetime | None:
        time, delay = row.cells.get("actual_arrival"), row.cells.get("arrival_delay")
        if delay and not (time and self._delay_is_vague):
            return self._delayed(row, day, destination, scheduled)
        # In BTS, an arrival time with no delay is a diverted flight's, maybe at another airport.
        if time and not (self._is_bts and delay == ""):
            return self._clocks.actual(row, "actual_arrival", day, destination, scheduled)
        is_blank = (time, delay) == (None, "") and not self._is_bts
        if is_blank and "0" not in self._table.values_of("arrival_delay"):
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
        else:
            self._compare(row, "arrival", day, destination, arrival)
        return arrival

    def _compare(self, row: Row, event: str, day: date, airport: str, moment: datetime) -> None:
        """Notes it if the event's clock time is not the `moment` that its delay gives."""
        text = row.cells.get(field := f"actual_{event}")
        if not text or text == str(moment.hour * 100 + moment.minute):
            return
        try:
            stamp = self._clocks.stamp(row, field)
            # Nearly all rows pass this test, which is far quicker than the whole one.
            if not stamp.day and stamp.clock.seconds == moment.hour * 3600 + moment.minute * 60:
                return
            clocked = self._clocks.actual(row, field, day, airport, moment)
        except CellError:
            return  # Only a cross-check here.
        if abs(clocked - moment) > _MINUTE:
            header = quoted(row.headers[f"{event}_delay"])
            self._doubts.add(
                f"the delay, which was used, disagrees with the actual {event}; "
                f"--ignore-column {header} takes that instead",
                row.place_and_cell(f"{event}_delay"),
            )
