"""A live plan leaves out the decisions that save little, or that can wait."""

from datetime import datetime

import pytest

import drar
from drar.problem.clock import seconds
from drar.problem.plan import Ferry, Plan
from drar.problem.rules import violations
from drar.solver.restraint.stages import restrained
from drar.solver.watch import Watch
from drar.study import Study
from tests.synthetic import at, flight, random_request, request_of, with_random_disruption


def hubs(*waits, now=60, penalty=5, gap=0.005, spare=False, crews=False, **live):
    """At each hub a flight that is due at 100 would wait so long, unless it takes the aircraft of
    the one at 400, or a spare."""
    flights, aircraft, routes, news = [], [], [], {}
    for n, wait in enumerate(waits):
        hub, late, other = f"H{n}", f"late{n}", f"other{n}"
        flights += [flight(f"in{n}", "A", hub, -60, 60), flight(f"out{n}", hub, "A", 100, 160)]
        aircraft += [{"id": late, "start_airport": "A"}, {"id": other, "start_airport": hub}]
        routes.append({"aircraft": late, "flights": [f"in{n}", f"out{n}"]})
        news[f"in{n}"] = {"actual_departure": at(-60), "estimated_arrival": at(70 + wait)}
        if not spare:
            flights.append(flight(f"last{n}", hub, "B", 400, 460))
            routes.append({"aircraft": other, "flights": [f"last{n}"]})
    request = request_of(
        flights,
        aircraft,
        {leg["id"]: [0] for leg in flights},
        current_routes=routes,
        live={"now": at(now), "flights": news} | live,
        model={"method": "sp", "change_penalty": penalty, "cost_per_delay_minute": 10},
        solver={"gap": gap},
    )
    if crews:
        request["crews"] = {"duties": [{"id": "D", "flights": ["out0"]}]}
    return request


def moment(minute):
    return datetime.fromisoformat(at(minute))


def solved(request):
    return drar.solve(drar.read_request(request), threads=1)


def savings(request):
    return sorted(round(action.minutes_saved, 1) for action in solved(request).actions)


def test_by_default_only_what_saves_under_a_minute_is_left_out():
    assert savings(hubs(0.3, 2, spare=True)) == [2]
    assert savings(hubs(6, 12, now=0)) == [6, 12]


@pytest.mark.parametrize("exact", [{"gap": 0}, {"min_saving_minutes": 0, "replan_minutes": 30}])
def test_the_best_plan_can_be_had_as_it_is(exact):
    assert savings(hubs(0.3, spare=True, **exact)) == [0.3]


@pytest.mark.parametrize(("least", "kept"), [(20, [20, 50]), (51, [])])
@pytest.mark.parametrize("gap", [0, 0.005])
def test_the_least_saving_can_be_set(least, kept, gap):
    assert savings(hubs(12, 20, 50, gap=gap, min_saving_minutes=least)) == kept


def test_only_the_optimum_is_called_so():
    best, calm = solved(hubs(12, 50)), solved(hubs(12, 50, min_saving_minutes=15))

    assert (len(best.actions), best.status) == (2, "optimal")
    assert (len(calm.actions), calm.status) == (1, "feasible")
    assert calm.lower_bound <= best.objective < calm.objective


def test_a_change_that_a_rule_needs_stays():
    assert savings(hubs(7, 8, 12, 9, max_delay_minutes=10, min_saving_minutes=60)) == [12]


def test_with_replans_a_swap_must_save_more_than_its_penalty():
    assert savings(hubs(12, 19, 21, 50, replan_minutes=30)) == [21, 50]
    assert savings(hubs(25, 35, crews=True, replan_minutes=30)) == [35]


def test_a_swap_that_can_wait_for_the_next_replan_is_put_off_unless_it_pays_clearly():
    assert savings(hubs(25, 30, 70, now=0, replan_minutes=30)) == [70]
    assert savings(hubs(25, 30, 70, now=0, replan_minutes=120)) == [25, 30, 70]


