"""What is refused before any search, and how it is explained."""

import pytest

import drar
from tests.synthetic import at, flight, request_of

OUT, BACK = flight("out", "A", "B", 0, 60), flight("back", "B", "A", 90, 150)
LATER = flight("later", "A", "B", 100, 160)


def refusal(flights=(OUT, BACK), aircraft=2, **more):
    validation = drar.validate(drar.read_request(request_of(list(flights), aircraft, **more)))
    assert not validation.valid
    return validation.errors


def slots(*spans):
    return [
        {
            "id": "T",
            "maintenance": [{"airport": "A", "start": at(a), "end": at(b)} for a, b in spans],
        }
    ]


@pytest.mark.parametrize(
    ("arguments", "code", "pointer"),
    [
        ({"flights": [OUT, OUT]}, "duplicate_id", "/flights/1/id"),
        (
            {"flights": [flight("x", "A", "B", 5, 5)]},
            "arrives_before_departure",
            "/flights/0/arrival",
        ),
        ({"aircraft": [{"id": "T"}, {"id": "T "}]}, "duplicate_id", "/aircraft/1/id"),
        (
            {"current_routes": [{"aircraft": "1", "flights": ["?"]}]},
            "unknown_flight",
            "/current_routes/0/flights/0",
        ),
        (
            {"connections": {"forbidden": [["out", "?"]]}},
            "unknown_flight",
            "/connections/forbidden/0/1",
        ),
        (
            {"flights": [OUT | {"allowed_aircraft": ["?"]}]},
            "unknown_aircraft",
            "/flights/0/allowed_aircraft/0",
        ),
        ({"turn_times": [{"fleet": "X", "minutes": 5}] * 2}, "duplicate_id", "/turn_times/1"),
        ({"model": {"change_penalty": 1}}, "missing", "/current_routes"),
        ({"aircraft": slots((9, 9))}, "ends_before_start", "/aircraft/0/maintenance/0/end"),
        ({"aircraft": slots((5, 9), (0, 6))}, "slots_overlap", "/aircraft/0/maintenance/0/start"),
        ({"flights": [OUT | {"fleet": "X"}, BACK | {"fleet": "Y"}]}, "wrong_type", "/aircraft"),
        (
            {
                "flights": [OUT | {"fleet": "X"}],
                "aircraft": [{"id": "T", "fleet": "Y"}, {"id": "U"}],
            },
            "missing",
            "/aircraft/1/fleet",
        ),
        (
            {"connections": {"required": [["back", "out"]]}},
            "impossible_connection",
            "/connections/required/0",
        ),
    ],
)
def test_fields_at_odds(arguments, code, pointer):
    assert [(fault.code, fault.pointer) for fault in refusal(**arguments)] == [(code, pointer)]


def test_too_few_aircraft_says_how_many_where_and_from_when():
    total, airport = refusal([OUT, BACK, LATER], [{"id": "T", "start_airport": "A"}])

    assert total.message == "The schedule needs 2 aircraft and has 1"
    assert airport.pointer == "/flights/2"
    assert airport.message == (
        "'A' needs 2 aircraft at the start, and 1 start there. "
        f"It needs 1 more, the first from {at(100)}, for flight 'later'"
    )


def test_aircraft_in_the_wrong_place_do_not_count():
    total, _ = refusal(aircraft=[{"id": "T", "start_airport": "B"}])

    assert total.message.endswith("has 1, but 1 too few can start where they are needed")


def test_each_fleet_is_counted_on_its_own():
    aircraft = [{"id": name, "fleet": "X"} for name in "TU"]

    total, airport = refusal([OUT | {"fleet": "X"}, BACK | {"fleet": "Y"}], aircraft)

    assert total.message == "The schedule needs 1 'Y' aircraft and has 0"
    assert airport.pointer == "/flights/1"


def test_a_misspelt_airport_is_pointed_out():
    flights = [OUT | {"destination": "Denver"}, BACK | {"origin": "Denvers"}]
    _, airport = refusal(flights, [{"id": "T", "start_airport": "A"}])

    assert airport.message.endswith("Is it the same airport as 'Denver'?")


def test_a_turn_of_exactly_the_minimum_connects():
    result = drar.solve(drar.read_request(request_of([OUT | {"fleet": "X"}, BACK], 1)))

    assert [(route.aircraft, route.flights) for route in result.routes] == [("1", ["out", "back"])]


def test_odd_but_valid_requests_get_warnings():
    aircraft = [{"id": "T"}, {"id": "U", "start_airport": "Z"}]
    request = request_of(
        [flight("x", "A", "B", 0, 2000)], aircraft, turn_times=[{"airport": "Q", "minutes": 5}]
    )

    validation = drar.validate(drar.read_request(request))

    assert validation.valid
    assert [
        "'U'" in validation.warnings[0],
        "'x'" in validation.warnings[1],
        "'Q'" in validation.warnings[2],
    ] == [True] * 3
