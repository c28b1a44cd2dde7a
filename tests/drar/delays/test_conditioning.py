"""The scenarios of a live request follow what is known, with spreads learnt from history."""

from datetime import timedelta

import pytest

from drar.delays.scenarios import build_scenarios
from drar.request import Request
from tests.drar.delays.airline import TURN, Entry, at, record

OUT, BACK = Entry("XX1", "T", "HUB", "S", 600, 680), Entry("XX2", "T", "S", "HUB", 900, 980)
LANDED = {"XX1": {"actual_departure": at(600), "actual_arrival": at(880)}}


def history(with_departures):
    """One flight in three is held for an hour at the gate. All then lose 3 or 7 minutes."""
    for day in range(1, 91):
        for entry in (OUT, BACK):
            held = 60 * (day % 3 == 0)
            leg = record(entry, held + (3, 7)[day % 2], -day)
            left = leg.scheduled_departure + timedelta(minutes=held)
            yield leg.model_copy(update={"actual_departure": left if with_departures else None})


def scenarios(minute, flights=None, with_departures=True, routes=None, **live):
    routes = routes or {"T": ["XX1", "XX2"]}
    request = {
        "flights": [
            {"id": e.number, "number": e.number, "origin": e.origin, "destination": e.destination}
            | {"departure": at(e.departure), "arrival": at(e.arrival)}
            for e in (OUT, BACK)
        ],
        "aircraft": [{"id": "T"}, {"id": "spare"}],
        "min_turn_minutes": TURN,
        "current_routes": [{"aircraft": name, "flights": own} for name, own in routes.items()],
        "live": {"now": at(minute), "flights": flights or {}} | live,
        "delays": {"history": list(history(with_departures))},
    }
    return build_scenarios(Request.model_validate(request)).optimised


def values(row):
    return {round(row.min()), round(row.max())}


def test_a_landed_flight_is_certain_and_one_in_the_air_has_only_its_way_left():
    assert values(scenarios(890, LANDED)[0]) == {200}
    assert values(scenarios(640, {"XX1": {"actual_departure": at(620)}})[0]) == {23, 27}


def test_an_overdue_flight_has_the_rest_of_the_delay_of_those_that_were_held_as_long():
    early, overdue = scenarios(590), scenarios(620)
    assert values(overdue[0]) == {43, 47}
    assert (overdue[1] == early[1]).all()
    # Its aircraft was ready at 910.
    assert values(scenarios(935, LANDED)[1]) == {38, 42}


@pytest.mark.parametrize(
    "reason",
    [
        {"flights": {"XX1": {"not_before": at(625)}}},
        {"outages": [{"aircraft": "T", "start": at(500), "end": at(630)}]},
        {"closures": [{"airport": "HUB", "start": at(500), "end": at(630)}]},
        {"closures": [{"airport": "S", "start": at(670), "end": at(720)}]},
        {"with_departures": False},
    ],
)
def test_a_wait_with_a_known_cause_or_no_records_says_nothing_of_its_own_delay(reason):
    assert (scenarios(620, **reason) == scenarios(590, **reason)).all()


def test_a_flight_that_should_have_landed_still_has_a_way_to_go():
    flying = {"XX1": {"actual_departure": at(600)}}
    assert scenarios(685, flying)[0].mean() == pytest.approx(7, abs=0.1)
    assert scenarios(800, flying)[0].min() == pytest.approx(120)


def test_a_flight_does_not_become_overdue_by_being_given_a_spare():
    news = {"XX1": {"actual_departure": at(880)}}
    swapped = scenarios(930, news, routes={"T": ["XX1"], "spare": ["XX2"]})
    assert (swapped == scenarios(930, news)).all()
