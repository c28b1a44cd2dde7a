import pytest

from drar.formats import FileError
from tests.drar.formats.airline import PLAN, PLAN_WITHOUT_TAILS, imported, warns

HEADER = "airport,fleet,minutes\n"


def entries(result):
    return [(turn.airport, turn.fleet, turn.minutes) for turn in result.request.turn_times]


@pytest.mark.parametrize(
    "table",
    [
        HEADER + "FRA,320,45\nLIS,,50\n,E90,25\n,,40\nFRA,320,45",
        "Station;A/C Type;MGT\nfra;320.0;0:45\nLIS;*;00:50:00\n*;e90;25 min\nALL;any;40,0",
        f"```\n{HEADER}FRA,320,45\nLIS,,50\n=====\n,E90,25\n,,40\nValid until further notice\n```",
    ],
)
def test_scopes_and_spellings(write, table):
    result = imported(write, turn_times=table)
    assert entries(result) == [("FRA", "320", 45), ("LIS", None, 50), (None, "E90", 25)]
    assert result.request.min_turn_minutes == 40


def test_the_flag_beats_the_row_for_any(write):
    result = imported(write, turn_times=HEADER + "*,*,40", min_turn_minutes=30)
    assert result.request.min_turn_minutes == 30
    assert warns(result, "--min-turn replaces")


def test_rows_for_other_airports_and_fleets_are_counted(write):
    result = imported(write, turn_times=HEADER + "JFK,,60\n,A320,45\nFRA,,40")
    assert entries(result) == [("FRA", None, 40)]
    assert warns(result, "no such airport (first: row 2")
    assert warns(result, "no such fleet, only 320, E90 (first: row 3, column 'fleet', 'A320')")


def test_an_unknown_header_is_not_silently_any(write):
    assert warns(imported(write, turn_times="Flughafen,fleet,minutes\nFRA,320,40"), "'Flughafen'")


def test_the_table_decides_whether_a_tails_legs_connect(write):
    def flown_by_d_aiba(row):
        routes = imported(write, turn_times=HEADER + row).request.current_routes
        return {flight[:5] for flight in routes[0].flights}

    assert flown_by_d_aiba("FRA,320,55") == {"XQ100", "XQ101", "XQ102", "XQ103"}
    assert not {"XQ101", "XQ102"} <= flown_by_d_aiba("FRA,320,56")


def test_a_quick_turn_in_the_table_does_not_lower_the_others(write):
    plan = PLAN.replace("08:30", "08:15")
    request = imported(write, plan, turn_times=HEADER + "ZRH,,20").request
    assert (request.min_turn_minutes, len(request.aircraft)) == (35, 3)


@pytest.mark.parametrize(("minutes", "count"), [(35, 1), (36, 2)])
def test_the_table_decides_the_fewest_aircraft_of_a_chosen_fleet(write, minutes, count):
    table = f"{HEADER},E90,{minutes}"
    request = imported(write, PLAN_WITHOUT_TAILS, turn_times=table, fleet="E90").request
    assert request.aircraft == count
    assert {flight.fleet for flight in request.flights} == {"E90"}


@pytest.mark.parametrize(
    ("value", "message"),
    [
        ("", "no turn time"),
        ("soon", "not a number"),
        ("-5", "not from 0"),
        ("45:00", "not from 0"),
        ("0.75", "minutes or hours"),
        ("0130", "minutes or hours"),
        ("50", "row 2 gives 45 minutes"),
    ],
)
def test_a_faulty_turn_is_named_by_row_and_column(write, value, message):
    with pytest.raises(FileError, match=f"turn_times.csv, row 3, column 'minutes'.*{message}"):
        imported(write, turn_times=f"{HEADER}FRA,,45\nFRA,*,{value}")