def test_a_saving_that_rests_on_one_bad_scenario_is_taken_only_when_it_is_due():
    def uncertain(now):
        request = hubs(0, now=now, replan_minutes=30)
        request["flights"][0] |= {"departure": at(61), "arrival": at(70)}
        request["live"]["flights"] = {}
        request["delays"]["samples"] = {"in0": [0, 0, 270], "out0": [0] * 3, "last0": [0] * 3}
        return request

    assert (savings(uncertain(0)), savings(uncertain(60))) == ([], [90])


def test_an_earlier_swap_is_undone_only_for_a_real_gain():
    def after_the_swap(other_is_late_by):
        request = hubs(50, replan_minutes=30)
        request["current_plan"] = solved(request).plan.model_dump(mode="json")
        del request["current_routes"]
        request["live"]["flights"]["in0"]["estimated_arrival"] = at(70)
        request["aircraft"][1]["available_from"] = at(100 + other_is_late_by)
        return request

    assert (savings(after_the_swap(15)), savings(after_the_swap(25))) == ([], [25])


def test_a_swap_of_next_to_no_worth_does_not_ride_on_a_good_one():
    request = hubs(50, spare=True)
    request["flights"].append(flight("back", "A", "B", 190, 250))
    request["delays"]["samples"] |= {"out0": [0.4], "back": [0]}
    request["current_routes"][0]["flights"].append("back")
    request["aircraft"].append({"id": "idle", "start_airport": "A"})

    def tails(request):
        return [each.aircraft for each in solved(request).flights[1:]]

    assert tails(request | {"solver": {"gap": 0}}) == ["other0", "idle"]
    assert tails(request | {"solver": {"gap": 1e-9}}) == ["other0", "other0"]


def test_a_swap_that_only_brings_tails_back_to_their_own_flights_stays():
    own = {
        "late": [("in", "A", "H", -60), ("out", "H", "K", 100)],
        "other": [("second", "H", "K", 300)],
    }
    for tail, first in (("late", 600), ("other", 610)):
        own[tail] += [
            (f"{tail}{n}", f"{tail}{n}" if n else "K", f"{tail}{n + 1}", first + 200 * n)
            for n in range(3)
        ]
    flights = [flight(name, a, b, t, t + 60) for legs in own.values() for name, a, b, t in legs]
    news = {"in": {"actual_departure": at(-60), "estimated_arrival": at(170)}}
    request = request_of(
        flights,
        [{"id": "late", "start_airport": "A"}, {"id": "other", "start_airport": "H"}],
        {leg["id"]: [0] for leg in flights},
        current_routes=[{"aircraft": t, "flights": [leg[0] for leg in own[t]]} for t in own],
        live={"now": at(60), "flights": news},
        model={"method": "sp", "tail_change_penalty": 2},
    )
    result = solved(request)
    assert sorted(change.flight for change in result.tail_changes) == ["out", "second"]
    assert (result.objective, result.status) == (4, "optimal")


def test_a_cancellation_that_saves_little_is_taken_back():
    request = hubs(50, spare=True)
    del request["aircraft"][1]
    request["model"]["cancel_penalty"] = 49.5

    assert solved(request | {"solver": {"gap": 1e-9}}).cancelled == []
    assert solved(request | {"solver": {"gap": 0}}).cancelled == ["out0"]


@pytest.mark.parametrize(("least", "count"), [(15, 1), (25, 0)])
def test_a_ferry_must_save_the_least_beyond_its_cost(least, count):
    request = hubs(50, spare=True, penalty=0, now=0, min_saving_minutes=least)
    request["aircraft"][1]["start_airport"] = "B"
    blocks = [{"origin": "B", "destination": "H0", "minutes": 30}]

    result = solved(request | {"ferries": {"cost": 300, "block_minutes": blocks}})

    assert len(result.ferries) == len(result.actions) == count


