"""The peer: the big-M scenario MILP for `sp`, as a careful user would write it.

It gets the engine's pruned connections, the tightest M that the data gives, no row that can't
bind, FIFO as a start, and the same gap and cores. One fleet, whole minutes.
"""

import time
from collections import Counter, defaultdict
from typing import Any

import numpy as np
from ortools.linear_solver import pywraplp

from benchmarks.engine.measurement import Measurement, peak_megabytes
from drar.affine.connections import Arc, Connections
from drar.problem.fifo import fifo_routing
from drar.reading import read_request
from drar.request import SolverSettings
from drar.runtime.arrays import Floats
from drar.runtime.cores import usable_cores
from drar.solver.outcome import relative_gap
from drar.study import Study

_SOLVERS = {"scip": "SCIP", "cp-sat": "CP_SAT"}


def solve_big_m(document: dict[str, Any], backend: str) -> Measurement:
    """Only the solver's own time counts, not that of building the model."""
    request = read_request(document)
    study = Study(request)
    schedule, delays = study.schedule, study.objective.scenarios
    connections = Connections.of(schedule)
    solver, parameters = configured_solver(backend, request.solver)
    links = _add_routing(solver, connections)
    _add_delays(solver, links, delays, whole=backend == "cp-sat")
    flown = set(connections.arcs_of(fifo_routing(schedule)))
    solver.SetHint(list(links.values()), [float(arc in flown) for arc in links])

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


def configured_solver(backend: str, settings: SolverSettings) -> tuple[Any, Any]:
    """With the request's time limit and gap, and its parameters."""
    solver = pywraplp.Solver.CreateSolver(_SOLVERS[backend])
    solver.SetTimeLimit(round(settings.time_limit_seconds * 1000))
    if backend == "cp-sat":
        solver.SetNumThreads(usable_cores())
        solver.SetSolverSpecificParametersAsString(f"relative_gap_limit: {settings.gap}")
    parameters = pywraplp.MPSolverParameters()
    parameters.SetDoubleParam(parameters.RELATIVE_MIP_GAP, settings.gap)
    return solver, parameters


def _add_routing(solver: Any, connections: Connections) -> dict[Arc, Any]:
    """Returns a binary for each connection."""
    links = {arc: solver.BoolVar("") for arc in connections.arcs}
    entering, leaving = defaultdict(list), defaultdict(list)
    for (u, v, _), link in links.items():
        leaving[u].append(link)
        entering[v].append(link)
    flights, firsts = connections.schedule.flights, np.flatnonzero(connections.can_start).tolist()
    for airport, size in Counter(a.start_airport for a in connections.schedule.aircraft).items():
        starts = {v: solver.BoolVar("") for v in firsts if airport in (None, flights[v].origin)}
        solver.Add(solver.Sum(list(starts.values())) <= size)
        for v, start in starts.items():
            entering[v].append(start)
    for v, can_end in enumerate(connections.can_end):
        solver.Add(solver.Sum(entering[v]) == 1)
        solver.Add(solver.Sum(leaving[v]) <= 1 if can_end else solver.Sum(leaving[v]) == 1)
    return links


def _add_delays(solver: Any, links: dict[Arc, Any], delays: Floats, whole: bool) -> None:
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
