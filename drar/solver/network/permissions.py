"""The nodes that each class's own rules leave open."""

from collections import defaultdict

import numpy as np

from drar.problem.schedule import Schedule, seconds
from drar.solver.network.fleet import Fleet
from drar.solver.network.graph import END, FLIGHT, NONE, START, Network
from drar.solver.network.lanes import Lanes, layer_spans
from drar.solver.network.queues import Airports
from drar.solver.ragged import by_key
from drar.solver.watch import Watch


def permitted_lanes(
    schedule: Schedule, fleet: Fleet, network: Network, airports: Airports, watch: Watch
) -> Lanes:
    of_group, row, flight_count = np.array(fleet.group_class), network.row, len(schedule.flights)
    starts = np.flatnonzero(network.kind == START)
    layer = np.empty(len(fleet.classes), np.int64)
    layer[of_group[row[starts] - network.first_group_row]] = network.layer[starts]
    slots = [len(group[0].maintenance) for group in fleet.groups]
    # The class of each slot and group. The last entry is that of nodes without a row.
    holder = np.concatenate(
        [np.full(flight_count, NONE), np.repeat(of_group, slots), of_group, [NONE]]
    )[row]
    needs = np.array([flight.fleet or "" for flight in schedule.flights])
    free = np.array([not names for names in schedule.allowed], dtype=bool)
    open_to = {name: free & ((needs == "") | (needs == name)) for name in _fleet_names(fleet)}
    named_on = defaultdict(list)
    for j, names in enumerate(schedule.allowed):
        for name in names:
            aircraft = schedule.aircraft_by_id.get(name)
            if aircraft and schedule.flights[j].fleet in (None, aircraft.fleet):
                named_on[name].append(j)

    flies, ends = np.flatnonzero(network.kind == FLIGHT), np.flatnonzero(network.kind == END)
    bits = np.empty((len(fleet.classes), (len(row) + 7) // 8), np.uint8)
    for lane, aircraft in enumerate(fleet.classes):
        watch.check()
        flights = open_to[aircraft.fleet or ""].copy()
        flights[named_on[aircraft.id]] = True
        if aircraft.available_until:
            flights &= schedule.arrival <= seconds(aircraft.available_until)
        allowed = (holder == NONE) | (holder == lane)
        allowed[flies] = flights[row[flies]]
        if aircraft.end_airport:
            allowed[ends] = network.origin[ends] == airports[aircraft.end_airport]
        bits[lane] = np.packbits(allowed & (network.layer == layer[lane]), bitorder="little")

    homes = [
        (j, of_group[fleet.group_of[name]])
        for j, names in enumerate(schedule.current_aircraft)
        for name in names
        if name in fleet.group_of
    ]
    planned, home = np.array(homes, dtype=np.int64).reshape(-1, 2).T
    owner = np.full(len(row), NONE)
    return Lanes(
        bits, owner, layer_spans(network)[layer], of_group, *by_key(planned, home, flight_count)
    )


def _fleet_names(fleet: Fleet) -> set[str]:
    return {aircraft.fleet or "" for aircraft in fleet.classes}
