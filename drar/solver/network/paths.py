"""Routings as paths through the network, and back."""

from typing import NamedTuple

import numpy as np

from drar.arrays import Ints
from drar.problem.schedule import Routing, Schedule
from drar.solver.network.fleet import Fleet
from drar.solver.network.graph import FLIGHT, SLOT, START, Network
from drar.solver.ragged import offsets


class Paths(NamedTuple):
    """One for each aircraft of each group, in that order: its start, flights and slots."""

    first: Ints
    nodes: Ints


class Tracer:
    def __init__(self, schedule: Schedule, fleet: Fleet, network: Network) -> None:
        self._schedule, self._network = schedule, network
        self._aircraft = [aircraft for group in fleet.groups for aircraft in group]
        self._fleet = fleet
        starts = np.flatnonzero(network.kind == START)
        starts = starts[np.argsort(network.row[starts])]
        self.starts = np.repeat(starts, [len(group) for group in fleet.groups])
        """By path."""
        stops = np.flatnonzero((network.kind == FLIGHT) | (network.kind == SLOT))
        self._stops = stops[np.argsort(self._key(network.layer[stops], network.row[stops]))]
        self._keys = self._key(network.layer[self._stops], network.row[self._stops])
        slots = [len(aircraft.maintenance) for aircraft in self._aircraft]
        self._slot_holder = np.repeat(np.arange(len(slots)), slots)

    def paths(self, routing: Routing) -> Paths:
        """The routing must keep the rules."""
        routes = self._routes(routing)
        flights = np.array([j for route in routes for j in route], dtype=np.int64)
        slots = len(self._schedule.flights) + np.arange(len(self._slot_holder))
        flown_by = np.repeat(np.arange(len(routes)), [len(route) for route in routes])
        holder = np.append(flown_by, self._slot_holder)
        keys = self._key(self._network.layer[self.starts[holder]], np.append(flights, slots))
        nodes = np.append(self.starts, self._stops[self._keys.searchsorted(keys)])
        holder = np.append(np.arange(len(routes)), holder)
        return Paths(offsets(np.bincount(holder)), nodes[np.lexsort((nodes, holder))])

    def routing(self, paths: Paths) -> Routing:
        """Leaves out the aircraft that fly nothing."""
        flies = self._network.kind[paths.nodes] == FLIGHT
        first = offsets(flies.astype(np.int64))[paths.first].tolist()
        flights = self._network.row[paths.nodes[flies]].tolist()
        return {
            aircraft.id: flights[first[n] : first[n + 1]]
            for n, aircraft in enumerate(self._aircraft)
            if first[n] < first[n + 1]
        }

    def _routes(self, routing: Routing) -> list[list[int]]:
        """A group can be larger than its list, so an aircraft may have to stand in for another."""
        listed = {aircraft.id for aircraft in self._aircraft}
        unlisted: list[list[list[int]]] = [[] for _ in self._fleet.groups]
        for name, route in routing.items():
            if route and name not in listed:
                unlisted[self._fleet.group_of[name]].append(route)
        return [
            routing.get(aircraft.id) or (spare.pop() if spare else [])
            for group, spare in zip(self._fleet.groups, unlisted, strict=True)
            for aircraft in group
        ]

    def _key(self, layer: Ints, row: Ints) -> Ints:
        return layer * len(self._network.demand) + row
