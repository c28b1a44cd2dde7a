"""The peer: the big-M scenario MILP for `sp`, as a careful user would write it.

It gets the engine's pruned connections, the tightest M that the data gives, no row that can't
bind, FIFO as a start, and the same gap and cores. One fleet, whole minutes.
"""

import time
from collections import defaultdict
from typing import Any

import numpy as np
from ortools.linear_solver import pywraplp

from benchmarks.engine.measurement import Measurement, peak_megabytes
from drar.arrays import Floats
from drar.cores import usable_cores
from drar.problem.fifo import fifo_routing
from drar.reading import read_request
from drar.solver.fleet.groups import Fleet
from drar.solver.network import Network, build_network
from drar.solver.outcome import relative_gap
from drar.study import Study

_SOLVERS = {"scip": "SCIP", "cp-sat": "CP_SAT"}


def solve_big_m(document: dict[str, Any], backend: str) -> Measurement:
    """Only the solver's own time counts, not that of building the model."""
    request = read_request(document)
    study = Study(request)
    schedule, delays = study.schedule, study.objective.scenarios
    network = build_network(schedule, Fleet(schedule))
    solver = pywraplp.Solver.CreateSolver(_SOLVERS[backend])
    links = _add_routing(solver, network)
    _add_delays(solver, network, links, delays[network.flight], whole=backend == "cp-sat")

    fifo = schedule.chain(fifo_routing(schedule))
    flown = set(zip(fifo.inbound().tolist(), fifo.flights.tolist(), strict=True))
    start = [float((network.flight[u], network.flight[v]) in flown) for u, v, _ in links]
    solver.SetHint(list(links.values()), start)
    solver.SetTimeLimit(round(request.solver.time_limit_seconds * 1000))
    if backend == "cp-sat":
        solver.SetNumThreads(usable_cores())
        solver.SetSolverSpecificParametersAsString(f"relative_gap_limit: {request.solver.gap}")
    parameters = pywraplp.MPSolverParameters()
    parameters.SetDoubleParam(parameters.RELATIVE_MIP_GAP, request.solver.gap)

    started = time.monotonic()
    status = solver.Solve(parameters)
    seconds = time.monotonic() - started
    if status not in (solver.OPTIMAL, solver.FEASIBLE):
        return Measurement(len(delays), seconds, peak_megabytes(), "time_limit")
    objective, bound = (
        total / delays.shape[1]
        for total in (solver.Objective().Value(), solver.Objective().BestBound())
    )
    gap = relative_gap(objective, bound)
    stopped_by = "gap" if gap <= request.solver.gap else "time_limit"
    return Measurement(len(delays), seconds, peak_megabytes(), stopped_by, objective, bound, gap)


def _add_routing(solver: Any, network: Network) -> dict[tuple[int, int, float], Any]:
    """Returns a binary for each connection, by its two nodes and its slack."""
    arcs = zip(network.tails().tolist(), network.head.tolist(), network.slack.tolist(), strict=True)
    links = {arc: solver.BoolVar("") for arc in arcs}
    entering, leaving = defaultdict(list), defaultdict(list)
    for (u, v, _), link in links.items():
        leaving[u].append(link)
        entering[v].append(link)
    for size, can_start in zip(network.group_size.tolist(), network.can_start, strict=True):
        starts = {v: solver.BoolVar("") for v in network.node[0, can_start].tolist()}
        solver.Add(solver.Sum(list(starts.values())) <= size)
        for v, start in starts.items():
            entering[v].append(start)
    for v, can_end in enumerate(network.can_end):
        solver.Add(solver.Sum(entering[v]) == 1)
        solver.Add(solver.Sum(leaving[v]) <= 1 if can_end else solver.Sum(leaving[v]) == 1)
    return links


def _add_delays(
    solver: Any,
    network: Network,
    links: dict[tuple[int, int, float], Any],
    delays: Floats,
    whole: bool,
) -> None:
    most = np.zeros_like(delays)
    for u, v, slack in links:
        most[v] = np.maximum(most[v], most[u] + delays[u] - slack)
    inherited = [[solver.Var(0, bound, whole, "") for bound in row] for row in most.tolist()]
    for (u, v, slack), link in links.items():
        big_m = most[u] + delays[u] - slack
        for n in np.flatnonzero(big_m > 0).tolist():
            # inherited[v] ≥ inherited[u] + delay − slack − M (1 − link)
            row = solver.Constraint(-most[u, n], solver.infinity())
            row.SetCoefficient(inherited[v][n], 1)
            row.SetCoefficient(inherited[u][n], -1)
            row.SetCoefficient(link, -big_m[n])
    solver.Minimize(solver.Sum([variable for row in inherited for variable in row]))
