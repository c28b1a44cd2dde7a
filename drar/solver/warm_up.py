"""Runs each kernel once on a tiny schedule, which compiles it or loads it from the cache."""

from datetime import UTC, datetime, timedelta
from functools import cache

import numpy as np

from drar.problem.fifo import fifo_routing
from drar.problem.schedule import Schedule
from drar.problem.turns import TurnTable
from drar.request import Aircraft, Flight, ModelSettings, SolverSettings
from drar.risk.objective import Objective
from drar.solver.proof.components import Components, Resources
from drar.solver.proof.floors import least_largest_delays
from drar.solver.proof.standings import Standings
from drar.solver.relaxation.annealing import Annealing
from drar.solver.threads import Threads
from drar.solver.watch import Watch


@cache
def run_every_kernel() -> None:
    """Starts no thread and no LP or MIP solver, since a worker forks afterwards."""
    schedule, watch = _two_aircraft_that_should_swap(), Watch()
    objective = Objective.of(ModelSettings(), np.array([[400.0], [0.0], [0.0], [0.0]]))
    standings = Standings(schedule, objective, 0.0, watch)
    routing = standings.offer(fifo_routing(schedule)).routing
    parts = Components(standings, Resources(SolverSettings(), watch, Threads(1, watch)))
    space = parts.space
    costs, paths, lp = parts.cost_model.costs(), space.tracer.paths(routing), parts.lp
    parts.rounder.improved(costs, paths, 0.0)

    lp.use_costs(costs)
    annealing = Annealing(lp, 1000.0)
    spread = annealing.balance()
    assert spread
    least_largest_delays(space.network, spread.shortlist, objective.centre)
    annealing.cool(spread)
    lp.memory.remember_routes(paths)
    parts.rounder.negotiated(1000.0, np.ones(1))


def _two_aircraft_that_should_swap() -> Schedule:
    def leg(origin: str, destination: str, minute: int) -> Flight:
        departure = datetime(2026, 1, 1, tzinfo=UTC) + timedelta(minutes=minute)
        arrival = departure + timedelta(hours=1)
        return Flight(
            id=str(minute),
            origin=origin,
            destination=destination,
            departure=departure,
            arrival=arrival,
        )

    flights = [leg("A", "B", 0), leg("A", "B", 5), leg("B", "A", 100), leg("B", "A", 300)]
    return Schedule(flights, [Aircraft(id="1"), Aircraft(id="2")], TurnTable(30))
