"""The affine formulation as a user meets it."""

import itertools

import numpy as np
import pytest

import drar
from drar.affine import chance
from tests.drar.affine import literal
from tests.reference import Reference
from tests.shared_data import real_request
from tests.synthetic import flight, random_request, request_of, worked_example

AFFINE = {"formulation": "affine"}


def solved(request, **options):
    return drar.solve(drar.read_request(request), **options)


def best_on_grid(reference, alphas):
    """The least W(α) + wα. No rule beats a routing's true α, and no W(α) is below W(1)."""
    model, best = reference.model, np.inf
    weight, radius = model["risk_weight"], model["radius"] * (model["method"] == "drar")
    for routing in literal.distinct_routings(reference):
        largest = [max(reference.totals(routing, day)) for day in literal.box(reference)[2]]
        true_alpha = reference.worst_probability(largest, radius)
        least_delay = literal.least_worst_delay(reference, routing, 1)
        for alpha in alphas[alphas >= true_alpha - 1e-9]:
            if least_delay + weight * alpha < best:
                delay = literal.least_worst_delay(reference, routing, alpha)
                best = min(best, delay + weight * alpha)
    return best


def risky_request(seed, **model):
    settings = {"threshold_minutes": 100, "risk_weight": 300, "radius": 2} | model
    return random_request(seed, legs=3, days=5, model=settings)


@pytest.mark.parametrize("seed", [67, 121, 197, 199])
def test_the_search_finds_the_best_alpha_of_a_fine_grid(seed):
    request = risky_request(seed)
    grid_best = best_on_grid(Reference(request), np.linspace(0, 1, 201))
    # These seeds are among the few where a lower α is worth a higher W.
    careless = solved(risky_request(seed, risk_weight=0) | {"solver": AFFINE}).affine

    for backend in ("scip", "cp-sat"):
        affine = solved(request | {"solver": AFFINE | {"backend": backend, "gap": 0.001}}).affine

        assert affine.lower_bound <= grid_best + 1e-5
        assert grid_best - 300 / 200 <= affine.objective <= grid_best * 1.001 + 1e-5
        assert affine.alpha < careless.alpha
        assert (affine.stopped_by, affine.only_start) == ("gap", False)
        assert affine.objective == pytest.approx(
            affine.worst_case_propagated_delay + 300 * affine.alpha
        )


@pytest.mark.parametrize("method", ["sp", "ro"])
@pytest.mark.parametrize("seed", [9, 67, 121, 172, 197])
def test_without_a_radius_alpha_counts_whole_scenarios(seed, method):
    request = risky_request(seed, method=method, gamma=1)
    best = best_on_grid(Reference(request), np.linspace(0, 1, 6))

    for backend in ("scip", "cp-sat"):
        affine = solved(request | {"solver": AFFINE | {"backend": backend, "gap": 0}}).affine

        assert affine.lower_bound - 1e-5 <= best == pytest.approx(affine.objective, abs=0.05)


@pytest.mark.parametrize("seed", range(25))
def test_the_result_is_exact_and_its_bound_holds_for_every_routing(seed):
    model = {"risk_weight": (0, 100, 2000)[seed % 3], "threshold_minutes": 110}
    model |= {"radius": (0, 0.001, 1, 30, 5000)[seed % 5]}
    solver = AFFINE | {"backend": ("scip", "cp-sat")[seed % 2]}
    request = random_request(seed, days=(1, 4, 9, 20)[seed % 4], model=model, solver=solver)
    reference, reports = Reference(request), []

    result = solved(request, on_progress=reports.append)

    routing = {route.aircraft: route.flights for route in result.routes}
    assert result.objective == pytest.approx(reference.objective(routing))
    assert result.affine.objective >= result.objective - 1e-6
    assert result.affine.alpha >= result.risk.worst_case_long_delay_probability - 1e-9
    assert max(step.lower_bound for step in [*reports, result]) <= reference.optimum() + 1e-6
    assert reports[-1].objective == pytest.approx(result.objective)
    assert (result.status == "optimal") == (result.gap <= 0.005 + 1e-9)


