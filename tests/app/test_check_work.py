"""The work that a body causes grows no faster than the body. It is counted in calls."""

import json
import sys
from contextlib import suppress
from unittest.mock import Mock

import pytest

import drar
from drar.delays import matching
from drar_app.checks import tasks
from drar_app.settings import Limits
from tests.synthetic import at, flight, request_of


def shuttle(count):
    return [flight(f"f{n}", "AB"[n % 2], "BA"[n % 2], 200 * n, 200 * n + 60) for n in range(count)]


def past(origin, destination, minute, **more):
    times = {"scheduled_departure": at(minute), "scheduled_arrival": at(minute + 60)}
    ends = {"origin": origin, "destination": destination}
    return ends | times | more | {"actual_arrival": at(minute + 70)}


def short_airports(count):
    return request_of([flight(f"f{n}", f"FROM{n}", f"TO{n}", 0, 60) for n in range(count)], 1)


def slots_on_one_tail(count):
    flights = shuttle(count)
    slots = [{"airport": "A", "start": at(200 * n), "end": at(200 * n + 9)} for n in range(count)]
    route = {"aircraft": "T", "flights": [leg["id"] for leg in flights]}
    return request_of(flights, [{"id": "T", "maintenance": slots}], current_routes=[route])


def one_fleet_queued_behind_another(count):
    flights = [flight(f"f{n}", "A", "B", n, n + 60, fleet="Y" if n else None) for n in range(count)]
    aircraft = [{"id": f"T{n}", "fleet": "XY"[n // count]} for n in range(2 * count)]
    return request_of(flights, aircraft, current_routes=[])


def calls(task, document):
    body, count = json.dumps(document).encode(), 0

    def tally(*_):
        nonlocal count
        count += 1

    sys.setprofile(tally)
    try:
        with suppress(drar.RequestError):
            task(body, Limits())
    finally:
        sys.setprofile(None)
    return count


def refusal(document, **limits):
    return json.loads(tasks.validate(json.dumps(document).encode(), Limits(**limits)))


@pytest.mark.parametrize(
    ("task", "body"),
    [
        (tasks.check, short_airports),
        (tasks.evaluate, slots_on_one_tail),
        (tasks.evaluate, one_fleet_queued_behind_another),
    ],
)
def test_twice_the_body_is_twice_the_work(task, body):
    calls(task, body(300))  # Imports are work too, and a large body brings on more of them.
    assert calls(task, body(300)) < 2.2 * calls(task, body(150))


@pytest.mark.parametrize(
    "changes",
    [
        {f"arrivl{n}": 0 for n in range(3000)},
        {"delays": {"samples": {f"x{n}": [1] for n in range(3000)}}},
        {"current_routes": [{"aircraft": "T", "flights": ["x"] * 3000}]},
        {"flights": [flight("f0", "A", "B", 0, 60, allowed_aircraft=["x"] * 3000)]},
        {"turn_times": [{"airport": "A", "minutes": 1}] * 3001},
    ],
    ids=["keys", "samples", "routes", "allowed", "repeats"],
)
def test_a_hundred_faults_are_worded_and_the_rest_counted(monkeypatch, changes):
    monkeypatch.setattr("drar_documents.errors.Fault", worded := Mock(wraps=drar.Fault))
    answer = refusal(request_of(shuttle(1), 1) | changes)
    assert (worded.call_count, answer["error_count"]) == (100, 3000)
    assert len({fault["pointer"] for fault in answer["errors"]}) == 100


def test_a_flight_is_compared_with_a_few_past_legs_a_day(monkeypatch):
    monkeypatch.setattr(matching, "_counterparts", compare := Mock(wraps=matching._counterparts))
    history = [past("A", "B", -n) for n in range(1, 2000)]
    assert refusal(request_of(shuttle(1), 1, delays={"history": history}))["valid"]
    assert 0 < len(compare.call_args.args[-1]) <= 8


def test_a_plan_may_not_repeat_flights_without_end():
    def with_plan(times):
        routes = [{"aircraft": "T", "flights": ["f0", "f1"] * times}]
        return refusal(request_of(shuttle(2), 1, current_routes=routes), max_flights=2)

    assert with_plan(2)["valid"]
    [fault] = with_plan(3)["errors"]
    assert (fault["pointer"], fault["code"]) == ("/current_routes", "max_flights")


def test_each_fleet_counts_against_the_cells():
    flights = [flight(f"f{n}", "A", "B", 0, 60, fleet=f"F{n}") for n in range(10)]
    document = request_of(flights, [{"id": f"T{n}", "fleet": f"F{n}"} for n in range(10)])
    assert refusal(document, max_sample_cells=200)["valid"]
    [fault] = refusal(document, max_sample_cells=199)["errors"]
    assert "200 flights and aircraft × fleets" in fault["message"]
