"""The parts of a search, put together for one schedule and objective."""

from dataclasses import dataclass

from drar.request import SolverSettings
from drar.solver.costs.model import CostModel
from drar.solver.network.space import Space
from drar.solver.proof.finishing import Finisher
from drar.solver.proof.partitioning import Partitioner
from drar.solver.proof.standings import Standings
from drar.solver.relaxation.lp import LinearProgram
from drar.solver.relaxation.memory import Memory
from drar.solver.rounding.rounder import Rounder
from drar.solver.threads import Threads
from drar.solver.watch import Watch


@dataclass(frozen=True)
class Resources:
    """What all the searches of one solve share."""

    settings: SolverSettings
    watch: Watch
    threads: Threads


class Components:
    def __init__(self, standings: Standings, resources: Resources) -> None:
        """Raises DeadlockError if the rules plainly leave no routing."""
        self.standings, objective = standings, standings.objective
        space = Space(standings.schedule, objective.model, resources.watch)
        self.space, self.objective = space, objective
        watch, threads = resources.watch, resources.threads
        self.cost_model = CostModel(space, objective)
        memory = Memory(
            space.network, threads, has_delays=bool(objective.caps.any() or space.schedule.live)
        )
        self.lp = LinearProgram(space, memory, threads, watch)
        self.rounder = Rounder(space, self.lp, resources.settings, watch)
        self.finisher = Finisher(space, self.lp, self.rounder, standings, watch)
        self.partitioner = Partitioner(space, self.lp, self.finisher, watch)
