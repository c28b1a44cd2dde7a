"""The what-ifs of a bad day: the requests that they make, and what they refuse."""

import gzip
import html
import json

import pytest

import drar
from drar_app.checks.tasks import revise
from drar_app.console import what_if
from drar_app.console.forms import WhatIf
from drar_app.settings import Limits
from drar_documents.errors import InvalidRequestError
from tests.app.console.test_runs import CONSOLE, started
from tests.drar.report.cases import bad_day, checked, disrupted
from tests.synthetic import at


def wall(minute):
    return at(minute)[:16]


def asked(case, **fields):
    form = WhatIf.read((name, str(value)) for name, value in fields.items())
    stored = gzip.compress(json.dumps(case()).encode())
    # With no result, as after a failed run, it starts from the request's own plan.
    patch = what_if.patch(form, None, stored, Limits())
    return drar.read_request(
        gzip.decompress(revise(stored, None, patch, Limits()).gzipped_document)
    )


RATE = {"rate_airport": "G", "rate_start": wall(60), "rate_end": wall(120)}
CURFEW = {"curfew_airport": "H", "curfew_start": "22:00", "curfew_end": "06:00"}


def test_each_list_keeps_what_the_run_has():
    request = asked(
        bad_day,
        **RATE | CURFEW,
        rate_arrivals=0,
        rate_minutes=15,
        substituted_fleet="P",
        substitute_fleet="Q",
        reserve_airport="G",
        reserve_cost=70,
        ferry_cost=0,
        grounded="R",
        timed_flight="u",
        not_after=wall(155),
    )
    limits = {each.id: each for each in request.airports}
    assert [(r.departures, r.arrivals, r.minutes) for r in limits["G"].rates] == [
        (4, None, 60),
        (None, 0, 15),
    ]
    assert [f"{limits[name].curfews[0].end:%H:%M}" for name in "VH"] == ["08:00", "06:00"]
    assert [(each.by, each.cost) for each in request.substitutions] == [("U2", 50), ("Q", None)]
    assert [(each.id, each.cost) for each in request.crews.reserves] == [
        ("R1", 100),
        ("Reserve 1", 70),
    ]
    assert (request.ferries.cost, len(request.ferries.block_minutes)) == (0, 2)
    assert (len(request.crews.duties), len(request.live.outages)) == (2, 3)
    assert list(request.live.flights) == ["d1", "k1", "n", "u"]
    assert request.live.flights["u"].not_after.isoformat() == at(155)


def test_a_substitution_that_the_run_has_gets_the_new_price():
    request = asked(bad_day, substituted_fleet="U1", substitute_fleet="U2", substitution_cost=9)
    assert [each.cost for each in request.substitutions] == [9]


def test_a_flight_left_on_another_tail_and_has_landed_elsewhere():
    fields = {"departed_on": "T3", "diverted_to": "C", "diverted_arrival": wall(39)}
    update = asked(disrupted, departed_flight="in1", **fields).live.flights["in1"]
    assert (update.aircraft, update.diverted_to, update.estimated_arrival) == ("T3", "C", None)
    assert [update.actual_departure.isoformat(), update.actual_arrival.isoformat()] == [
        at(30),
        at(39),
    ]


def test_rebooking_is_allowed_for_the_same_passengers():
    def unrebooked():
        document = bad_day()
        document["passengers"]["rebook"] = False
        return document

    passengers = asked(unrebooked, rebook=True).passengers
    assert (passengers.rebook, len(passengers.itineraries)) == (True, 3)


def test_a_curfew_holds_for_a_timetable_that_may_move():
    request = asked(checked, **CURFEW, move_minutes=10)
    assert [each.id for each in request.airports] == ["H"]


@pytest.mark.parametrize(
    ("case", "fields", "field", "words"),
    [
        (bad_day, {"timed_flight": "d1", "not_after": wall(90)}, "timed_flight", "has left"),
        (bad_day, {"timed_flight": "n", "not_after": wall(200)}, "timed_flight", "cancelled"),
        (bad_day, {"timed_flight": "u"}, "estimated_departure", "Fill this in"),
        (bad_day, {"not_after": wall(90)}, "timed_flight", "Fill this in"),
        (bad_day, {"timed_flight": "u", "not_after": wall(90)}, "not_after", "17 Mar 02:00"),
        (bad_day, {"timed_flight": "u", "not_after": wall(9000)}, "not_after", "over a day"),
        (bad_day, {"departed_flight": "u", "departed_on": "U2"}, "departed_at", "Fill this in"),
        (bad_day, {"departed_flight": "u", "departed_at": wall(41)}, "departed_at", "00:40"),
        (bad_day, {"departed_flight": "k1", "departed_on": "?"}, "departed_on", "no aircraft"),
        (bad_day, {"departed_flight": "k1", "diverted_to": "G"}, "diverted_to", "destination"),
        (bad_day, {"departed_flight": "k1", "diverted_to": "??"}, "diverted_to", "No airport"),
        (bad_day, RATE, "rate_departures", "Fill this in"),
        (bad_day, RATE | {"rate_end": wall(60)}, "rate_end", "after"),
        (bad_day, CURFEW | {"curfew_end": "22:00"}, "curfew_end", "differ"),
        (bad_day, CURFEW | {"curfew_airport": "?"}, "curfew_airport", "No flight"),
        (
            bad_day,
            {"substituted_fleet": "P", "substitute_fleet": "P"},
            "substitute_fleet",
            "another",
        ),
        (bad_day, {"reserve_airport": "G", "reserve_until": wall(9)}, "reserve_until", "00:40"),
        (disrupted, {"reserve_airport": "H"}, "reserve_airport", "no crews"),
        (disrupted, {"rebook": True}, "rebook", "no passengers"),
        (disrupted, {"ferry_cost": 5}, "ferry_cost", "no price"),
        (checked, {"allow_ferries": True}, "allow_ferries", "live run"),
        (checked, CURFEW, "curfew_airport", "Let departures move"),
    ],
)
def test_a_slip_is_refused_at_its_field(case, fields, field, words):
    with pytest.raises(InvalidRequestError, match=f"^/{field}: .*{words}"):
        asked(case, **fields)


def test_a_what_if_runs_and_is_compared(api, store):
    parent = api.post("/v1/jobs", json=disrupted()).json()["id"]
    store.run_next()
    path = f"/runs/{parent}/what-if"
    form = api.get(path).text
    assert ("allow_ferries" in form, "reserve_airport" in form, "ferry_cost" in form) == (1, 0, 0)
    slip = api.post(path, data=CURFEW | {"curfew_end": "25:00"}, headers=CONSOLE)
    assert "Curfew ends: Expected a local time of day" in html.unescape(slip.text)
    fields = {"departed_flight": "in1", "diverted_to": "B", "allow_ferries": True}
    fields |= {"timed_flight": "out2", "estimated_departure": wall(235)}
    job = started(api.post(path, data=fields, headers=CONSOLE))
    store.run_next()
    result = api.get(f"/v1/jobs/{job}/result").raise_for_status().json()
    assert "in1" in [ferry["continues"] for ferry in result["ferries"]]
    assert result["flights"][4]["expected_departure"][:16] >= wall(235)
    assert "Diverted flights taken onward" in api.get(f"/runs/{job}/comparison?from={parent}").text
