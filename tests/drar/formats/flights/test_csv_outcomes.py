import pytest

from drar.formats import InputFile
from drar.formats.assembly.history import past_flights
from drar.formats.flights.reading import read_legs

BTS = "FL_DATE,ORIGIN,DEST,CRS_DEP_TIME,CRS_ARR_TIME,ARR_DELAY,CANCELLED,DIVERTED"
PLAIN = "Date,From,To,STD,STA,ATA"


def read(*lines):
    return read_legs(InputFile("records.csv", "\n".join(lines).encode()))


def left(file):
    return [leg.actual_departure and f"{leg.actual_departure:%d %H:%M%z}" for leg in file.legs]


@pytest.mark.parametrize(
    ("cells", "time", "delay", "expected"),
    [
        ("0940,1234,5,0,0", "954", "14", "17 09:54-0600"),
        ("2350,0250,5,0,0", "2400", "10", "18 00:00-0600"),
        ("2350,0250,25,0,0", "15", "25", "18 00:15-0600"),
        ("0005,0305,-9,0,0", "2358", "-7", "16 23:58-0600"),
        ("0005,0305,-9,0,0", "2400", "-5", "17 00:00-0600"),
        ("0940,1234,1500,0,0", "1040", "1500", "18 10:40-0600"),
        ("0940,1234,,0,1", "0950", "10", "17 09:50-0600"),
        ("0940,1234,,1,0", "", "", None),
    ],
)
def test_bts_gives_the_same_departure_by_its_time_and_its_delay(cells, time, delay, expected):
    for header, value in (("DEP_TIME", time), ("DEP_DELAY", delay)):
        assert left(read(f"{BTS},{header}", f"2026-03-17,DEN,MSP,{cells},{value}")) == [expected]


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        *((header, "09:54") for header in ("ATD", "AOBT", "Out", "Actual off-block")),
        ("ATD (UTC)", "15:54"),
        ("Actual departure", "2026-03-17T15:54Z"),
        ("Dep delay", "0:14"),
    ],
)
def test_other_records_name_it_in_many_ways(header, cell):
    file = read(f"{PLAIN},{header}", f"2026-03-17,DEN,MSP,09:40,12:34,12:40,{cell}")
    assert left(file) == ["17 09:54-0600"]


@pytest.mark.parametrize(
    ("cells", "expected", "warning"),
    [
        ("25:70,", None, "the actual departure is left out: not a time"),
        ("12:00,", None, "not before the actual arrival (first: row 2, column 'ATD'"),
        ("09:54,14 gate", "17 09:54-0600", "the departure delay is left out"),
        ("09:54,34", "17 10:14-0600", "disagrees with the actual departure"),
    ],
)
def test_a_doubtful_departure_does_not_cost_the_flight(cells, expected, warning):
    file = read(f"{PLAIN},ATD,Dep delay", f"2026-03-17,DEN,MSP,09:40,12:34,12:40,{cells}")
    assert left(file) == [expected]
    assert any(warning in one for one in file.warnings)


def test_history_has_departures_only_if_asked():
    legs = read(f"{PLAIN},ATD", "2026-03-17,DEN,MSP,09:40,12:34,12:40,09:54").legs
    assert "actual_departure" not in past_flights(legs)[0].model_fields_set
    assert past_flights(legs, with_departures=True)[0].actual_departure.minute == 54
