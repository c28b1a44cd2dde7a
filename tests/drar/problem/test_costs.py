"""Capabilities, each aircraft's own cost, and preferred connections."""

import pytest

import drar
from tests.synthetic import flight, request_of


def two_trips(t1=None, t2=None, long=None, **more):
    """The plan has T1 on the long trip."""
    flights = [flight("long", "H", "A", 0, 300) | (long or {}), flight("short", "H", "B", 0, 60)]
    aircraft = [{"id": "T1"} | (t1 or {}), {"id": "T2"} | (t2 or {})]
    plan = [{"aircraft": "T1", "flights": ["long"]}, {"aircraft": "T2", "flights": ["short"]}]
    return drar.read_request(request_of(flights, aircraft, current_routes=plan, **more))


def test_a_flight_gets_an_aircraft_with_what_it_requires():
    request = two_trips(t2={"capabilities": ["ETOPS", "CAT3"]}, long={"requires": ["ETOPS"]})

    assert drar.solve(request).flights[0].aircraft == "T2"
    assert [fault.code for fault in drar.evaluate(request).violations] == ["capability_missing"]


def test_a_requirement_that_no_aircraft_meets_is_the_conflict():
    with pytest.raises(drar.InfeasibleError) as raised:
        drar.solve(two_trips(long={"requires": ["ETOPS"]}))

    assert [fault.pointer for fault in raised.value.faults] == ["", "/flights/0/requires"]


def test_the_cheaper_aircraft_flies_more_and_the_saving_is_in_money():
    prices = {"cost_per_delay_minute": 50}
    result = drar.solve(two_trips({"cost_per_hour": 3100}, {"cost_per_hour": 3000}, model=prices))

    current = result.baselines.current
    assert result.flights[0].aircraft == "T2"
    assert (result.terms.flying, current.terms.flying) == (2, 10)
    assert (result.cost.flying, current.cost.flying) == (18_100, 18_500)
    assert current.saving.total == 400
    assert sum(dict(result.terms).values()) == pytest.approx(result.objective)


def test_hourly_costs_need_a_price_for_delay():
    with pytest.raises(drar.InvalidRequestError) as raised:
        drar.solve(two_trips({"cost_per_hour": 3100}))

    assert raised.value.faults[0].pointer == "/model/cost_per_delay_minute"


@pytest.mark.parametrize(("minutes", "is_kept"), [(19, False), (21, True)])
def test_a_preferred_connection_is_kept_while_it_is_worth_more_than_its_delay(minutes, is_kept):
    flights = [
        flight("in1", "A", "H", 0, 60),
        flight("in2", "B", "H", 5, 65),
        flight("out1", "H", "A", 100, 160),
        flight("out2", "H", "B", 200, 260),
    ]
    samples = {"in1": [50, 0], "in2": [0, 0], "out1": [0, 0], "out2": [0, 0]}
    wish = {"preferred": [{"inbound": "in1", "outbound": "out1", "minutes": minutes}]}
    request = request_of(flights, 2, samples, connections=wish, model={"method": "sp"})

    result = drar.solve(drar.read_request(request))

    assert (["in1", "out1"] in [route.flights for route in result.routes]) == is_kept
    assert result.terms.preferred_connections == (0 if is_kept else minutes)
