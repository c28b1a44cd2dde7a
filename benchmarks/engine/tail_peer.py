"""The peer for rules on every tail: a binary for each tail and connection, at a fixed cost.

A connection costs the delay that it would inherit from its inbound flight alone. The model gets
the engine's pruning of connections and of each tail's flights, and the plan as a hint. One fleet.
"""

import time
from dataclasses import dataclass
from typing import Any

import numpy as np
from ortools.linear_solver import pywraplp
from ortools.linear_solver.linear_solver_pb2 import MPModelProto, MPSolutionResponse

from benchmarks.engine.measurement import Measurement, peak_megabytes
from benchmarks.engine.peer import configured_solver
from drar.problem.chain import Chain
from drar.problem.clock import seconds
from drar.problem.plan import Plan, Routing
from drar.problem.rules import violations
from drar.problem.schedule import Schedule
from drar.reading import read_request
from drar.request import Aircraft
from drar.runtime.arrays import Floats, Ints
from drar.runtime.ragged import by_key
from drar.solver.network.connections import possible_connections
from drar.solver.network.graph import DAWN, DUSK, FLIGHT
from drar.solver.network.space import Space
from drar.solver.watch import Watch
from drar.study import Study

_MOST_VARIABLES = 2_000_000
_DEPOT = -1
"""In place of a flight: before a route, or after it."""


@dataclass(frozen=True)
class _Variables:
    tail: Ints
    inbound: Ints
    outbound: Ints


def solve_by_tail(document: dict[str, Any], backend: str) -> Measurement:
    """Its routing is scored by the request's own objective. Only the solver's time counts."""
    request = read_request(document)
    study = Study(request)
    schedule, flights = study.schedule, len(request.flights)
    variables = _variables(schedule, Space(schedule, request.model, Watch()))
    size = f"{len(variables.tail):,} variables"
    if len(variables.tail) > _MOST_VARIABLES:
        return Measurement(flights, 0, 0, f"not run: {size}")
    solver, parameters = configured_solver(backend, request.solver)
    solver.LoadModelFromProto(_model(schedule, variables, study.objective.scenarios))
    started = time.monotonic()
    status = solver.Solve(parameters)
    elapsed = time.monotonic() - started
    if status not in (pywraplp.Solver.OPTIMAL, pywraplp.Solver.FEASIBLE):
        return Measurement(flights, elapsed, peak_megabytes(), f"no routing, {size}")
    response = MPSolutionResponse()
    solver.FillSolutionResponseProto(response)
    routing = _routing(schedule, variables, np.array(response.variable_value) > 0.5)
    if broken := violations(schedule, Plan(routing)):
        raise AssertionError(f"The peer broke a rule: {broken[0].message}")
    ended = "its own gap" if status == pywraplp.Solver.OPTIMAL else "time_limit"
    objective = study.objective.score(Chain.of(schedule, Plan(routing))).objective
    return Measurement(flights, elapsed, peak_megabytes(), f"{ended}, {size}", objective)


def _variables(schedule: Schedule, space: Space) -> _Variables:
    inbound, outbound, can_start, can_end = possible_connections(schedule)
    firsts, lasts = np.flatnonzero(can_start), np.flatnonzero(can_end)
    inbound = np.concatenate([inbound, np.full(len(firsts), _DEPOT), lasts, [_DEPOT]])
    outbound = np.concatenate([outbound, firsts, np.full(len(lasts), _DEPOT), [_DEPOT]])
    network, kept = space.network, []
    for aircraft in schedule.aircraft:
        commodity = space.fleet.group_class[space.fleet.group_of[aircraft.id]]
        is_open = np.append(np.zeros(len(schedule.flights), bool), True)
        is_open[network.row[space.commodities.nodes(commodity) & (network.kind == FLIGHT)]] = True
        arcs = np.flatnonzero(is_open[inbound] & is_open[outbound])
        kept.append(arcs[_may_stay(schedule, aircraft, inbound[arcs], outbound[arcs])])
    arcs = np.concatenate(kept)
    tail = np.repeat(np.arange(len(kept)), [len(each) for each in kept])
    return _Variables(tail, inbound[arcs], outbound[arcs])