def test_a_ferry_that_leads_nowhere_is_left_out_of_an_action_that_pays():
    blocks = [{"origin": "H0", "destination": "B", "minutes": 30}]
    request = drar.read_request(
        hubs(50, spare=True, penalty=0) | {"ferries": {"block_minutes": blocks}}
    )
    study, ferry = Study(request), Ferry("H0", "B", *(seconds(moment(t)) for t in (200, 230)))
    plan = Plan({"late0": [0, 2], "other0": [1]}, ferries={2: ferry})

    assert not violations(study.schedule, plan)
    assert restrained(plan, study.given, study.objective, request.solver, Watch()) == Plan(
        {"late0": [0], "other0": [1]}
    )


@pytest.mark.parametrize(("least", "count"), [(15, 1), (25, 0)])
def test_a_reserve_must_save_the_least_beyond_its_cost(least, count):
    request = hubs(50, spare=True, penalty=0, min_saving_minutes=least)
    request["current_routes"] = [
        {"aircraft": "late0", "flights": ["in0"]},
        {"aircraft": "other0", "flights": ["out0"]},
    ]
    request["crews"] = {
        "change_minutes": 30,
        "duties": [{"id": "D", "flights": ["in0", "out0"]}],
        "reserves": [{"id": "R", "airport": "H0", "cost": 300}],
    }

    assert len(solved(request).reserves) == count


def connecting(delays, **live):
    """Passengers are ready at 110 for a flight that is due at 100, if theirs has no more delay."""
    flights = [flight("in", "A", "H", 10, 70), flight("out", "H", "B", 100, 160)]
    party = {"id": "P", "flights": ["in", "out"], "count": 10, "missed_cost": 100}
    return request_of(
        flights,
        [{"id": "X", "start_airport": "A"}, {"id": "Y", "start_airport": "H"}],
        {"in": delays, "out": [0] * len(delays)},
        current_routes=[
            {"aircraft": "X", "flights": ["in"]},
            {"aircraft": "Y", "flights": ["out"]},
        ],
        connections={"forbidden": [["in", "out"]]},
        passengers={"connection_minutes": 30, "itineraries": [party]},
        live={"now": at(0), "flights": {"in": {"not_before": at(20)}}} | live,
        model={"method": "sp", "change_penalty": 5, "cost_per_delay_minute": 10},
    )


def held_until(request):
    return [hold.until for hold in solved(request).holds]


def test_a_hold_ends_when_the_passengers_make_it_on_the_forecast():
    assert held_until(connecting([0, 0, 10])) == [moment(110)]
    assert held_until(connecting([0, 0, 10], min_saving_minutes=0)) >= [moment(120)]


@pytest.mark.parametrize(("least", "until"), [(6, 110), (4, 105)])
def test_a_later_step_cuts_a_hold_only_for_a_saving_that_is_worth_it(least, until):
    request = connecting([0, 0, 10])
    request["current_plan"] = solved(request).plan.model_dump(mode="json")
    del request["current_routes"]
    request["live"]["flights"]["in"]["not_before"] = at(15)
    request["live"]["min_saving_minutes"] = least

    result = solved(request)

    assert [hold.until for hold in result.holds] == [moment(until)]
    assert len(result.actions) == (until != 110)


def test_nothing_is_taken_back_once_the_time_is_up():
    request = drar.read_request(hubs(0.3, spare=True))
    study, plan = Study(request), Plan({"late0": [0], "other0": [1]})
    arguments = plan, study.given, study.objective, request.solver

    assert restrained(*arguments, Watch(time_limit=0)) == plan
    assert restrained(*arguments, Watch()).routes == {"late0": [0, 1], "other0": []}


@pytest.mark.parametrize("seed", range(300, 312))
def test_the_plan_is_no_further_from_the_current_one_and_no_worse_than_it(seed):
    model = {"method": "sp", "change_penalty": 5, "cancel_penalty": 300}
    request = with_random_disruption(random_request(seed, 10, 6, airports=3, model=model), seed)
    try:
        whole = solved(request | {"live": request["live"] | {"min_saving_minutes": 0}})
    except drar.InfeasibleError:
        return

    calm = solved(request | {"live": request["live"] | {"replan_minutes": 30}})

    assert len(calm.changes) <= len(whole.changes)
    assert calm.baselines.current.violations or calm.objective <= calm.baselines.current.objective
