"""A revision keeps what was accepted, bars what was rejected, and looks for the rest."""

from copy import deepcopy
from functools import cache

import pytest

import drar
from benchmarks.synthetic_airline import many_fleets
from drar.continuation import next_request
from drar.patching.choosing import actions, steps
from drar.patching.choosing.record import ACCEPTED, recorded
from drar.patching.revision import revision_of
from drar_documents.request.whole import current_routes_of
from tests.drar.report import cases
from tests.drar.report.cases import late_day
from tests.mixed import bad_day_mix, draw
from tests.mixed.comparing import solved
from tests.reference import connections


def revised(document, result, patch):
    request, _ = revision_of(deepcopy(document), result, patch)
    return request, drar.solve(request)


def links(routes):
    return connections({route.aircraft: route.flights for route in routes})


def made(step):
    return {(s.inbound, s.outbound) for s in step.swaps if s.inbound and s.outbound}


@cache
def planned():
    document = many_fleets(aircraft=16, fleets=1, days=3, slots=4, with_plan=True) | {
        "solver": {"gap": 0.03}
    }
    document["model"] = {"method": "sp", "scenarios": "observed", "max_changes": 40}
    return document, *cases.solved(document)


@pytest.mark.parametrize("place", [0, 3, 7])
def test_an_accepted_step_is_in_the_current_plan_and_in_all_later_advice(place):
    document, request, result = planned()
    step = result.steps[place]

    child, again = revised(document, result, steps.accepting_step(request, result.steps, place))

    current = current_routes_of(child)
    assert all(route in current for route in step.routes)
    assert again.baselines.current.violations == []
    assert made(step) - links(request.current_routes) <= links(again.routes)
    assert child.model.max_changes == 40 - len(links(current) - links(request.current_routes))
    assert again.steps


def test_a_step_takes_only_the_earlier_ones_that_share_its_aircraft():
    _, _, result = planned()
    needs = [steps.steps_needed(result.steps, place) for place in range(len(result.steps))]
    aircraft = [{route.aircraft for route in step.routes} for step in result.steps]

    assert any(0 < len(own) < place for place, own in enumerate(needs))
    for place, own in enumerate(needs):
        for taken in (*own, place):
            assert not any(aircraft[n] & aircraft[taken] for n in range(taken) if n not in own)


@pytest.mark.parametrize("place", [0, 3, 7])
def test_a_rejected_step_does_not_come_back(place):
    document, request, result = planned()
    step = result.steps[place]

    child, again = revised(document, result, steps.rejecting_step(request, step))

    assert current_routes_of(child) == request.current_routes
    assert again.baselines.current.violations == []
    assert again.steps
    assert all(other.swaps != step.swaps for other in again.steps)
    assert not (made(step) - links(request.current_routes)) & links(again.routes)


@cache
def bad_day():
    return cases.solved(cases.bad_day())


def decisions(action):
    own = action.flights, action.reserves, [hold.flight for hold in action.holds]
    return *own, [(ferry.origin, ferry.destination) for ferry in action.ferries]


@pytest.mark.parametrize("place", range(5))
def test_an_accepted_action_is_done_and_the_others_are_still_advised(place):
    request, result = bad_day()
    others = [decisions(each) for n, each in enumerate(result.actions) if n != place]
    patch = actions.accepting_action(request, result, result.actions[place])

    _, again = revised(cases.bad_day(), result, patch)

    assert list(map(decisions, again.actions)) == others
    assert again.objective == pytest.approx(result.objective)


@pytest.mark.parametrize("place", range(5))
def test_a_rejected_action_is_not_advised_again(place):
    request, result = bad_day()
    if not actions.can_be_rejected(action := result.actions[place]):
        assert action.rebookings
        return

    _, again = revised(cases.bad_day(), result, actions.rejecting_action(request, result, action))

    assert decisions(action) not in map(decisions, again.actions)
    assert again.objective > result.objective


def test_a_rejected_cancellation_is_flown_and_other_flights_may_still_be_cancelled():
    request, result = cases.solved(late_day())
    [action] = [each for each in result.actions if not each.flights[0].aircraft]

    child, again = revised(late_day(), result, actions.rejecting_action(request, result, action))

    assert again.cancelled == []
    assert {each.id for each in child.flights if each.must_fly} == {"b", "c"}
    assert child.model.cancel_penalty == request.model.cancel_penalty


def test_a_flight_that_must_fly_is_named_in_a_conflict():
    document = late_day(max_delay_minutes=60)
    document["flights"][1]["must_fly"] = True
    with pytest.raises(drar.InfeasibleError) as refusal:
        cases.solved(document)
    assert "/live/max_delay_minutes" in {fault.pointer for fault in refusal.value.faults}


def test_an_action_that_no_other_aircraft_could_replace_is_not_rejected():
    document = late_day()
    document["flights"][4]["allowed_aircraft"] = ["T3"]
    document["flights"][6]["allowed_aircraft"] = ["T2"]
    request, result = cases.solved(document)
    [action] = [each for each in result.actions if each.flights[0].aircraft]
    with pytest.raises(drar.InvalidRequestError, match="No other aircraft may fly"):
        actions.rejecting_action(request, result, action)


def test_passengers_who_can_travel_as_booked_again_are_one_action_which_can_be_accepted():
    document = late_day()
    document["model"]["cost_per_delay_minute"] = 10
    trips = [
        {"id": name, "count": 9, "flights": [leg], "stranded_cost": 90}
        for name, leg in ("Pe", "Qg")
    ]
    document["passengers"] = {"itineraries": trips, "rebook": True}
    plan = cases.solved(document)[1].plan.model_dump(mode="json")
    plan["rebookings"] = [{"itinerary": name, "count": 9, "flights": []} for name in "PQ"]
    document |= {"current_routes": None, "current_plan": plan}
    request, result = cases.solved(document)
    [action] = result.actions

    _, again = revised(document, result, actions.accepting_action(request, result, action))

    assert (action.itineraries, again.actions) == (["P", "Q"], [])
    assert "Let the passengers of P, Q travel as booked" in cases.text_of(request, result)


def test_a_continuation_forgets_the_limit_on_changes_and_the_list_of_decisions():
    document, request, result = planned()
    document = deepcopy(document) | {"assumptions": recorded(["Mine."], [f"{ACCEPTED}this."])}
    start = sorted(each.departure for each in request.flights)[len(request.flights) // 2]

    child = drar.read_request(next_request(document, result, start))

    assert child.model.max_changes is None
    assert [text for text in child.assumptions if "Mine" in text or "this." in text] == ["Mine."]


def test_an_alternative_becomes_the_plan():
    request, result = cases.solved(late_day())
    for other in result.alternatives:
        _, again = revised(
            late_day(), result, actions.accepting_alternative(request, result, other)
        )

        assert again.baselines.current.objective == pytest.approx(other.objective)
        assert again.cancelled == [] or other.aim == "fewest_changes"


@pytest.mark.parametrize("seed", range(12))
def test_an_action_of_any_bad_day_can_be_accepted(seed):
    document, _ = draw(seed, bad_day_mix(seed), flights=(8, 12))
    document["solver"] = {"gap": 0.05}
    request, result = drar.read_request(document), solved(document)
    for action in result.actions[:1]:
        _, again = revised(document, result, actions.accepting_action(request, result, action))

        tails = {each.id: each.aircraft for each in again.flights}
        assert again.violations == []
        assert all(tails[each.flight] is None for each in action.flights if not each.aircraft)
        assert again.objective <= result.objective * 1.05 + 2
