"""Each rule: as an evaluation names it, and as the search keeps it."""

import pytest

import drar
from tests.synthetic import at, flight, random_request, request_of

# Two aircraft meet at the hub H. "in1" is often late, so it should take the later departure.
FLIGHTS = [
    flight("in1", "A", "H", 0, 60),
    flight("in2", "B", "H", 5, 65),
    flight("out1", "H", "A", 100, 160),
    flight("out2", "H", "B", 200, 260),
]
STRAIGHT = {"T1": ["in1", "out1"], "T2": ["in2", "out2"]}
SWAPPED = {"T1": ["in1", "out2"], "T2": ["in2", "out1"]}


def hub(plan=STRAIGHT, flights=None, t1=None, t2=None, **more):
    legs = [leg | (flights or {}).get(leg["id"], {}) for leg in FLIGHTS]
    aircraft = [
        {"id": "T1", "start_airport": "A"} | (t1 or {}),
        {"id": "T2", "start_airport": "B"} | (t2 or {}),
    ]
    samples = {"in1": [50, 0], "in2": [0, 0], "out1": [0, 0], "out2": [0, 0]}
    if plan is not None:
        more["current_routes"] = [
            {"aircraft": name, "flights": legs} for name, legs in plan.items()
        ]
    more["model"] = {"method": "sp"} | more.get("model", {})
    return drar.read_request(request_of(legs, aircraft, samples, **more))


def routes(result):
    return {route.aircraft: route.flights for route in result.routes}


def slot(airport, start, end):
    return {"maintenance": [{"airport": airport, "start": at(start), "end": at(end)}]}


AGAINST_THE_SWAP = {
    "aircraft_not_allowed /flights/2/allowed_aircraft": {
        "flights": {"out1": {"allowed_aircraft": ["T1"]}}
    },
    "wrong_fleet /flights/2/fleet": {
        "flights": {"out1": {"fleet": "X"}},
        "t1": {"fleet": "X"},
        "t2": {"fleet": "Y"},
    },
    "wrong_end_airport /aircraft/0/end_airport": {"t1": {"end_airport": "A"}},
    "maintenance_missed /aircraft/1/maintenance/0": {"t2": slot("H", 65, 200)},
    "maintenance_missed /aircraft/0/maintenance/0": {"t1": slot("A", 300, 400)},
    "required_connection /connections/required/0": {"connections": {"required": [["in1", "out1"]]}},
    "forbidden_connection /connections/forbidden/0": {
        "connections": {"forbidden": [["in1", "out2"]]}
    },
    "turn_too_short /flights/2": {"turn_times": [{"airport": "H", "minutes": 40}]},
}


def test_with_no_rules_the_aircraft_swap_and_the_result_lists_it():
    result = drar.solve(hub())

    assert routes(result) == SWAPPED
    assert [tuple(dict(change).values()) for change in result.changes] == [
        ("T1", "H", "in1", "out2", "out1"),
        ("T2", "H", "in2", "out1", "out2"),
    ]


@pytest.mark.parametrize("broken", AGAINST_THE_SWAP)
def test_a_rule_is_named_when_broken_and_kept_when_solving(broken):
    request = hub(SWAPPED, **AGAINST_THE_SWAP[broken])

    evaluation, result = drar.evaluate(request), drar.solve(request)

    assert [f"{fault.code} {fault.pointer}" for fault in evaluation.violations] == [broken]
    assert evaluation.risk is not None
    assert (routes(result), result.status) == (STRAIGHT, "optimal")
    assert result.baselines.current.violations == evaluation.violations
    assert "current_routes breaks 1 rule" in result.warnings[0]


@pytest.mark.parametrize(
    ("plan", "codes", "has_risk"),
    [
        ({"T1": ["in1", "out1"], "T2": ["in2"]}, ["flight_not_flown"], False),
        (
            {"T1": ["in1", "out1"], "T2": ["in2", "out1"]},
            ["flight_flown_twice", "flight_not_flown"],
            False,
        ),
        ({"T1": ["in2", "out1"], "T2": ["in1", "out2"]}, ["wrong_start_airport"] * 2, True),
        ({"T1": ["in1", "out1", "out2"], "T2": ["in2"]}, ["airports_differ"], True),
        ({"T1": ["in1", "out1"], "gone": ["in2", "out2"]}, ["unknown_aircraft"], True),
    ],
)
def test_a_broken_plan_has_a_risk_if_it_flies_each_flight_once(plan, codes, has_risk):
    evaluation = drar.evaluate(hub(plan))

    assert [fault.code for fault in evaluation.violations] == codes
    assert (evaluation.risk is not None) == has_risk


@pytest.mark.parametrize(("start", "end", "slack"), [(70, 80, 105), (70, 170, 35)])
def test_maintenance_takes_the_place_of_the_turn(start, end, slack):
    evaluation = drar.evaluate(hub(t2=slot("H", start, end)))

    assert evaluation.flights[3].slack_minutes == slack


