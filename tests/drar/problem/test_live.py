"""A live request: its feed, its actions, and what must give."""

from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

import drar
from drar.problem.live.overdue import minutes_overdue
from drar.request import Connections
from tests.shared_data import shared_file
from tests.synthetic import at, flight, request_of


def hub(news=None, model=None, **live):
    """T1 is in the air, and will be an hour late for out1. T2 has landed, and has time."""
    flights = [
        flight("in1", "A", "H", 0, 60),
        flight("in2", "B", "H", -30, 30),
        flight("out1", "H", "A", 100, 160),
        flight("out2", "H", "B", 200, 260),
    ]
    updates = {
        "in1": {"actual_departure": at(30), "estimated_arrival": at(130)},
        "in2": {"actual_departure": at(-30), "actual_arrival": at(30)},
    }
    plan = [
        {"aircraft": "T1", "flights": ["in1", "out1"]},
        {"aircraft": "T2", "flights": ["in2", "out2"]},
    ]
    request = request_of(
        flights,
        [{"id": "T1"}, {"id": "T2"}],
        {leg["id"]: [0] for leg in flights},
        current_routes=plan,
        live={"now": at(40), "flights": updates | (news or {})} | live,
    )
    return drar.read_request(request | {"model": {"scenarios": "observed"} | (model or {})})


def test_a_swap_is_one_action_with_its_deadline_and_what_it_saves():
    result = drar.solve(hub())

    [action] = result.actions
    assert result.settings.model.method == "sp"
    assert [(f.flight, f.aircraft) for f in action.flights] == [("out1", "T2"), ("out2", "T1")]
    assert (action.deadline.isoformat(), action.minutes_saved) == (at(70), 60)


def test_a_flight_that_would_wait_too_long_is_cancelled_and_every_output_takes_that():
    closure = {"airport": "A", "start": at(100), "end": at(900)}
    request = hub(model={"cancel_penalty": 900}, max_delay_minutes=180, closures=[closure])

    result = drar.solve(request)

    assert (result.cancelled, result.terms.cancellations) == (["out1"], 900)
    assert [(f.flight, f.aircraft) for f in result.actions[0].flights] == [("out1", None)]
    assert b"Cancel 1 flight" in drar.render_report(request, result)
    assert b"out2" in drar.render_csv(request, result)
    assert drar.render_workbook(request, result).startswith(b"PK")


def test_a_conflict_says_what_must_give():
    closure = {"airport": "A", "start": at(100), "end": at(900)}

    with pytest.raises(drar.InfeasibleError) as raised:
        drar.solve(hub(max_delay_minutes=180, closures=[closure]))

    pointers = {fault.pointer for fault in raised.value.faults}
    assert pointers == {"", "/live/max_delay_minutes", "/model/cancel_penalty", "/live/closures/0"}


@pytest.mark.parametrize(
    ("news", "warning"),
    [
        ({"ghost": {"cancelled": True}}, "the schedule does not have"),
        ({"out1": {"actual_departure": at(400), "actual_arrival": at(500)}}, "after now"),
        ({"out2": {"estimated_arrival": at(900)}}, "with no departure"),
        ({"in2": {"actual_arrival": at(30), "cancelled": True}}, "has departed"),
    ],
)
def test_an_untidy_update_is_counted_and_changes_nothing(news, warning):
    tidy, untidy = drar.solve(hub()), drar.solve(hub(news))

    assert (untidy.routes, untidy.objective) == (tidy.routes, tidy.objective)
    assert any(warning in each for each in untidy.warnings)


def test_connections_that_contradict_each_other_are_named_at_once():
    link = [("in1", "out1")]
    request = hub().model_copy(update={"connections": Connections(required=link, forbidden=link)})

    [fault] = drar.validate(request).errors

    assert (fault.code, fault.pointer) == ("impossible_connection", "/connections/required/0")


def test_a_landing_before_its_departure_is_not_believed():
    news = {"in2": {"actual_departure": at(30), "actual_arrival": at(20)}}

    assert any("land before they depart" in each for each in drar.solve(hub(news)).warnings)


def test_counters_and_their_warning_go_by_the_forecast():
    flights = [
        flight("early", "A", "H", -300, -240),
        flight("out", "H", "B", 200, 260),
        flight("dropped", "B", "H", 900, 960),
    ]
    # Its check ended today, after `early`. By the timetable, it ends with over a day to spare.
    check = {"id": "W", "airports": ["H"], "duration_minutes": 60, "every_minutes": 1800}
    news = {
        "early": {"actual_departure": at(-300), "actual_arrival": at(-240)},
        "out": {"not_before": at(320)},
        "dropped": {"cancelled": True},
    }
    request = request_of(
        flights,
        [{"id": "T", "since_check": {"W": {"at": at(0)}}}],
        checks=[check],
        current_routes=[{"aircraft": "T", "flights": ["early", "out", "dropped"]}],
        live={"now": at(40), "flights": news},
        model={"method": "sp"},
    )

    for answer in (drar.solve, drar.evaluate):
        found = answer(drar.read_request(request))
        [left] = found.counters
        assert (left.minutes_left, left.cycles, left.block_minutes) == (1800 - 380, 1, 60)
        assert any("less than a day's flying" in warning for warning in found.warnings)