@pytest.mark.parametrize("seed", [1, 7, 19, 73])
def test_rows_that_are_added_lazily_lead_to_the_same_value(seed, monkeypatch):
    # With its presolve on, CP-SAT proves a false bound for seed 73.
    model = {"method": "sp", "gamma": 50, "threshold_minutes": 90, "risk_weight": 1000}
    request = random_request(seed, days=12, model=model, solver=AFFINE | {"gap": 0.002})
    at_once = solved(request).affine
    monkeypatch.setattr(chance, "_FEW_ROWS", 0)
    request["solver"]["backend"] = "cp-sat"

    lazy = solved(request).affine

    assert lazy.lower_bound <= at_once.objective + 1e-6
    assert lazy.objective == pytest.approx(at_once.objective, rel=0.002)


def test_naming_the_one_fleet_on_some_aircraft_changes_nothing():
    plain, named = (random_request(6, solver=AFFINE | {"gap": 0}) for _ in range(2))
    named["aircraft"][0]["fleet"] = "A319"

    assert solved(named).affine.objective == pytest.approx(solved(plain).affine.objective, 2e-4)


def test_a_schedule_with_no_connection_and_no_delay_is_solved():
    request = request_of([flight("a", "A", "B", 0, 60)], 2, {"a": [0]}, solver=AFFINE)

    assert solved(request).affine.objective == 0


@pytest.mark.parametrize("reason", ["request", "time_limit"])
def test_a_search_that_is_cut_short_says_that_it_has_only_the_start(reason):
    limit = {"time_limit_seconds": 1e-6} if reason == "time_limit" else {}
    request = random_request(1, solver=AFFINE | limit)

    result = solved(request, should_stop=lambda: reason == "request")

    assert result.stopped_by == result.affine.stopped_by == reason
    assert (result.affine.only_start, result.affine.solves) == (True, 0)
    assert result.affine.objective >= result.objective - 1e-9
    assert "not a choice of the affine MILP" in result.warnings[-1]


def test_a_stop_at_any_moment_leaves_true_figures():
    request = risky_request(191) | {"solver": AFFINE}
    polls = itertools.count()
    whole = solved(request, should_stop=lambda: next(polls) < 0).affine
    last = next(polls)

    for moment in range(max(last - 60, 0), last, 5):
        polls = itertools.count(-moment)
        affine = solved(request, should_stop=lambda polls=polls: next(polls) >= 0).affine

        assert affine.lower_bound <= whole.objective + 1e-6
        assert affine.objective >= whole.lower_bound - 1e-6
        assert affine.stopped_by == ("gap" if affine.gap <= 0.005 and affine.solves else "request")


def test_the_formulation_routes_has_no_affine_figures():
    assert solved(worked_example()).affine is None


def shuttles(count, minutes_apart):
    return [
        flight(f"F{n}", *("AB", "BA")[n % 2], n * minutes_apart, n * minutes_apart + 40)
        for n in range(count)
    ]


@pytest.mark.parametrize(
    ("document", "pointer", "name"),
    [
        (worked_example(method="fifo"), "/model/method", "fifo"),
        (worked_example(long_delay_penalty=5), "/model/long_delay_penalty", "long_delay_penalty"),
        (worked_example() | {"connections": {"required": [["a", "b"]]}}, "/connections", "connect"),
        (
            worked_example() | {"aircraft": [{"id": "T", "end_airport": "A"}]},
            "/aircraft/0/end_airport",
            "end_airport",
        ),
        (request_of(shuttles(301, 100), 1), "/flights", "301 flights"),
        (request_of(shuttles(150, 10), 60), "/flights", "densely connected"),
    ],
)
def test_what_is_not_supported_is_refused_by_name(document, pointer, name):
    drar.check(drar.read_request(document))

    with pytest.raises(drar.InvalidRequestError) as refusal:
        drar.check(drar.read_request(document | {"solver": AFFINE}))

    [fault] = refusal.value.faults
    assert (fault.pointer, fault.code) == (pointer, "unsupported")
    assert name in fault.message


@pytest.mark.parametrize(
    ("name", "scenarios"),
    [("sparse-39", "observed"), ("dense-43", "observed"), ("dense-43", "pooled")],
)
def test_the_backends_agree_on_real_schedules(name, scenarios):
    model = {"method": "drar", "scenarios": scenarios, "risk_weight": 100}
    scip, cp_sat = (
        solved(real_request(name, AFFINE | {"backend": backend}, **model)).affine
        for backend in ("scip", "cp-sat")
    )

    assert scip.stopped_by == cp_sat.stopped_by == "gap"
    assert scip.objective == pytest.approx(cp_sat.objective, rel=0.002)