def test_the_most_specific_turn_time_wins():
    entries = [
        {"fleet": "X", "minutes": 10},
        {"airport": "H", "minutes": 20},
        {"airport": "H", "fleet": "X", "minutes": 25},
    ]

    slacks = [
        drar.evaluate(hub(t1={"fleet": "X"}, turn_times=entries[:count])).flights[2].slack_minutes
        for count in range(4)
    ]

    assert slacks == [10, 30, 20, 15]


@pytest.mark.parametrize(("penalty", "plan", "objective"), [(9, SWAPPED, 18), (11, STRAIGHT, 20)])
def test_a_swap_is_made_only_if_it_earns_its_change_penalty(penalty, plan, objective):
    result = drar.solve(hub(model={"change_penalty": penalty}))

    assert (routes(result), result.objective) == (plan, objective)


@pytest.mark.parametrize("starts", [("A", "A"), ("A", None), (None, None)])
def test_aircraft_keep_their_current_routes_where_the_choice_is_free(starts):
    flights = [flight(f"out{n}", "A", "B", n, 60) for n in (1, 2)]
    flights += [flight(f"back{n}", "B", "A", 500 + n, 600) for n in (1, 2)]
    aircraft = [{"id": f"T{n}", "start_airport": start} for n, start in enumerate(starts)]
    plan = {"T0": ["out2", "back1"], "T1": ["out1", "back2"]}
    current = [{"aircraft": name, "flights": legs} for name, legs in plan.items()]

    result = drar.solve(drar.read_request(request_of(flights, aircraft, current_routes=current)))

    assert (routes(result), result.changes) == (plan, [])


def test_fifo_fails_with_the_rules_that_it_breaks():
    rule = {"t1": {"end_airport": "B"}}

    with pytest.raises(drar.FifoBreaksRulesError, match="'T1' must end at 'B', but ends at 'A'"):
        drar.solve(hub(None, model={"method": "fifo"}, **rule))
    [broken] = drar.solve(hub(None, **rule)).baselines.fifo.violations
    assert broken.code == "wrong_end_airport"


def test_an_impossible_request_names_only_the_rules_that_conflict():
    pins = {"in2": {"allowed_aircraft": ["T2"]}, "out1": {"allowed_aircraft": ["T1"]}}
    request = hub(
        None, pins, t1=slot("H", 90, 150) | {"available_from": at(0)}, t2=slot("B", -60, 0)
    )

    with pytest.raises(drar.InfeasibleError) as refusal:
        drar.solve(request)

    summary, pin, maintenance = refusal.value.faults
    assert summary.message == "No routing of the aircraft keeps these 2 rules together"
    assert (pin.pointer, maintenance.pointer) == (
        "/flights/2/allowed_aircraft",
        "/aircraft/0/maintenance/0",
    )
    assert f"'out1', 'H' to 'A' at {at(100)}" in pin.message
    assert f"must be at 'H' from {at(90)} to {at(150)}" in maintenance.message


def test_an_aircraft_that_comes_too_late_is_the_reason():
    with pytest.raises(drar.InfeasibleError, match="'T1', which starts at 'A', is not available"):
        drar.solve(hub(None, t1={"available_from": at(1)}))


def test_running_out_of_time_is_not_called_impossible():
    request = hub(None, t1={"end_airport": "B"}, solver={"time_limit_seconds": 1e-9})

    with pytest.raises(drar.NoRoutingFoundError, match="within the time limit, but one may exist"):
        drar.solve(request)


@pytest.mark.parametrize(
    ("rule", "pointer"),
    [
        (slot("H", 90, 150), "/aircraft/0/maintenance/0"),
        ({"available_from": at(101)}, "/aircraft/0/available_from"),
        ({"available_until": at(159)}, "/aircraft/0/available_until"),
    ],
)
def test_a_pin_against_its_aircrafts_own_rule_is_refused_unsolved(rule, pointer):
    with pytest.raises(drar.InfeasibleError) as refusal:
        drar.check(hub(None, {"out1": {"allowed_aircraft": ["T1"]}}, t1=rule))

    assert [fault.pointer for fault in refusal.value.faults] == [
        "",
        "/flights/2/allowed_aircraft",
        pointer,
    ]


def test_a_conflict_within_one_tail_is_named_among_many_rules():
    request = random_request(3, 30, legs=6, airports=4)
    flights = {leg["id"]: leg for leg in request["flights"]}
    for route, tail in zip(request["current_routes"], request["aircraft"], strict=False):
        flights[route["flights"][0]]["allowed_aircraft"] = [tail["id"]]
        tail["end_airport"] = flights[route["flights"][-1]]["destination"]
    request["aircraft"][7] |= slot("nowhere", 2000, 2100)

    with pytest.raises(drar.InfeasibleError) as refusal:
        drar.solve(drar.read_request(request))

    summary, *rules = refusal.value.faults
    assert len(rules) <= 2
    assert "/aircraft/7/maintenance/0" in [rule.pointer for rule in rules]
    assert "time ran out" not in summary.message


