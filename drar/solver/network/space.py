"""All the routings of a schedule: its network, its lanes, and the way between routes and paths."""

import numpy as np

from drar.problem.schedule import Schedule
from drar.request import ModelSettings
from drar.solver.network.building import build_network
from drar.solver.network.crowding import crowded_out
from drar.solver.network.fleet import Fleet
from drar.solver.network.graph import most_stops_after
from drar.solver.network.narrowing import DeadlockError, narrow
from drar.solver.network.paths import Tracer
from drar.solver.network.permissions import permitted_lanes
from drar.solver.network.queues import Airports
from drar.solver.watch import Watch


class Space:
    def __init__(self, schedule: Schedule, model: ModelSettings, watch: Watch) -> None:
        """Raises DeadlockError if the rules plainly leave no routing."""
        for part in schedule.parts:
            if suspects := crowded_out(part.schedule):
                raise DeadlockError(suspects)
        self.schedule, airports = schedule, Airports()
        self.fleet = Fleet(schedule, charges_moves=bool(model.tail_change_penalty))
        self.network = build_network(schedule, self.fleet, airports, bool(model.change_penalty))
        self.lanes = permitted_lanes(schedule, self.fleet, self.network, airports, watch)
        narrow(schedule, self.fleet, self.network, self.lanes, watch)
        self.tracer = Tracer(schedule, self.fleet, self.network)
        self.stops_after = most_stops_after(self.network)
        self.longest_route = int(np.max(self.stops_after))
