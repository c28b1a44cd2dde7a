"""Puts the layers together into one network."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from drar.arrays import Ints
from drar.problem.schedule import Schedule
from drar.solver.network.fleet import Fleet
from drar.solver.network.graph import DAWN, FLIGHT, GROUND, NONE, Network
from drar.solver.network.layer import Layer, Nodes, Starter
from drar.solver.network.queues import Airports, Breaks
from drar.solver.ragged import by_key, offsets


def build_network(
    schedule: Schedule, fleet: Fleet, airports: Airports, charges_changes: bool = False
) -> Network:
    """With `charges_changes`, the current plan's connections can be told from all others."""
    flight_count = len(schedule.flights)
    slot_rows = flight_count + offsets(np.array([len(g[0].maintenance) for g in fleet.groups]))
    first_group_row = int(slot_rows[-1])
    starters = [
        Starter(group[0], first_group_row + number, int(slot_rows[number]))
        for number, group in enumerate(fleet.groups)
    ]
    parts, layers = zip(*_layers(schedule, starters, airports, charges_changes), strict=True)
    nodes = Nodes.joined([layer.nodes for layer in layers])
    sizes = np.array([len(layer.guard) for layer in layers])
    # The nodes of one flight in several layers end up side by side.
    order = np.lexsort((nodes.row, nodes.kind != GROUND, nodes.begin, np.repeat(parts, sizes)))
    renumbered = np.argsort(order)

    def gathered(name: str, shifts: Ints) -> Ints:
        pieces = zip(layers, shifts, strict=False)
        return np.concatenate([getattr(layer, name) + shift for layer, shift in pieces])

    first_node = offsets(sizes)
    first_place = offsets(np.array([len(layer.queue) for layer in layers]))
    tails, heads, queue, ground, last_stop = (
        renumbered[gathered(name, first_node)]
        for name in ("tails", "heads", "queue", "ground", "last_stop")
    )
    last_stop[np.concatenate([layer.last_stop for layer in layers]) == NONE] = NONE
    guard = np.concatenate([layer.guard for layer in layers])
    flies = nodes.kind == FLIGHT
    guard[flies] = np.maximum(guard[flies], _guards(schedule, charges_changes)[nodes.row[flies]])
    required_before, required_after = np.full((2, flight_count), NONE)
    for inbound, outbound in schedule.required:
        required_after[inbound], required_before[outbound] = outbound, inbound
    first_listed, listed = by_key(tails, heads, len(order))
    first_forbidden, forbidden = by_key(*_sides(schedule.forbidden), flight_count)
    return Network(
        **{name: column[order] for name, column in vars(nodes).items()},
        layer=np.repeat(np.arange(len(layers)), sizes)[order],
        guard=guard[order],
        last_stop=last_stop[order],
        first_listed=first_listed,
        queue_start=gathered("queue_start", first_place)[order],
        queue_end=gathered("queue_end", first_place)[order],
        listed=listed,
        queue=queue,
        ground=ground,
        demand=np.append(np.ones(first_group_row), [len(group) for group in fleet.groups]),
        first_group_row=first_group_row,
        required_before=required_before,
        required_after=required_after,
        first_forbidden=first_forbidden,
        forbidden=forbidden,
    )


def _layers(
    schedule: Schedule, starters: list[Starter], airports: Airports, charges_changes: bool
) -> Iterator[tuple[int, Layer]]:
    """Each with the number of its part. Fleets that turn alike share a layer."""
    by_fleet = defaultdict(list)
    for starter in starters:
        by_fleet[starter.aircraft.fleet].append(starter)
    for number, part in enumerate(schedule.parts):
        breaks, alike = Breaks(part.schedule, airports), defaultdict(list)
        for fleet in dict.fromkeys(aircraft.fleet for aircraft in part.schedule.aircraft):
            alike[part.schedule.ready(fleet).tobytes()].append(fleet)
        for fleets in alike.values():
            needed = {None, *fleets}
            flights = [j for j in part.flights if schedule.flights[j].fleet in needed]
            own = [starter for fleet in fleets for starter in by_fleet[fleet]]
            flown = np.array(flights, dtype=np.int64)
            yield number, Layer(schedule, flown, own, airports, breaks, charges_changes)


def _guards(schedule: Schedule, charges_changes: bool) -> Ints:
    """By flight: the last departure that a rule or a fee links to it."""
    links = [*schedule.required, *schedule.forbidden]
    inbound, outbound = _sides(
        [*links, *schedule.current_connections] if charges_changes else links
    )
    guards = np.full(len(schedule.flights), DAWN)
    np.maximum.at(guards, inbound, schedule.departure[outbound])
    return guards


def _sides(links: list[tuple[int, int]]) -> tuple[Ints, Ints]:
    inbound, outbound = np.array(links, dtype=np.int64).reshape(-1, 2).T
    return inbound, outbound