def test_more_aircraft_due_than_the_schedule_leaves_there():
    with pytest.raises(drar.InfeasibleError, match="these 2 rules"):
        drar.solve(hub(None, t1={"end_airport": "B"}, t2={"end_airport": "B"}))


def test_an_aircraft_lands_for_the_last_time_before_it_is_taken_away():
    request = hub(SWAPPED, t1={"available_until": at(160)})

    [broken] = drar.evaluate(request).violations
    assert (broken.code, broken.pointer) == ("no_longer_available", "/aircraft/0/available_until")
    assert routes(drar.solve(request)) == STRAIGHT


def test_a_flights_own_turn_beats_the_table():
    own = {"in1": {"turn_minutes": 5}}
    request = hub(flights=own, turn_times=[{"airport": "H", "minutes": 20}])

    assert [leg.slack_minutes for leg in drar.evaluate(request).flights[2:]] == [35, 115]


@pytest.mark.parametrize(("penalty", "moved", "objective"), [(0, ["b"], 0), (4, [], 3)])
def test_a_flight_that_moves_to_a_spare_aircraft_is_listed_and_charged(penalty, moved, objective):
    request = request_of(
        [flight("a", "A", "H", 0, 60), flight("b", "H", "A", 100, 160)],
        [{"id": "T1", "start_airport": "A"}, {"id": "T2", "start_airport": "H"}],
        {"a": [13], "b": [0]},
        current_routes=[{"aircraft": "T1", "flights": ["a", "b"]}],
        model={"method": "sp", "change_penalty": 1000, "tail_change_penalty": penalty},
    )

    result = drar.solve(drar.read_request(request))

    assert [tuple(dict(change).values()) for change in result.tail_changes] == [
        (name, "T2", "T1") for name in moved
    ]
    assert result.objective == objective


def test_a_flight_twice_in_the_plan_keeps_either_connection_for_free():
    plan = {"T1": ["in1", "out1", "out2"], "T2": ["in2", "out2"]}

    result = drar.solve(hub(plan, model={"change_penalty": 100, "tail_change_penalty": 100}))

    assert (routes(result), result.changes, result.tail_changes) == (STRAIGHT, [], [])
    assert result.objective == 20


@pytest.mark.parametrize("seed", range(5))
def test_a_plan_that_one_exchange_mends_is_mended_with_no_more(seed):
    request = random_request(seed, 12, legs=6, airports=3)
    request["delays"]["samples"] = {leg["id"]: [0] for leg in request["flights"]}
    first, second = drar.solve(drar.read_request(request)).routes[:2]
    flights = {leg["id"]: leg for leg in request["flights"]}
    for tail in request["aircraft"]:
        tail.pop("start_airport", None)
    flights[first.flights[0]]["allowed_aircraft"] = [second.aircraft]
    request["model"]["tail_change_penalty"] = 1
    reports = []

    result = drar.solve(drar.read_request(request), on_progress=reports.append)

    assert 0 < result.objective <= len(first.flights) + len(second.flights)
    assert reports[0].objective <= len(first.flights) + len(second.flights)


def test_far_more_aircraft_than_flights_all_get_a_route():
    result = drar.solve(drar.read_request(request_of(FLIGHTS, 3000)))

    assert [route.aircraft for route in result.routes] == [str(n + 1) for n in range(3000)]
    assert result.objective == 0


def test_history_is_split_with_the_turn_time_of_its_airport_and_fleet():
    def past(origin, destination, departure, late):
        times = {
            "scheduled_departure": at(departure - 1440),
            "scheduled_arrival": at(departure - 1380),
        }
        landed = {"actual_arrival": at(departure - 1380 + late)}
        return {"aircraft": "T", "origin": origin, "destination": destination, **times, **landed}

    flights = [
        flight("a", "A", "H", 0, 60),
        flight("b", "H", "A", 120, 180),
        flight("c", "A", "H", 210, 270),
    ]
    request = request_of(flights, [{"id": "T", "fleet": "X"}], model={"method": "sp"})
    request["delays"] = {
        "history": [past("A", "H", 0, 40), past("H", "A", 120, 30), past("A", "H", 210, 30)]
    }
    request["turn_times"] = [{"airport": "H", "fleet": "X", "minutes": 50}]

    result = drar.solve(drar.read_request(request))

    assert [leg.mean_propagated_delay for leg in result.flights] == [0, 30, 30]


@pytest.mark.parametrize("seed", range(10))
def test_with_no_delays_the_current_plan_stays(seed):
    request = random_request(seed, 6)
    request["delays"]["samples"] = {leg["id"]: [0] for leg in request["flights"]}

    result = drar.solve(drar.read_request(request))

    assert result.changes == []
    assert all(routes(result)[r["aircraft"]] == r["flights"] for r in request["current_routes"])
