import random
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

import drar
from drar.formats import FileError, InputFile, import_request
from drar.request import Retiming
from tests.drar.formats.airline import table, warns

MINUTE, HOUR = timedelta(minutes=1), timedelta(hours=1)
ZONES = {"DEN": "America/Denver", "MSP": "America/Chicago", "LAX": "America/Los_Angeles"}
FIRST = datetime(2026, 5, 2, 12, tzinfo=UTC)
TAILS = {f"N{n}ZZ": "320" if n < 4 else "E90" for n in range(7)}
FLEETS = InputFile("fleets.csv", "\n".join(["tail,fleet", *map(",".join, TAILS.items())]).encode())


@dataclass
class Record:
    number: int
    origin: str
    destination: str
    due: datetime
    fleet: str
    tail: str
    left: datetime | None = None
    landed: datetime | None = None
    fate: str = "flown"

    def line(self):
        def clock(moment, airport):
            return f"{moment.astimezone(ZoneInfo(ZONES[airport])):%H%M}" if moment else ""

        due_in = self.due + 2 * HOUR
        cells = (
            *(self.due.astimezone(ZoneInfo(ZONES[self.origin])).date(), "ZZ", self.number),
            *(self.tail, self.origin, self.destination),
            *(clock(self.due, self.origin), clock(due_in, self.destination)),
            clock(self.left, self.origin),
            (self.landed - due_in) // MINUTE if self.landed else "",
            *(int(self.fate == "cancelled"), int(self.fate == "diverted")),
        )
        return ",".join(map(str, cells))


def bts(records):
    header = (
        "FL_DATE,OP_CARRIER,OP_CARRIER_FL_NUM,TAIL_NUM,ORIGIN,DEST,CRS_DEP_TIME,CRS_ARR_TIME,"
        "DEP_TIME,ARR_DELAY,CANCELLED,DIVERTED"
    )
    # As BTS does, which shows the tails in the order of the rows too.
    lines = [record.line() for record in sorted(records, key=lambda record: record.tail)]
    return InputFile("ontime.csv", "\n".join([header, *lines]).encode())


def operated(record, rng, since):
    """With a new outcome, in which nothing happens until after `since`."""
    left = record.left or max(record.due - 5 * MINUTE, since) + rng.choice([1, 9, 40, 200]) * MINUTE
    landed = max(left + 100 * MINUTE, since) + rng.randint(1, 45) * MINUTE
    may_cancel = max(record.due, record.left or record.due) + HOUR > since
    fate = rng.choice(["flown"] * 8 + ["diverted"] + ["cancelled"] * may_cancel)
    if fate == "cancelled":
        return replace(record, landed=None, fate=fate)
    return replace(record, left=left, landed=landed if fate == "flown" else None, fate=fate)


def four_days(rng):
    records = []
    for day in range(4):
        for n, (tail, fleet) in enumerate(TAILS.items()):
            spoke, due = ("MSP", "LAX")[n % 2], FIRST + timedelta(days=day, minutes=35 * n)
            for leg in range(6):
                ends = (spoke, "DEN") if leg % 2 else ("DEN", spoke)
                planned = Record(10 * n + leg + 1, *ends, due + leg * 170 * MINUTE, fleet, tail)
                records.append(operated(planned, rng, FIRST - HOUR))
    return records


def with_another_future(record, now, rng, keeps_fleets):
    # No flight lasts over half a day, so by then one with no arrival will have none.
    if (record.landed or record.due + 12 * HOUR) <= now:
        return record
    if record.fate == "cancelled" and record.due + HOUR <= now:
        return record
    if record.left and record.left <= now:
        return operated(record, rng, now)
    tails = [tail for tail, fleet in TAILS.items() if fleet == record.fleet]
    tail = rng.choice(tails if keeps_fleets else [*TAILS, "", "N99ZZ"])
    return operated(replace(record, tail=tail, left=None), rng, now)


@pytest.mark.parametrize("seed", range(24))
def test_nothing_after_now_changes_the_request(seed):
    rng = random.Random(seed)
    records, now = four_days(rng), FIRST + timedelta(days=2, minutes=67 * seed - 60)
    choices = [{}, {"fleets": FLEETS}, {"fleets": FLEETS, "fleet": "320"}][seed % 3]
    other = [with_another_future(record, now, rng, bool(choices)) for record in records]
    one, two = (import_request(bts(each), now=now, **choices) for each in (records, other))
    assert bts(records) != bts(other)
    assert one.request.model_dump(mode="json") == two.request.model_dump(mode="json")
    assert one.warnings == two.warnings

    request = one.request
    drar.check(request)
    flown_by = {key: route.aircraft for route in request.current_routes for key in route.flights}
    by_start = {(f"ZZ{record.number}", record.due): record for record in records}
    for flight in request.flights:
        record = by_start[flight.number, flight.departure]
        if record.left and record.left <= now:
            assert request.live.flights[flight.id].actual_departure == record.left
            assert flown_by[flight.id] == record.tail
    assert all((past.actual_arrival or now) <= now for past in request.delays.history)


HEADER = "flight,date,from,to,std,sta,tail,atd,ata,status"
DAY = (
    "1,2026-05-03,DEN,SLC,08:00,09:30,A,08:05,09:40,",
    "2,2026-05-03,SLC,DEN,10:30,12:00,B,10:30,12:00,",
    "9,2026-05-03,SLC,DEN,23:00,00:30,A,23:50,01:20,",
    "1,2026-05-04,DEN,SLC,08:00,09:30,A,08:20,09:50,",
    "3,2026-05-04,DEN,ABQ,09:00,10:10,B,09:30,10:40,",
    "2,2026-05-04,SLC,DEN,10:30,12:00,A,10:35,12:05,",
    "4,2026-05-04,ABQ,DEN,11:00,12:10,B,11:15,12:25,",
    "5,2026-05-04,DEN,SLC,13:00,14:30,B,13:00,,Diverted",
    "6,2026-05-04,DEN,ABQ,14:00,15:10,,,,Cancelled",
)


