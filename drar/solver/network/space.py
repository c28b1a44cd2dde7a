"""All the routings of a schedule: its network, its lanes, and the way between routes and paths."""

from functools import cached_property

import numpy as np

from drar.problem.schedule import Schedule
from drar.request import ModelSettings
from drar.solver.checks.counters import Counters, counters_of, typical
from drar.solver.checks.stages import staged
from drar.solver.network.building import build_network
from drar.solver.network.crowding import crowded_out
from drar.solver.network.fleet import Fleet
from drar.solver.network.graph import most_stops_after
from drar.solver.network.lanes import Lanes, merged
from drar.solver.network.narrowing import DeadlockError, narrow
from drar.solver.network.paths import Tracer
from drar.solver.network.permissions import permitted_lanes
from drar.solver.network.queues import Airports
from drar.solver.retiming.ties import Rows, rows_of, ties_of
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
        lanes = permitted_lanes(schedule, self.fleet, self.network, airports, watch)
        narrow(schedule, self.fleet, self.network, lanes, watch)
        self.counters, self._watch = counters_of(self.fleet, self.network), watch
        self.lanes = self._staged(lanes, self.counters)
        if self.lanes is not lanes:
            narrow(schedule, self.fleet, self.network, self.lanes, watch)
            stages = self.lanes.stages
            stages.bits[:] &= np.repeat(self.lanes.bits, np.diff(stages.first), axis=0)
        self._variants: dict[tuple[bool, float | None], Lanes] = {(False, None): self.lanes}
        self.ties = ties_of(schedule, self.network)
        self.tracer = Tracer(schedule, self.fleet, self.network, airports)
        self.stops_after = most_stops_after(self.network)
        self.longest_route = int(np.max(self.stops_after))

    @cached_property
    def tie_rows(self) -> Rows:
        return rows_of(self.network, self.ties)

    def lanes_for(self, is_merged: bool, margin: float | None = None) -> Lanes:
        """Merged lanes allow more routes. With a `margin` on typical use, they prove nothing."""
        if (is_merged, margin) not in self._variants:
            lanes = merged(self.network, self.lanes) if is_merged else self.lanes
            counters = typical(self.network, self.counters, margin) if margin else self.counters
            self._variants[is_merged, margin] = self._staged(lanes, counters)
        return self._variants[is_merged, margin]

    def _staged(self, lanes: Lanes, counters: Counters) -> Lanes:
        return staged(self.network, counters, lanes, self._watch) if counters.kinds() else lanes