def test_a_check_is_placed_after_the_late_landing_and_restarts_the_counters():
    check = {"id": "W", "airports": ["H"], "duration_minutes": 60, "every_cycles": 1}
    late = {"actual_departure": at(30), "estimated_arrival": at(130)}
    request = request_of(
        [flight("in", "A", "H", 0, 60), flight("out", "H", "B", 200, 260)],
        [{"id": "T"}],
        checks=[check | {"every_minutes": 600}],
        current_routes=[{"aircraft": "T", "flights": ["in", "out"]}],
        live={"now": at(40), "flights": {"in": late, "out": {"not_before": at(230)}}},
        model={"method": "sp"},
    )
    request["aircraft"][0]["since_check"] = {"W": {"at": at(-10)}}

    result = drar.solve(request := drar.read_request(request))

    [visit], [left] = result.checks, result.counters
    assert at(130) <= visit.start.isoformat()
    assert visit.end.isoformat() <= at(200)
    since = (datetime.fromisoformat(at(290)) - visit.end).total_seconds() / 60
    assert (left.at, left.cycles, left.minutes_left) == (visit.end, 1, 600 - since)
    assert f"the first at H, {visit.start:%H:%M}." in drar.render_report(request, result).decode()


def test_the_published_recovery_is_reached_and_proven():
    result = drar.solve(drar.read_request(shared_file("cases/recovery-1.json.gz")))

    assert (result.objective, result.status) == (pytest.approx(436.4), "optimal")
    assert (len(result.cancelled), len(result.tail_changes)) == (2, 14)


@pytest.mark.parametrize(("now", "deadline"), [(40, 70), (120, 120)])
def test_a_cancellation_is_due_by_the_timetable_however_long_the_flight_would_wait(now, deadline):
    closure = {"airport": "A", "start": at(100), "end": at(900)}
    model = {"cancel_penalty": 100, "change_penalty": 500}

    result = drar.solve(hub(model=model, closures=[closure], now=at(now)))

    assert result.cancelled == ["out1"]
    assert [action.deadline.isoformat() for action in result.actions] == [at(deadline)]


def test_a_departed_flight_needs_one_of_the_counted_aircraft():
    [fault] = drar.validate(hub().model_copy(update={"aircraft": 1})).errors

    assert (fault.code, fault.pointer) == ("unknown_aircraft", "/live/flights/in2")


def test_an_outage_may_name_a_counted_spare_as_the_result_does():
    def flown_by(*outages):
        request = hub(model={"change_penalty": 5}, outages=outages)
        return drar.solve(request.model_copy(update={"aircraft": 3})).flights[2].aircraft

    assert flown_by() == "1"
    assert flown_by({"aircraft": "1", "start": at(0), "end": at(900)}) == "T2"


def test_a_flight_is_not_overdue_during_the_turn_of_the_only_fleet():
    def overdue(minute):
        landed = {"actual_departure": at(0), "actual_arrival": at(60)}
        request = hub({"in1": landed}, now=at(minute)).model_dump()
        request["flights"][0]["fleet"] = "Wide"
        request = drar.read_request(request | {"turn_times": [{"fleet": "Wide", "minutes": 70}]})
        return minutes_overdue(request, request.live, request.live.flights)

    assert (overdue(125), overdue(140)) == ({}, {"out1": 10})


def test_times_given_in_a_zone_are_right_on_the_night_that_its_clocks_change():
    def paris(minute):  # The clocks skip an hour at minute 60.
        moment = datetime(2026, 3, 29, tzinfo=UTC) + timedelta(minutes=minute)
        return moment.astimezone(ZoneInfo("Europe/Paris"))

    def request(due, now, **live):
        leg = flight("out", "H", "A", 0, 1) | {"departure": paris(due), "arrival": paris(200)}
        plan = [{"aircraft": "T", "flights": ["out"]}]
        live = {"now": paris(now)} | live
        model = {"method": "sp", "cancel_penalty": 100}
        return drar.read_request(request_of([leg], 1, current_routes=plan, live=live, model=model))

    late = request(due=50, now=70)
    assert minutes_overdue(late, late.live, {}) == {"out": 20}
    held = request(due=70, now=0, flights={"out": {"not_before": paris(900)}})
    assert drar.solve(held).actions[0].deadline.timestamp() == paris(40).timestamp()
