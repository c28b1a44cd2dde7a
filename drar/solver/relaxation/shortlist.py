"""For given duals: each lane's cheapest routes, which prove a bound, and those nearly as cheap."""

from typing import NamedTuple

import numpy as np

from drar.arrays import Floats, Ints, ShortInts
from drar.compiling import kernel, step
from drar.solver.costs.model import Fees
from drar.solver.costs.route import lane_fee
from drar.solver.network.graph import END, START, Network
from drar.solver.network.lanes import Lanes, is_open
from drar.solver.relaxation.states import States

_ROUNDING = 1e-9
_LEAST_SHARE = 1e-3


class Shortlist(NamedTuple):
    """A graph whose entries are states in a lane. Each lane's lie together, in order of node."""

    node: ShortInts
    first_arc: Ints
    head: ShortInts
    cost: Floats
    """By arc, with the lane's fee for its tail, and without duals."""
    source: ShortInts
    """By arc: its number among those of the states."""


class Pricing(NamedTuple):
    """All that a lane's routes are priced by."""

    network: Network
    lanes: Lanes
    states: States
    cost: Floats
    """By arc of the states."""
    fees: Fees
    duals: Floats


@kernel
def list_lane(
    pricing: Pricing, level: Floats, cheapest: Floats, width: float, most_arcs: int, lane: int
) -> tuple[Shortlist, bool]:
    """The routes within `width` of their start's cheapest, or of its `level` if that is higher.

    Writes each start's least reduced cost to `cheapest`, by row. The width shrinks until the arcs
    fit, at worst to one route for each start, or none. Also returns whether it stayed whole.
    """
    network, lanes, states, cost, _, duals = pricing
    value, so_far = np.empty(len(states.node)), np.empty(len(states.node))
    fee, barred_from = np.empty(len(network.kind)), np.empty(len(network.kind), np.int64)
    _price_backwards(pricing, lane, value, fee, barred_from)
    node, first_arc = np.empty(len(value), np.int32), np.zeros(len(value) + 1, np.int64)
    most_arcs = min(most_arcs, len(states.head))
    head, source = np.empty(most_arcs, np.int32), np.empty(most_arcs, np.int32)
    listed_cost, entry = np.empty(most_arcs), np.empty(len(value), np.int32)
    first, end = lanes.span[lane]
    share = 1.0 if most_arcs else 0.0
    while True:
        entries = arcs = 0
        so_far[states.first_state[first] : states.first_state[end]] = np.inf
        for v in range(first, end):
            if not is_open(lanes, lane, v):
                continue
            if network.kind[v] == START:
                root = states.first_state[v]
                cheapest[network.row[v]] = value[root]
                if value[root] < np.inf:
                    so_far[root] = -value[root] - share * max(
                        level[network.row[v]] - value[root], 0
                    )
            for s in range(states.first_state[v], states.first_state[v + 1]):
                if so_far[s] == np.inf:
                    continue
                paid = so_far[s] + fee[v] - duals[network.row[v]]
                for arc in range(states.first_arc[s], states.first_arc[s + 1]):
                    h = states.head[arc]
                    if (
                        h < barred_from[v]
                        and paid + cost[arc] + value[h] <= share * width + _ROUNDING
                    ):
                        so_far[h] = min(so_far[h], paid + cost[arc])
                        if arcs < most_arcs:
                            head[arcs], source[arcs], listed_cost[arcs] = h, arc, cost[arc] + fee[v]
                        arcs += 1
                        if share == 0:
                            break
                node[entries], entry[s], first_arc[entries + 1] = v, entries, arcs
                entries += 1
        if arcs <= most_arcs or share == 0:
            break
        # The arcs grow about as the square of the width.
        share *= min(0.9 * np.sqrt(most_arcs / arcs), 0.8)
        if share < _LEAST_SHARE:
            share = 0.0
    if arcs > most_arcs:
        entries = arcs = 0
    for arc in range(arcs):
        head[arc] = entry[head[arc]]
    shortlist = Shortlist(
        node[:entries].copy(),
        first_arc[: entries + 1].copy(),
        head[:arcs].copy(),
        listed_cost[:arcs].copy(),
        source[:arcs].copy(),
    )
    return shortlist, share == 1


@step
def _price_backwards(
    pricing: Pricing, lane: int, value: Floats, fee: Floats, barred_from: Ints
) -> None:
    """Writes each state's least reduced cost to the end of a route, and by node the lane's fee
    and the first state that lies beyond the next duty."""
    network, lanes, states, cost, fees, duals = pricing
    first, end = lanes.span[lane, 0], lanes.span[lane, 1]
    barred = states.first_state[end]
    for v in range(end - 1, first - 1, -1):
        if not is_open(lanes, lane, v):
            for s in range(states.first_state[v], states.first_state[v + 1]):
                value[s] = np.inf
            continue
        barred_from[v], fee[v] = barred, lane_fee(network, lanes, fees, lane, v)
        toll = fee[v] - duals[network.row[v]]
        for s in range(states.first_state[v], states.first_state[v + 1]):
            least = 0.0 if network.kind[v] == END else np.inf
            # Unsigned indices spare the check for negative ones.
            for arc in range(np.uint64(states.first_arc[s]), np.uint64(states.first_arc[s + 1])):
                h = np.uint32(states.head[arc])
                onward = cost[arc] + value[h] if h < barred else np.inf
                least = onward if onward < least else least
            value[s] = least + toll
        if lanes.owner[v] == lane:
            barred = states.first_state[v + 1]


def joined(pieces: list[Shortlist]) -> Shortlist:
    if len(pieces) == 1:
        return pieces[0]
    entries = arcs = 0
    for piece in pieces:
        piece.first_arc[:] += arcs
        piece.head[:] += entries
        entries, arcs = entries + len(piece.node), arcs + len(piece.head)
    return Shortlist(
        node=np.concatenate([piece.node for piece in pieces]),
        first_arc=np.concatenate([*(piece.first_arc[:-1] for piece in pieces), [arcs]]),
        head=np.concatenate([piece.head for piece in pieces]),
        cost=np.concatenate([piece.cost for piece in pieces]),
        source=np.concatenate([piece.source for piece in pieces]),
    )


def least_costs(network: Network, shortlist: Shortlist, duals: Floats) -> Floats:
    """By row of a start: the least reduced cost of its routes on the shortlist, if it has any."""
    value, least = values(network, shortlist, duals), np.full(len(duals), -np.inf)
    starts = np.flatnonzero((network.kind == START)[shortlist.node] & (value < np.inf))
    least[network.row[shortlist.node[starts]]] = value[starts]
    return least


@kernel
def values(network: Network, shortlist: Shortlist, duals: Floats) -> Floats:
    """By entry: the least reduced cost from there to the end of a route."""
    value = np.empty(len(shortlist.node))
    for e in range(len(value) - 1, -1, -1):
        v = shortlist.node[e]
        onward = 0.0 if network.kind[v] == END else np.inf
        for arc in range(shortlist.first_arc[e], shortlist.first_arc[e + 1]):
            onward = min(onward, shortlist.cost[arc] + value[shortlist.head[arc]])
        value[e] = onward - duals[network.row[v]]
    return value