def at(clock, lines=DAY, **choices):
    return table(HEADER, *lines, now=f"2026-05-04T{clock}", **choices)


def news(result):
    return {
        key: {name: value is True or f"{value:%H:%M}" for name, value in update if value}
        for key, update in result.request.live.flights.items()
    }


def routes(result):
    return {
        route.aircraft: "".join(key[0] for key in route.flights)
        for route in result.request.current_routes
    }


def test_a_morning_is_as_it_stood_and_solves():
    result = at("10:00")
    assert news(result) == {
        "1-DENSLC-0504": {"actual_departure": "08:20", "actual_arrival": "09:50"},
        "3-DENABQ-0504": {"actual_departure": "09:30"},
    }
    # B flew 5 in the end, but A is due in first.
    assert routes(result) == {"A": "125", "B": "346"}
    request = result.request
    assert (request.model.change_penalty, request.model.method) == (5, "sp")
    assert request.delays.history[0].actual_departure.minute == 5
    assert any("first in, first out" in sentence for sentence in request.assumptions)
    assert not drar.solve(request).baselines.current.violations


def test_after_midnight_yesterdays_flight_is_in_the_air_and_not_in_history():
    result = at("00:30")
    assert news(result) == {"9-SLCDEN-0503": {"actual_departure": "23:50"}}
    assert routes(result) == {"A": "9125", "B": "346"}
    assert [past.number for past in result.request.delays.history] == ["1", "2"]
    assert routes(at("00:30", DAY[:3])) == {"A": "19", "B": "2"}


def test_a_tail_that_has_just_landed_needs_its_turn():
    [a, b] = at("01:25", min_turn_minutes=30).request.aircraft
    assert (f"{a.available_from:%H:%M}", b.available_from) == ("01:50", None)


def test_a_cancellation_and_a_diversion_show_only_in_time():
    assert "6-DENABQ-0504" not in news(at("14:59"))
    assert news(at("15:00"))["6-DENABQ-0504"] == {"cancelled": True}
    assert "actual_arrival" not in news(at("17:29"))["5-DENSLC-0504"]
    assert news(at("17:30"))["5-DENSLC-0504"]["actual_arrival"] == "14:30"
    again = "7,2026-05-04,ABQ,DEN,16:00,17:10,B,16:00,17:10,"
    assert news(at("16:05", [*DAY, again]))["5-DENSLC-0504"]["actual_arrival"] == "14:30"


EXPORT = (
    DAY[3],
    "3,2026-05-04,DEN,ABQ,09:00,10:10,B,09:30,,",
    "2,2026-05-04,SLC,DEN,10:30,12:00,A,,,",
    "4,2026-05-04,ABQ,DEN,11:00,12:10,B,,,",
    "5,2026-05-04,DEN,SLC,13:00,14:30,B,,,",
    DAY[-1],
)


def test_an_export_of_that_time_keeps_its_plan():
    result = at("10:00", EXPORT)
    assert routes(result) == {"A": "12", "B": "345"}
    assert news(result)["6-DENABQ-0504"] == {"cancelled": True}


def test_a_planned_tail_that_is_elsewhere_gets_a_stand_in():
    later = ("7,2026-05-04,MSP,DEN,15:00,16:00,A,,,", "8,2026-05-04,DEN,LAX,17:00,18:20,A,,,")
    result = at("10:00", [*EXPORT, *later])
    assert routes(result) == {"A": "128", "B": "345", "ASSUMED-1": "7"}
    assert warns(result, "Chose an aircraft for 1 flight")


def test_a_tail_in_the_hangar_is_given_no_flight():
    slot = b"tail,airport,start,end\nA,DEN,2026-05-04 12:30,2026-05-04 13:30"
    assert routes(at("10:00", maintenance=InputFile("slots.csv", slot))) == {"A": "126", "B": "345"}


def test_records_with_no_tails_or_departures_still_serve():
    result = at("10:00", ignored_columns=["tail", "atd"])
    assert news(result) == {"1-DENSLC-0504": {"actual_arrival": "09:50"}}
    assert routes(result) == {"ASSUMED-1": "125", "ASSUMED-2": "346"}
    assert warns(result, "no actual departures")


def test_the_clock_of_now():
    def now(*given, **choices):
        return at(*given, **choices).request.live.now

    assert now("10:00") == now("16:00Z") == now("16:00", times="utc")
    # It is the 5th in UTC, but still the 4th in Denver.
    assert table(HEADER, *DAY, now=datetime(2026, 5, 5, 1, tzinfo=UTC)).request.name == "2026-05-04"


@pytest.mark.parametrize(
    ("choices", "message"),
    [
        *(({"now": bad}, "not a date and time") for bad in ("", "14:00", date(2026, 5, 4))),
        ({"now": "0001-01-01T00:00+05:00"}, "not a date and time"),
        ({"now": "2026-06-01T10:00"}, "no flight on 2026-06-01"),
        ({"now": "2026-06-01T10:00", "day": 4}, "far from 2026-05-04"),
        ({"aircraft": 3}, "with --aircraft"),
        ({"retiming": Retiming(earlier_minutes=5, later_minutes=5)}, "with --retime"),
        ({"ignored_columns": ["ata"]}, "can't say what has been flown"),
    ],
)
def test_what_cannot_be_live_is_refused(choices, message):
    with pytest.raises(FileError, match=message):
        table(HEADER, *DAY, **{"now": "2026-05-04T10:00"} | choices)
