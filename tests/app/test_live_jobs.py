"""A live job: its rows, its revisions, their differences, and the console."""

from datetime import datetime

import pytest

from tests.app.console.test_runs import CONSOLE, started
from tests.app.test_revisions import id_of, revised
from tests.drar.report.cases import disrupted
from tests.synthetic import at


@pytest.fixture
def parent(api, store):
    job = api.post("/v1/jobs", json=disrupted()).headers["Location"]
    store.run_next()
    return job


def revise(api, store, parent, patch):
    """The revision's path, its result, and how that differs from the parent's."""
    job = revised(api, parent, patch)
    store.run_next()
    result = api.get(f"{job}/result").raise_for_status().json()
    return job, result, api.get(f"{job}/differences", params={"from": id_of(parent)}).json()


def utc(minute):
    return at(minute).replace("+00:00", "Z")


def test_the_rows_hold_the_flown_legs_at_their_expected_times(store, parent):
    rows = store.sql("SELECT flight, departure FROM route_legs")
    times = {flight: f"{datetime.fromisoformat(str(time)):%H:%M}" for flight, time in rows}
    assert times == {
        "in1": "00:30",
        "in2": "23:35",
        "out1": "01:40",
        "back1": "03:10",
        "out2": "03:30",
    }


@pytest.mark.parametrize("patch", [{}, {"live": disrupted()["live"]}])
def test_the_same_state_again_changes_nothing(api, store, parent, patch):
    job, result, differences = revise(api, store, parent, patch)
    assert (result["actions"], result["cancelled"], result["warnings"]) == ([], ["lost"], [])
    assert differences["tails"] == differences["departures"] == []
    assert differences["cancellations"] == {"before": [], "after": []}
    report = api.get(f"{job}/report").text
    assert "Nothing to swap or cancel." in report
    assert "by the current plan" in report


def test_time_moves_on_and_updates_add_up(api, store, parent):
    news = {"in1": {"actual_arrival": at(125)}, "out1": {"actual_departure": at(115)}}
    _, result, differences = revise(api, store, parent, {"live": {"now": at(135), "flights": news}})
    assert (result["actions"], result["cancelled"], result["warnings"]) == ([], ["lost"], [])
    assert differences["departures"] == [
        {"flight": "out1", "before": utc(100), "after": utc(115)},
        {"flight": "back1", "before": utc(190), "after": utc(205)},
    ]


def test_a_cancelled_flight_comes_back_once_its_aircraft_does(api, store, parent):
    job, _, differences = revise(api, store, parent, {"live": {"outages": None}})
    assert differences["cancellations"] == {"before": ["lost"], "after": []}
    assert differences["departures"] == [{"flight": "lost", "before": None, "after": utc(300)}]
    assert "Reinstate 1 flight: no change in waiting." in api.get(f"{job}/report").text
    page = api.get(f"/runs/{id_of(job)}/comparison", params={"from": id_of(parent)}).text
    assert "<td>Cancelled</td><td><bdi>T3</bdi>, leaves Tue 05:00</td>" in page
    assert "Only A cancels 1 flight, and only B 0." in page


def test_a_what_if_grounds_an_aircraft_whose_flight_is_about_to_leave(api, store, parent):
    soon = id_of(revise(api, store, parent, {"live": {"now": at(90)}})[0])
    form = api.get(f"/runs/{soon}/what-if").text
    assert "05:00, cancelled" in form
    assert "move_minutes" not in form
    fields = {"grounded": "T2", "spare_airport": "H"}
    job = started(api.post(f"/runs/{soon}/what-if", data=fields, headers=CONSOLE))
    store.run_next()
    result = api.get(f"/v1/jobs/{job}/result").raise_for_status().json()
    routes = {route["aircraft"]: route["flights"] for route in result["routes"]}
    assert (routes["T2"], routes["Spare 1"]) == (["in2"], ["out1", "back1"])
    assert result["cancelled"] == ["lost"]
