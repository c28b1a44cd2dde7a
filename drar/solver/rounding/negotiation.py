"""Negotiation: each aircraft in turn takes its best route, given those of the others.

A flight pays its price to whoever flies it, less a penalty if another does, or plus one if none
does. Prices follow demand, and the penalty grows until every flight is flown once. This is ADMM on
whole routes, and akin to how PathFinder routes wires on a chip.
"""

from typing import NamedTuple

import numpy as np

from drar.arrays import Flags, Floats, Ints
from drar.compiling import kernel
from drar.solver import tuning
from drar.solver.network.graph import END, START, Network, is_stop
from drar.solver.network.paths import Paths
from drar.solver.network.space import Space
from drar.solver.ragged import offsets
from drar.solver.relaxation.shortlist import Shortlist


class _Claims(NamedTuple):
    price: Floats
    """By row, like `visits`."""
    visits: Ints
    start: Ints
    """By aircraft, like all that follow: its first entry, and one past its lane's last."""
    end: Ints
    nodes: Ints
    length: Ints


class Negotiation:
    def __init__(
        self, space: Space, shortlist: Shortlist, duals: Floats, random: np.random.Generator
    ) -> None:
        """Every start must be on the shortlist."""
        network, starts = space.network, space.tracer.starts
        self._network, self._shortlist, self._random = network, shortlist, random
        entries = np.flatnonzero(network.kind[shortlist.node] == START)
        entry = np.zeros(len(network.kind), np.int64)
        entry[shortlist.node[entries]] = entries
        # A lane's starts come first, and some other entry follows them.
        lanes = np.append(entries[np.diff(entries, prepend=-2) > 1], len(shortlist.node))
        end = lanes[lanes.searchsorted(entry[starts], "right")]
        nodes = np.zeros((len(starts), space.longest_route + 1), np.int64)
        nodes[:, 0] = starts
        self._claims = _Claims(
            price=duals.copy(),
            visits=np.zeros(len(duals), np.int64),
            start=entry[starts],
            end=end,
            nodes=nodes,
            length=np.ones(len(starts), np.int64),
        )
        arcs = int((shortlist.first_arc[end] - shortlist.first_arc[entry[starts]]).sum())
        self.work_in_a_sweep = arcs + tuning.WORK_IN_A_CALL
        self._share_invited = 1.0

    def sweep(self, penalty: float) -> int:
        """Returns how many visits are missing or too many."""
        order = self._random.permutation(len(self._claims.start))
        invited = self._random.random(len(order)) < self._share_invited
        self._share_invited, step = tuning.SHARE_INVITED, tuning.PRICE_STEP * penalty
        return _sweep(self._network, self._shortlist, self._claims, order, invited, penalty, step)

    def paths(self) -> Paths:
        claims = self._claims
        used = np.arange(claims.nodes.shape[1]) < claims.length[:, None]
        return Paths(offsets(claims.length), claims.nodes[used])


@kernel
def _sweep(
    network: Network,
    shortlist: Shortlist,
    claims: _Claims,
    order: Ints,
    invited: Flags,
    penalty: float,
    price_step: float,
) -> int:
    node, first_arc, head, cost, _ = shortlist
    row, price, visits = network.row, claims.price, claims.visits
    value, toll = np.empty(len(node)), np.zeros(len(row))
    for a in order:
        takes_turn = invited[a]
        for v in claims.nodes[a, 1 : claims.length[a]]:
            takes_turn |= visits[row[v]] > 1
        if not takes_turn:
            continue
        for v in claims.nodes[a, 1 : claims.length[a]]:
            visits[row[v]] -= 1
        for v in range(node[claims.start[a]], node[claims.end[a] - 1]):
            if is_stop(network, v):
                toll[v] = penalty * (2 * visits[row[v]] - 1) - price[row[v]]
        for e in range(claims.end[a] - 1, claims.start[a] - 1, -1):
            least = 0.0 if network.kind[np.uint32(node[e])] == END else np.inf
            for arc in range(np.uint64(first_arc[e]), np.uint64(first_arc[e + 1])):
                onward = cost[arc] + value[np.uint32(head[arc])]
                least = onward if onward < least else least
            value[e] = least + toll[np.uint32(node[e])]
        e, claims.length[a] = claims.start[a], 1
        while first_arc[e] < first_arc[e + 1]:
            best = first_arc[e]
            for arc in range(first_arc[e] + 1, first_arc[e + 1]):
                if cost[arc] + value[head[arc]] < cost[best] + value[head[best]]:
                    best = arc
            e = head[best]
            if is_stop(network, node[e]):
                claims.nodes[a, claims.length[a]] = node[e]
                claims.length[a] += 1
                visits[row[node[e]]] += 1
    conflicts = 0
    for r in range(network.first_group_row):
        price[r] += price_step * (1 - visits[r])
        conflicts += abs(1 - visits[r])
    return conflicts
