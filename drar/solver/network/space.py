"""All the routings of a schedule: its time-space network, commodities and linking rows."""

from functools import cached_property

import numpy as np

from drar.problem.airports import Airports
from drar.problem.linking import Linking
from drar.problem.schedule import Schedule
from drar.solver.checks.counters import counters_of
from drar.solver.checks.stages import staged
from drar.solver.network.building import build_network
from drar.solver.network.commodities import Commodities, merged
from drar.solver.network.crowding import crowded_out
from drar.solver.network.fleet import Fleet
from drar.solver.network.graph import CHECK, most_stops_after
from drar.solver.network.links import links_of
from drar.solver.network.narrowing import DeadlockError, narrow
from drar.solver.network.paths import Tracer
from drar.solver.network.permissions import permitted_commodities
from drar.solver.watch import Watch
from drar_documents.request import ModelSettings


class Space:
    def __init__(self, schedule: Schedule, model: ModelSettings, watch: Watch) -> None:
        """Raises DeadlockError if the rules plainly leave no routing."""
        for part in schedule.parts:
            if suspects := crowded_out(part.schedule):
                raise DeadlockError(suspects)
        self.schedule, airports = schedule, Airports()
        self.fleet = Fleet(schedule, charges_moves=bool(model.tail_change_penalty))
        linking, charges_changes = Linking.of(schedule), bool(model.change_penalty)
        self.network, sites = build_network(
            schedule, self.fleet, airports, linking, charges_changes
        )
        self.links = links_of(linking, self.network)
        commodities = permitted_commodities(schedule, self.fleet, self.network, airports, watch)
        narrow(schedule, self.fleet, self.network, commodities, watch)
        self.counters, self._watch = (
            counters_of(schedule, self.fleet, self.network, airports),
            watch,
        )
        self.has_checks = bool((self.network.kind == CHECK).any())
        may_be_held = schedule.live and schedule.live.has_checks
        self.has_exact_costs = not (schedule.people or schedule.end_positions or may_be_held)
        self.commodities = self._staged(commodities)
        if self.commodities is not commodities:
            narrow(schedule, self.fleet, self.network, self.commodities, watch)
            stages = self.commodities.stages
            stages.bits[:] &= np.repeat(self.commodities.bits, np.diff(stages.first), axis=0)
        self.tracer = Tracer(self.fleet, self.network, sites)
        self.longest_route = int(np.max(most_stops_after(self.network)))

    @cached_property
    def merged_commodities(self) -> Commodities:
        """They allow more routes, and are quicker to price."""
        return self._staged(merged(self.network, self.commodities))

    def _staged(self, commodities: Commodities) -> Commodities:
        counters = self.counters
        return (
            staged(self.network, counters, commodities, self._watch)
            if counters.kinds(self.network)
            else commodities
        )
