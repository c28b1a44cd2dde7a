"""How late the latest flight of each scenario must be, in any routing of a region."""

from itertools import islice

import numpy as np

from drar.arrays import Floats
from drar.compiling import kernel, step
from drar.risk.propagation import propagate
from drar.solver import tuning
from drar.solver.costs.region import Link, Region
from drar.solver.network.graph import END, FLIGHT, START, Network
from drar.solver.proof.components import Components
from drar.solver.proof.standings import Candidate
from drar.solver.relaxation.lp import ANY_WIDTH
from drar.solver.relaxation.shortlist import Shortlist

_SCENARIOS_AT_ONCE = 16


class Floors:
    def __init__(self, components: Components) -> None:
        self._lp, self._cost_model = components.lp, components.cost_model
        self._objective, self._space = components.objective, components.space

    def raised(self, floors: Floats, region: Region) -> Floats:
        """Infinite if some flight lies on no route of the region."""
        lp = self._lp
        lp.use_costs(self._cost_model.costs(region=region))
        with lp.using(self._space.lanes_for(is_merged=True)):
            priced = lp.price(ANY_WIDTH, tuning.MOST_ARCS_FOR_FLOORS)
        if not priced.is_whole:
            return floors
        lp.memory.work += 4 * len(priced.shortlist.head) * len(floors)
        least = least_largest_delays(lp.network, priced.shortlist, self._objective.centre)
        return np.where(least > floors, least, floors)

    def suspects(
        self, leader: Candidate, floors: Floats, levels: Floats, region: Region
    ) -> list[Link]:
        """The open connections that most often carry the leader's largest delay above its floor."""
        if self._space.schedule.live:  # A connection's flights may both be cancelled.
            return []
        chain, scenarios = leader.chain, np.flatnonzero(levels > floors)
        delays = propagate(chain, self._objective.centre[:, scenarios])
        inbound, blame = np.empty(len(chain.flights), np.int64), np.zeros(len(chain.flights))
        inbound[chain.flights] = chain.inbound()
        flight, column = delays.total.argmax(axis=0), np.arange(len(scenarios))
        while (inherits := delays.propagated[flight, column] > 0).any():
            flight, column = flight[inherits], column[inherits]
            np.add.at(blame, flight, (levels - floors)[scenarios[column]])
            flight = inbound[flight]
        decided = {link for link, _ in region.links}
        blamed = np.argsort(-blame, kind="stable")[: np.count_nonzero(blame)].tolist()
        links = ((int(inbound[j]), j) for j in blamed)
        usable = (link for link in links if link not in decided and self._lp.memory.sees(link))
        return list(islice(usable, tuning.CONNECTIONS_TRIED))


@kernel
def least_largest_delays(network: Network, shortlist: Shortlist, delays: Floats) -> Floats:
    """A flight inherits at least its kindest past's delay, and its kindest future adds more."""
    node, first_arc, head = shortlist.node, shortlist.first_arc, shortlist.head
    largest = np.full(delays.shape[1], -np.inf)
    late, growth = np.empty((2, len(node), _SCENARIOS_AT_ONCE))
    least = np.empty((len(delays), _SCENARIOS_AT_ONCE))
    for first in range(0, len(largest), _SCENARIOS_AT_ONCE):
        count = min(_SCENARIOS_AT_ONCE, len(largest) - first)
        late[:], least[:] = np.inf, np.inf
        for e in range(len(node)):
            if network.kind[node[e]] == START:
                late[e] = -np.inf
            if network.kind[node[e]] == FLIGHT:
                for n in range(count):
                    late[e, n] = max(late[e, n], 0.0) + delays[network.row[node[e]], first + n]
            for arc in range(first_arc[e], first_arc[e + 1]):
                wait = _wait(network, node[e], node[head[arc]])
                for n in range(count):
                    late[head[arc], n] = min(late[head[arc], n], late[e, n] - wait)
        for e in range(len(node) - 1, -1, -1):
            growth[e] = -np.inf if network.kind[node[e]] == END else np.inf
            for arc in range(first_arc[e], first_arc[e + 1]):
                wait = _wait(network, node[e], node[head[arc]])
                for n in range(count):
                    growth[e, n] = min(growth[e, n], growth[head[arc], n] - wait)
            if network.kind[node[e]] == FLIGHT:
                flight = network.row[node[e]]
                for n in range(count):
                    onward = max(growth[e, n], 0.0)
                    least[flight, n] = min(least[flight, n], late[e, n] + onward)
                    growth[e, n] = onward + delays[flight, first + n]
        for flight in range(len(delays)):
            for n in range(count if network.cancel[flight] == np.inf else 0):
                # Sums in another order must not lift a floor above the true delay.
                largest[first + n] = max(largest[first + n], least[flight, n] - 1e-9)
    return largest


@step
def _wait(network: Network, node: int, following: int) -> float:
    """Minutes that absorb delay. Time in a slot counts too, which errs on the safe side."""
    since = network.ready[node] if network.kind[node] == FLIGHT else network.begin[node]
    return float((network.begin[following] - since) / 60)