def _may_stay(schedule: Schedule, aircraft: Aircraft, inbound: Ints, outbound: Ints) -> Any:
    """Whether the aircraft's own rules let it stand between the two flights."""
    origin = np.array([*(f.origin for f in schedule.flights), aircraft.start_airport or ""])
    destination = np.array([*(f.destination for f in schedule.flights), ""])
    place = np.where(inbound == _DEPOT, origin[outbound], destination[inbound])
    since = np.append(schedule.arrival, DAWN)[inbound]
    until = np.append(schedule.departure, DUSK)[outbound]
    allowed = np.ones(len(place), bool)
    if aircraft.start_airport:
        allowed &= (inbound != _DEPOT) | (place == aircraft.start_airport)
    if aircraft.available_from:
        allowed &= until >= seconds(aircraft.available_from)
    if aircraft.end_airport:
        allowed &= (outbound != _DEPOT) | (place == aircraft.end_airport)
    for slot in aircraft.maintenance:
        meets = (since < seconds(slot.end)) & (until > seconds(slot.start))
        allowed &= ~meets | (place == slot.airport)
    return allowed


def _model(schedule: Schedule, variables: _Variables, delays: Floats) -> MPModelProto:
    tail, inbound, outbound = variables.tail, variables.inbound, variables.outbound
    count, tails = len(schedule.flights), len(schedule.aircraft)
    links, link = np.unique(np.column_stack([inbound, outbound]), axis=0, return_inverse=True)
    slack = (schedule.departure[links[:, 1]] - schedule.earliest_ready[links[:, 0]]) / 60
    costs = [
        float(np.maximum(delays[i] - minutes, 0).mean()) if _DEPOT not in (i, j) else 0.0
        for (i, j), minutes in zip(links.tolist(), slack.tolist(), strict=True)
    ]
    model = MPModelProto()
    for number in link.tolist():
        model.variable.add(
            lower_bound=0, upper_bound=1, is_integer=True, objective_coefficient=costs[number]
        )
    # Each flight is flown, each tail starts, and each tail leaves the flights that it enters.
    enters, leaves = np.flatnonzero(outbound != _DEPOT), np.flatnonzero(inbound != _DEPOT)
    starts, balance = np.flatnonzero(inbound == _DEPOT), count + tails + tail * count
    rows = [outbound[enters], count + tail[starts], (balance + outbound)[enters]]
    rows.append((balance + inbound)[leaves])
    column = np.concatenate([enters, starts, enters, leaves])
    sign = np.where(np.arange(len(column)) < len(column) - len(leaves), 1.0, -1.0)
    first, term = by_key(np.concatenate(rows), np.arange(len(column)), (count + 1) * (tails + 1))
    for row in np.flatnonzero(np.diff(first)).tolist():
        terms, total = term[first[row] : first[row + 1]], float(row < count + tails)
        model.constraint.add(
            var_index=column[terms].tolist(),
            coefficient=sign[terms].tolist(),
            lower_bound=total,
            upper_bound=total,
        )
    if schedule.current is not None:
        planned = {
            (number, *pair)
            for number, aircraft in enumerate(schedule.aircraft)
            for route in [schedule.current.get(aircraft.id, [])]
            for pair in zip([_DEPOT, *route], [*route, _DEPOT], strict=True)
        }
        every = zip(tail.tolist(), inbound.tolist(), outbound.tolist(), strict=True)
        model.solution_hint.var_index.extend(range(len(tail)))
        model.solution_hint.var_value.extend(float(each in planned) for each in every)
    return model


def _routing(schedule: Schedule, variables: _Variables, taken: Any) -> Routing:
    routing: Routing = {aircraft.id: [] for aircraft in schedule.aircraft}
    flies = np.flatnonzero(taken & (variables.outbound != _DEPOT))
    for v in flies[np.argsort(schedule.departure[variables.outbound[flies]])]:
        routing[schedule.aircraft[variables.tail[v]].id].append(int(variables.outbound[v]))
    return routing
