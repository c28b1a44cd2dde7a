"""Each exchange is made by hand on the current plan, and that plan is evaluated as a whole."""

from collections import Counter
from itertools import pairwise

import pytest

import drar
from drar.risk import exchanges
from tests.synthetic import (
    at,
    flight,
    random_request,
    request_of,
    with_random_checks,
    with_random_retiming,
    with_random_rules,
)


def solved(document):
    return drar.solve(drar.read_request(document))


def after(routes, swaps):
    following = {}
    for route in routes:
        following |= pairwise([("start", route["aircraft"]), *route["flights"], None])
    for swap in swaps:
        point = swap.inbound or ("start", swap.aircraft)
        assert following.get(point) == swap.current_outbound
        following[point] = swap.outbound
    made = {}
    for start in [point for point in following if isinstance(point, tuple)]:
        point, made[start[1]] = start, []
        while point := following[point]:
            made[start[1]].append(point)
    assert all(not swap.inbound or swap.inbound in made[swap.aircraft] for swap in swaps)
    return [{"aircraft": name, "flights": flights} for name, flights in made.items()]


def evaluated(document, routes):
    at_old_times = document | {"current_routes": routes, "retiming": None}
    return drar.evaluate(drar.read_request(at_old_times))


def broken(evaluation):
    return Counter((fault.code, fault.pointer) for fault in evaluation.violations)


def case(seed):
    plain = random_request(seed, tails=5, legs=5, model={"method": ["sp", "drar", "ro"][seed % 3]})
    plain["solver"] = {"gap": 0.2, "time_limit_seconds": 2}
    if seed % 10 == 0:
        plain["current_routes"][0]["aircraft"] = "sold"
        return plain
    vary = [with_random_rules, with_random_checks, with_random_retiming, None][seed % 4]
    return (vary(plain, seed) if vary else plain) | {"current_routes": plain["current_routes"]}


def test_each_exchange_is_valid_alone_and_worth_what_it_says():
    seen = Counter()
    for seed in range(48):
        document = case(seed)
        try:
            result = solved(document)
        except (drar.InfeasibleError, drar.NoRoutingFoundError):
            continue
        current = document["current_routes"]
        now = evaluated(document, current)
        alone = [each for each in result.exchanges if each.stands_alone]
        assert result.exchanges[: len(alone)] == alone
        assert len(result.exchanges) <= len(alone) + 1
        ranks = [(each.mended_violations, each.worth_minutes) for each in alone]
        assert ranks == sorted(ranks, reverse=True)
        for exchange in alone:
            then = evaluated(document, after(current, exchange.swaps))
            assert not broken(then) - broken(now)
            assert exchange.time == min(swap.time for swap in exchange.swaps)
            seen["checked" if "checks" in document else "plain"] += 1
            # An evaluation may find better places for the checks.
            if "checks" not in document:
                fall = now.risk.mean_propagated_delay - then.risk.mean_propagated_delay
                assert exchange.worth_minutes == pytest.approx(fall, abs=1e-6)
                assert exchange.mended_violations == len(now.violations) - len(then.violations)
                assert fall > 0 or exchange.mended_violations

        swaps = [swap for each in result.exchanges for swap in each.swaps]
        links = [(s.inbound, s.outbound) for s in swaps if s.inbound and s.outbound]
        assert sorted(links) == sorted((c.inbound, c.outbound) for c in result.changes)
        if len(alone) < len(result.exchanges):
            saved = now.risk.mean_propagated_delay - result.risk.mean_propagated_delay
            assert sum(each.worth_minutes for each in result.exchanges) == pytest.approx(saved)
            seen["rest"] += 1
    assert min(seen[kind] for kind in ("plain", "checked", "rest")) >= 3


def meeting_twice(**first_aircraft):
    """Two aircraft meet at H and then at K. Each time, the late one has the tight turn."""
    flights = [
        flight("a1", "A", "H", 0, 60),
        flight("b1", "B", "H", 0, 60),
        flight("a2", "H", "K", 90, 400),
        flight("b2", "H", "K", 200, 400),
        flight("a3", "K", "A", 430, 500),
        flight("b3", "K", "B", 600, 660),
    ]
    samples = {leg["id"]: [0] for leg in flights} | {"a1": [40], "a2": [10]}
    routes = [{"aircraft": t, "flights": [f"{t}{n}" for n in (1, 2, 3)]} for t in "ab"]
    aircraft = [{"id": "a", "start_airport": "A", **first_aircraft}]
    aircraft.append({"id": "b", "start_airport": "B"})
    return request_of(flights, aircraft, samples, current_routes=routes, model={"method": "sp"})


def outline(result):
    return [
        (each.airport, len(each.swaps), each.stands_alone, round(each.worth_minutes, 6))
        for each in result.exchanges
    ]


def test_swaps_that_need_nothing_else_are_listed_apart():
    assert outline(solved(meeting_twice())) == [("H", 2, True, 80), ("K", 2, True, 50)]


@pytest.mark.parametrize(
    "rule",
    [{"end_airport": "A"}, {"maintenance": [{"airport": "A", "start": at(700), "end": at(800)}]}],
)
def test_a_swap_that_strands_an_aircraft_is_merged_with_the_one_back(rule):
    assert outline(solved(meeting_twice(**rule))) == [("H", 4, True, 90)]


def test_what_the_work_does_not_reach_is_claimed_nothing_of(monkeypatch):
    monkeypatch.setattr(exchanges, "_MOST_JUDGED", 1)
    assert outline(solved(meeting_twice())) == [("H", 2, True, 80), ("K", 2, False, 10)]


@pytest.mark.parametrize("current", [None, [], [{"aircraft": "a", "flights": ["a1", "a1"]}]])
def test_there_are_none_without_a_whole_current_plan(current):
    assert solved(meeting_twice() | {"current_routes": current}).exchanges == []
