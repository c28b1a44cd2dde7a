"""Runs each kernel once on a tiny schedule, which compiles it or loads it from the cache."""

from datetime import UTC, datetime, timedelta
from functools import cache

import numpy as np

from drar.problem.fifo import fifo_routing
from drar.problem.placing.greedy import with_checks
from drar.problem.schedule import Schedule
from drar.problem.scheduling import schedule_of
from drar.request import (
    AssumedDelays,
    Check,
    Delays,
    Flight,
    ModelSettings,
    Request,
    Retiming,
    SolverSettings,
)
from drar.risk.objective import Objective
from drar.solver import tuning
from drar.solver.proof.components import Components, Resources
from drar.solver.proof.floors import least_delays
from drar.solver.proof.standings import Standings
from drar.solver.relaxation.annealing import Annealing
from drar.solver.rounding.habits import habits
from drar.solver.threads import Threads
from drar.solver.watch import Watch


@cache
def run_every_kernel() -> None:
    """Starts no thread and no LP or MIP solver, since a worker forks afterwards."""
    schedule, watch = _two_aircraft_that_should_swap(), Watch()
    objective = Objective.of(ModelSettings(), np.array([[400.0], [0.0], [0.0], [0.0]]))
    standings = Standings(schedule, objective, 0.0, watch)
    plan = standings.offer(with_checks(schedule, fifo_routing(schedule))).plan
    parts = Components(standings, Resources(SolverSettings(), watch, Threads(1, watch)))
    space = parts.space
    costs, paths, lp = parts.cost_model.costs(), space.tracer.paths(plan), parts.lp
    assert paths
    parts.rounder.improved(costs, paths, 0.0)

    lp.use_costs(costs)
    annealing = Annealing(lp, 1000.0)
    spread = annealing.balance()
    assert spread
    least_delays(space.network, spread.shortlist, objective.centre)
    habits(spread.shortlist, spread.flow, 1.0)
    parts.rounder.settled(spread, tuning.HASTY_SETTLING._replace(rounds=1))
    annealing.cool(spread)
    lp.memory.remember_routes(paths)
    lp.price_exactly(1000.0, 1000)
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
    check = Check(id="A", airports=["B"], duration_minutes=30, every_cycles=1)
    delays = Delays(assumed=AssumedDelays())
    request = Request(
        flights=flights, aircraft=2, checks=[check], retiming=Retiming(), delays=delays
    )
    return schedule_of(request)
