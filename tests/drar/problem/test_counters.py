"""Checks by hours, cycles and days: in a result, an evaluation and a conflict."""

import pytest

import drar
from drar.problem.plan import Plan, Visit
from drar.problem.rules import violations
from drar.problem.scheduling import schedule_of
from tests.reference import minutes
from tests.synthetic import at, flight, request_of

ROUTE = ["a", "b", "c", "d", "e", "f"]
"""A shuttle between the base H and X, with two hours at each stop."""


def shuttle(since=None, tails=1, **check):
    flights = [
        flight(f"{name}{tail or ''}", *("XH" if n % 2 == 0 else "HX"), 180 * n, 180 * n + 60)
        for tail in range(tails)
        for n, name in enumerate(ROUTE)
    ]
    counters = {"since_check": {"A": {"at": at(-10)} | (since or {})}}
    aircraft = [{"id": f"T{tail}", "start_airport": "X"} | counters for tail in range(tails)]
    routes = [
        {"aircraft": f"T{tail}", "flights": [f"{name}{tail or ''}" for name in ROUTE]}
        for tail in range(tails)
    ]
    return request_of(
        flights,
        aircraft,
        {leg["id"]: [0] for leg in flights},
        current_routes=routes,
        checks=[{"id": "A", "airports": ["H"], "duration_minutes": 60} | check],
    )


def solve(request):
    return drar.solve(drar.read_request(request))


def ends(answer):
    return [minutes(check.end.isoformat()) - minutes(at(0)) for check in answer.checks]


@pytest.mark.parametrize(
    ("limit", "expected"),
    [
        ({"every_cycles": 6}, []),
        ({"every_cycles": 5}, [900]),
        ({"every_cycles": 4}, [540]),
        ({"every_cycles": 2}, [180, 540, 900]),
        ({"every_block_minutes": 300}, [900]),
        ({"every_block_minutes": 299.9}, [540]),
        ({"every_minutes": 970}, []),
        ({"every_minutes": 969}, [900]),
        ({"every_minutes": 450, "every_cycles": 100}, [540]),
    ],
)
def test_checks_are_as_few_and_as_late_as_the_limits_allow(limit, expected):
    request = shuttle(**limit)

    assert ends(solve(request)) == ends(drar.evaluate(drar.read_request(request))) == expected


def test_a_check_avoids_the_stop_after_a_flight_that_is_often_late():
    request = shuttle(every_cycles=5)
    request["delays"]["samples"]["e"] = [80]

    assert ends(solve(request)) == [540]


def test_a_full_base_makes_one_check_earlier():
    result = solve(shuttle(tails=2, every_cycles=5, capacity={"H": 1}))

    assert ends(result) == [840, 900]


def test_the_counters_at_the_end_carry_on_into_the_next_plan():
    request = shuttle({"cycles": 1, "block_minutes": 50}, every_cycles=5, every_block_minutes=900)

    [counters] = solve(request).counters

    assert (counters.at.isoformat(), counters.cycles, counters.block_minutes) == (at(540), 3, 180)
    assert (counters.cycles_left, counters.block_minutes_left) == (2, 720)
    assert counters.minutes_left is None


def test_an_aircraft_that_ends_nearly_due_and_away_from_a_base_is_named():
    def warns(**check):
        return [warning for warning in solve(shuttle(**check)).warnings if "away from" in warning]

    assert "'T0' at 'X'" in warns(every_cycles=7)[0]
    assert not warns(every_cycles=70)
    assert not warns(every_cycles=7, airports=["H", "X"])


def test_an_evaluation_says_which_aircraft_runs_out_on_which_flight():
    request = drar.read_request(shuttle(every_cycles=4, duration_minutes=121))

    [fault] = drar.evaluate(request).violations

    assert (fault.code, fault.pointer) == ("check_overdue", "/aircraft/0/since_check/A/cycles")
    assert "'T0' runs out on 'e'" in fault.message


def test_a_conflict_names_the_aircraft_and_the_counter():
    request = shuttle({"block_minutes": 880}, every_block_minutes=900, every_cycles=5)

    with pytest.raises(drar.InfeasibleError) as raised:
        solve(request)

    [_, rule] = raised.value.faults
    assert rule.pointer == "/aircraft/0/since_check/A/block_minutes"
    assert "'T0'" in rule.message
    assert "within 20 block minutes" in rule.message


def test_a_conflict_names_the_base_that_is_too_small():
    request = shuttle({"cycles": 4}, 2, every_cycles=5, duration_minutes=90, capacity={"H": 1})

    with pytest.raises(drar.InfeasibleError) as raised:
        solve(request)

    assert "/checks/0/capacity/H" in [fault.pointer for fault in raised.value.faults]


@pytest.mark.parametrize(
    ("visits", "codes"),
    [
        ({"T0": [(840, 900, "H")], "T1": [(780, 840, "H")]}, []),
        ({"T0": [(840, 900, "H")], "T1": [(781, 841, "H")]}, ["base_over_capacity"]),
        ({"T0": [(840, 900, "H")], "T1": [(779, 839, "H")]}, ["check_misplaced"]),
        ({"T0": [(840, 900, "H")], "T1": [(780, 830, "H")]}, ["check_misplaced"]),
        ({"T0": [(840, 900, "H")], "T1": [(660, 720, "X")]}, ["check_misplaced"]),
        ({"T0": [(840, 900, "H")]}, ["check_overdue"]),
    ],
)
def test_the_checker_judges_where_checks_lie(visits, codes):
    schedule = schedule_of(drar.read_request(shuttle(tails=2, every_cycles=5, capacity={"H": 1})))
    zero = round(minutes(at(0)))
    placed = {
        name: [Visit(60 * (zero + start), 60 * (zero + end), 0, base) for start, end, base in own]
        for name, own in visits.items()
    }

    assert [fault.code for fault in violations(schedule, Plan(schedule.current, placed))] == codes


@pytest.mark.parametrize(
    ("request_", "pointer"),
    [
        (shuttle(), "/checks/0"),
        (shuttle(every_cycles=5, id="B"), "/aircraft/0/since_check/A"),
        (shuttle(every_cycles=5, capacity={"X": 1}), "/checks/0/capacity/X"),
        (shuttle(every_cycles=5) | {"solver": {"formulation": "affine"}}, "/checks"),
    ],
)
def test_a_faulty_programme_is_refused_by_place(request_, pointer):
    with pytest.raises(drar.InvalidRequestError) as raised:
        solve(request_)

    assert [fault.pointer for fault in raised.value.faults] == [pointer]
