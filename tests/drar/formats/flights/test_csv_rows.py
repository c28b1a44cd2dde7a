import pytest

import drar
from tests.drar.formats.airline import blocks, table, warns

LEG = "date,from,to,std,sta"


def delays(header, *cells, **choices):
    past = [f"2026-04-{n:02},OSL,CPH,0700,0810,{own}" for n, own in enumerate(cells, start=1)]
    result = table(
        LEG, "2026-05-04,OSL,CPH,0700,0810", history=[f"{LEG},{header}", *past], **choices
    )
    minutes = [
        leg.actual_arrival and (leg.actual_arrival - leg.scheduled_arrival).total_seconds() / 60
        for leg in result.request.delays.history
    ]
    return minutes, result


@pytest.mark.parametrize("written", ["105", "145", "0145", "1.75", "1.45", "6300", "0.072917"])
def test_the_actual_arrival_settles_the_unit_of_the_delay(written):
    minutes, result = delays("ata,arr delay", f"0955,{written}")
    assert minutes == [105]
    assert warns(result, "bare numbers are read as") == (written != "105")


@pytest.mark.parametrize(
    ("header", "cell"),
    [("arr delay", "0145"), ("Arr Delay (sec)", "6300"), ("arr_delay_h", "1.75")],
)
def test_the_column_alone_can_show_the_unit(header, cell):
    assert delays(header, cell)[0] == [105]


def test_a_delay_that_disagrees_is_reported_with_a_remedy():
    cells = "0820,10", "0830,20", "0900,5"
    minutes, result = delays("ata,arr delay", *cells)
    assert minutes == [10, 20, 5]
    assert warns(result, "--ignore-column 'arr delay'")
    assert delays("ata,arr delay", *cells, ignored_columns=["arr delay"])[0] == [10, 20, 50]


def test_a_blank_delay_yields_to_the_actual_arrival():
    assert delays("ata,arr delay", "0805,", ",", "0830,20")[0] == [-5, None, 20]
    assert warns(delays("arr delay", "", "20")[1], "if it means on time, write 0")


@pytest.mark.parametrize("written", ["75", "1.25", "4500", "0115", "PT1H15M", "1h 15min"])
def test_the_distance_settles_the_unit_of_a_block_time(written):
    assert blocks(table("date,from,to,std,block", f"2026-05-04,OSL,CPH,0700,{written}")) == [75]


@pytest.mark.parametrize(
    ("times", "odd"), [("0700,0810", False), ("0700,0710", True), ("0700,1900", True)]
)
def test_block_times_are_checked_against_the_distance(times, odd):
    assert warns(table(LEG, f"2026-05-04,OSL,CPH,{times}"), "implausible") == odd


def test_one_named_clock_for_all_airports():
    result = table(LEG, "2026-05-04,OSL,LHR,0700,0920", times="Europe/Oslo")
    assert result.request.flights[0].arrival.isoformat() == "2026-05-04T08:20:00+01:00"


def test_local_times_that_are_tagged_as_utc():
    lines = "from,to,std,sta", "OSL,LHR,2026-05-04T07:00Z,2026-05-04T08:20Z"
    assert warns(table(*lines, times="local"), "--times force-local")
    assert blocks(table(*lines, times="force-local")) == [140]


@pytest.mark.parametrize("zeros", ["", "000", ".0"])
def test_unix_times(zeros):
    result = table("from,to,std,sta", f"OSL,CPH,1777870800{zeros},1777875000{zeros}")
    assert result.request.flights[0].departure.isoformat() == "2026-05-04T07:00:00+02:00"


@pytest.mark.parametrize("route", ["OSL-CPH", "osl → cph", "OSLCPH", "Oslo (OSL) to Kastrup (CPH)"])
def test_a_route_in_one_column(route):
    [flight] = table("date,sector,std,sta", f"2026-05-04,{route},0700,0810").request.flights
    assert (flight.origin, flight.destination) == ("OSL", "CPH")


def test_a_legs_own_turn_reaches_the_request_and_the_current_routes():
    rows = "2026-05-04,OSL,CPH,0700,0810,A,55", "2026-05-04,CPH,OSL,0900,1010,A,"
    request = table(f"{LEG},tail,Turnaround (min)", *rows).request
    assert [flight.turn_minutes for flight in request.flights] == [55, None]
    assert len(request.aircraft) == 2
    assert drar.evaluate(request).violations == []
