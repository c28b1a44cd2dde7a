import pytest

import drar
from drar.formats import FileError
from tests.drar.formats.airline import HISTORY, PLAN, PLAN_WITHOUT_TAILS, imported, warns


def fleets(result):
    drar.check(result.request)
    return {aircraft.id: aircraft.fleet for aircraft in result.request.aircraft}


def test_several_fleets_are_named_on_flights_and_aircraft(write):
    result = imported(write, history=HISTORY)
    assert fleets(result) == {"D-AIBA": "320", "D-AIBB": "320", "D-ECJA": "E90"}
    assert [f.number for f in result.request.flights if f.fleet == "E90"] == ["XQ300", "XQ301"]


def test_a_tail_of_unknown_fleet_keeps_its_own_flights(write):
    result = imported(write, PLAN.replace("D-AIBB;320", "D-AIBB;"), history=HISTORY)
    assert fleets(result)["D-AIBB"] == "UNKNOWN"
    pins = {f.number: f.allowed_aircraft for f in result.request.flights if f.allowed_aircraft}
    assert pins == {"XQ200": ["D-AIBB"], "XQ201": ["D-AIBB"]}
    assert warns(result, "Give their fleets (D-AIBB)")


@pytest.mark.parametrize("odd", ["", "321"])
def test_a_tail_has_the_fleet_of_most_of_its_legs(write, odd):
    result = imported(write, PLAN.replace("D-AIBA;320", f"D-AIBA;{odd}", 1), history=HISTORY)
    assert fleets(result) == {"D-AIBA": "320", "D-AIBB": "320", "D-ECJA": "E90"}
    assert warns(result, "D-AIBA as 320") == bool(odd)


def test_legs_with_no_tail_share_an_aircraft_only_within_a_fleet(write):
    plan = PLAN.replace("D-AIBA", "").replace("D-ECJA", "").replace("06:00;08:10", "07:30;08:10")
    found = fleets(imported(write, plan, history=HISTORY))
    assert found == {"D-AIBB": "320", "ASSUMED-1": "320", "ASSUMED-2": "E90"}


CANCELLED = PLAN.replace("07:55;D-ECJA;E90", "07:55;;").replace("13:05;D-AIBA;320", "13:05;;")


def test_a_leg_with_no_tail_or_fleet_joins_the_fleet_that_is_there(write):
    result = imported(write, CANCELLED, history=HISTORY)
    assert fleets(result) == {"D-AIBA": "320", "D-AIBB": "320", "D-ECJA": "E90"}
    assert {f.number: f.fleet for f in result.request.flights}["XQ101"] == "320"
    assert len(result.request.flights) == 8


def test_a_chosen_fleet_takes_a_leg_with_no_tail_rather_than_assume_one(write):
    result = imported(write, CANCELLED.replace("D-AIBB;320", "D-AIBB;321"), fleet="320")
    numbers = {flight.number for flight in result.request.flights}
    assert numbers == {"XQ100", "XQ101", "XQ102", "XQ103"}
    assert warns(result, "1 flight of unknown fleet left out")


def test_no_tails_gives_the_fewest_of_each_fleet(write):
    result = imported(write, PLAN_WITHOUT_TAILS, history=HISTORY)
    assert fleets(result) == {"320-1": "320", "320-2": "320", "E90-1": "E90"}
    assert warns(result, "2 of fleet 320, 1 of fleet E90")


def test_one_count_cannot_cover_several_fleets(write):
    with pytest.raises(FileError, match=r"fleets 320, E90\. Choose one with --fleet"):
        imported(write, aircraft=9)


def test_two_spellings_of_a_tail_are_one_aircraft(write):
    plan = PLAN.replace("10:40;D-AIBB", "10:40;DAIBB")
    assert imported(write, plan).request == imported(write).request
