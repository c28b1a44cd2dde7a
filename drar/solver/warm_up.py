"""Runs each kernel once on a tiny schedule, which compiles it or loads it from the cache."""

import threading
from collections.abc import Callable
from datetime import UTC, datetime, timedelta

import numpy as np

from drar.problem.fifo import fifo_routing
from drar.problem.people.curves import Curves
from drar.problem.placing.greedy import with_checks
from drar.problem.schedule import Schedule
from drar.problem.scheduling import schedule_of
from drar.risk.losses import on_curves
from drar.risk.objective import Objective
from drar.runtime.collecting import collecting_seldom
from drar.runtime.compiling import noticing_compilation
from drar.runtime.cores import usable_cores
from drar.runtime.kernel_cache import saving_failed
from drar.runtime.second_process import SecondProcess
from drar.solver import tuning
from drar.solver.local.runs import LocalSearch
from drar.solver.network.paths import Paths
from drar.solver.proof.components import Components, Resources
from drar.solver.proof.floors import least_delays
from drar.solver.proof.pool import Pool
from drar.solver.relaxation.smoothing import Smoothing
from drar.solver.steps.walk import Walk
from drar.solver.threads import Threads
from drar.solver.watch import Watch
from drar_documents.request import (
    AssumedDelays,
    Check,
    Delays,
    Flight,
    ModelSettings,
    Request,
    Retiming,
    SolverSettings,
)

_one_at_a_time, _done = threading.Lock(), threading.Event()


def run_every_kernel(on_compile: Callable[[], None]) -> None:
    """Leaves no thread and starts no LP or MIP solver, since a worker forks afterwards."""
    with _one_at_a_time:
        if not _done.is_set():
            _run_both_halves(on_compile)
            _done.set()


def _run_both_halves(on_compile: Callable[[], None]) -> None:
    """numba compiles on one core, so a second process compiles half of the kernels to the cache."""
    with collecting_seldom(), SecondProcess(run_second_half) as second:
        is_first_half = True

        def begin() -> None:
            on_compile()
            if is_first_half and usable_cores() > 1:
                second.start()

        with noticing_compilation(begin):
            _run_first_half()
            is_first_half = False
            if not saving_failed.is_set():
                second.wait()
            run_second_half()


def _tiny_search() -> tuple[Pool, LocalSearch]:
    schedule = _two_aircraft_that_should_swap()
    objective = Objective.of(ModelSettings(), np.array([[400.0], [0.0], [0.0], [0.0]]))
    pool = Pool(schedule, objective, 0.0, Watch())
    pool.offer(with_checks(schedule, fifo_routing(schedule)))
    return pool, LocalSearch(schedule, objective, SolverSettings())


def _run_first_half() -> None:
    pool, search = _tiny_search()
    steps = Curves(np.ones(1, bool), np.arange(2), np.ones((1, 3)), np.ones(1))
    on_curves(steps, np.arange(1), search.objective.centre[:1])
    search.improved(pool.best.plan, tuning.DESCENT._replace(effort=1), Watch())


def run_second_half() -> None:
    (pool, search), watch = _tiny_search(), Watch()
    parts = Components(pool, search, Resources(SolverSettings(), watch, Threads(1, watch)))
    space, lp = parts.space, parts.lp
    lp.use_costs(parts.cost_model.costs())
    smoothing = Smoothing(lp, 1000.0)
    fractional = smoothing.balance()
    assert fractional
    least_delays(space.network, fractional.shortlist, search.objective.centre)
    parts.rounder.settled(fractional, tuning.HASTY_SETTLING._replace(rounds=1))
    smoothing.cool(fractional)
    lp.state_space.remember_routes(Paths(np.arange(2), space.tracer.starts[:1]))
    lp.price_exactly(1000.0, 1000)
    # Last, since by then the first half has cached the evaluator.
    Walk(search, pool.best.plan).take_step(1)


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
