"""The parts of a proof, put together for one schedule and objective."""

from dataclasses import dataclass

from drar.evaluator.costs import CostModel
from drar.evaluator.fees import Fees
from drar.problem.schedule import Schedule
from drar.risk.objective import Objective
from drar.solver.local.runs import LocalSearch
from drar.solver.network.space import Space
from drar.solver.proof.finishing import Finisher
from drar.solver.proof.partitioning import Partitioner
from drar.solver.proof.pool import Pool
from drar.solver.relaxation.lp import LinearProgram
from drar.solver.relaxation.outside import cancelled_passengers, outside_of
from drar.solver.relaxation.state_space import StateSpace
from drar.solver.rounding.rounder import Rounder
from drar.solver.threads import Threads
from drar.solver.watch import Watch
from drar_documents.request import SolverSettings


@dataclass(frozen=True)
class Resources:
    """What all the searches of one solve share."""

    settings: SolverSettings
    watch: Watch
    threads: Threads


class Relaxation:
    def __init__(self, schedule: Schedule, objective: Objective, resources: Resources) -> None:
        """Raises DeadlockError if the rules plainly leave no routing, or else TooLargeError."""
        watch, threads, live = resources.watch, resources.threads, schedule.live
        self.space, self.objective = Space(schedule, objective.model, watch), objective
        space, fees = self.space, Fees.of(schedule, objective.model)
        self.cost_model = CostModel(
            objective,
            fees._replace(cancel=fees.cancel + cancelled_passengers(schedule)),
            live.lateness / 60 if live else None,
            space.network.holds / 60,
            space.longest_route,
            schedule.people,
        )
        outside, has_delays = outside_of(schedule, self.cost_model.costs()), objective.caps.any()
        state_space = StateSpace(space, outside, threads, watch, bool(has_delays or live))
        self.lp = LinearProgram(space, state_space, threads, watch)
        self.rounder = Rounder(space, self.lp, resources.settings, watch)


class Components(Relaxation):
    def __init__(self, pool: Pool, search: LocalSearch, resources: Resources) -> None:
        super().__init__(pool.schedule, pool.objective, resources)
        self.pool, self.watch = pool, resources.watch
        self.finisher = Finisher(self.space, self.lp, self.rounder, search, pool, self.watch)
        self.partitioner = Partitioner(self.space, self.lp, self.finisher, self.watch)
