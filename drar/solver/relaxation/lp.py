"""The LP's duals, and the two steps that it is solved by: pricing and balancing."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np

from drar.arrays import Floats, ShortFloats
from drar.solver import tuning
from drar.solver.costs.model import Costs
from drar.solver.network.graph import NONE, Network
from drar.solver.network.lanes import Lanes, merged
from drar.solver.relaxation.memory import Memory
from drar.solver.relaxation.scaling import Walk, flows, scale, tilt, walk_on
from drar.solver.relaxation.shortlist import Pricing, Shortlist, joined, list_lane
from drar.solver.relaxation.traffic import Traffic, match, traffic_of
from drar.solver.threads import Threads
from drar.solver.watch import Watch

ANY_WIDTH = 1e18


@dataclass(frozen=True)
class Priced:
    bound: float
    """On every routing's cost."""
    cheapest: Floats
    """By row of a start: the least reduced cost of its routes."""
    shortlist: Shortlist
    is_whole: bool
    """Whether it has every routing that costs at most the width more than the bound."""


@dataclass(frozen=True)
class Spread:
    """A fractional routing."""

    temperature: float
    shortlist: Shortlist
    flow: ShortFloats
    traffic: Traffic
    cost: float
    """Corrected at the duals for the visits that are missing or too many."""
    forgotten: float
    """The carry that memory leaves out, which is of the order of its cost."""
    imbalance: float
    """The visits that are missing or too many, for a row."""


class LinearProgram:
    def __init__(
        self, network: Network, lanes: Lanes, memory: Memory, threads: Threads, watch: Watch
    ) -> None:
        self.network, self.lanes, self.memory = network, lanes, memory
        self._threads, self._watch = threads, watch
        self.duals = np.zeros(len(network.demand) + 1)
        """By row. Those of the starts stay 0, and so does the last, for nodes without a row."""
        self.rows = network.first_group_row
        """How many are flights and slots."""
        queues = (network.origin * (network.layer.max() + 1) + network.layer)[network.queue]
        longest_queue = np.bincount(queues).max(initial=0)
        least, most = tuning.AIRPORT_PASSES
        self._airport_passes = min(least + int(longest_queue) // 3, most)
        self._costs: Costs
        self._work = 0

    @property
    def work(self) -> int:
        return self._work + self.memory.work

    def use_costs(self, costs: Costs) -> None:
        self._costs = costs
        self.memory.use_costs(costs)

    @contextmanager
    def with_merged_lanes(self) -> Iterator[None]:
        """A weaker relaxation, whose work does not grow with the lanes."""
        lanes, self.lanes = self.lanes, merged(self.network, self.lanes)
        try:
            yield
        finally:
            self.lanes = lanes

    def bound(self) -> float:
        return self.price(0.0, 0).bound

    def price(
        self, width: float, most_arcs: int, *, level: Floats | None = None, caution: float = 0.0
    ) -> Priced:
        """`level` widens the shortlist: see `list_lane`. With `caution` the bound is none."""
        memory, lanes = self.memory, self.lanes
        cost = memory.cost + caution * memory.forgotten if caution else memory.cost
        pricing = Pricing(self.network, lanes, memory.states, cost, self._costs.fees, self.duals)
        cheapest = np.zeros(len(self.duals))
        levels = np.full(len(self.duals), -np.inf) if level is None else level
        sizes = np.diff(memory.states.first_arc[memory.states.first_state[lanes.span]]).ravel()
        work = 2 * int(sizes.sum()) + tuning.WORK_IN_A_CALL * len(sizes)
        self._work += work
        # Lanes differ, so each may have some more than its share.
        shares = (most_arcs * np.minimum(3 * sizes / sizes.sum(), 1)).astype(int).tolist()

        def run(lane: int) -> tuple[Shortlist, bool]:
            return list_lane(pricing, levels, cheapest, float(width), shares[lane], lane)

        shortlists, whole = zip(*self._threads.each(run, range(len(sizes)), work), strict=True)
        bound = float(self.duals.sum() + (cheapest[:-1] * self.network.demand).sum())
        return Priced(bound, cheapest, joined(list(shortlists)), all(whole))

    def visits_all(self, shortlist: Shortlist) -> bool:
        nodes, rows = np.zeros(len(self.network.kind), bool), np.zeros(len(self.duals), bool)
        nodes[shortlist.node] = True
        rows[self.network.row[nodes]] = True
        return bool(rows[:-1].all())

    def balance(self, shortlist: Shortlist, temperature: float) -> Spread:
        """Moves the duals towards those of the shortlist's LP, with entropy at this temperature."""
        network, passes = self.network, self._airport_passes
        walk = self._scale_on_paths(shortlist, temperature)
        traffic = traffic_of(network, walk, flows(network, walk))
        self.duals += temperature * match(
            network, traffic, passes, 1 - tuning.AIRPORT_DAMPING / (passes + 25)
        )
        self._work += 15 * passes * len(network.kind) + 10 * tuning.WORK_IN_A_CALL
        walk = self._scale_on_paths(shortlist, temperature)

        flow = flows(network, walk)
        traffic = traffic_of(network, walk, flow)
        visits = np.bincount(network.row - NONE, traffic.visits, len(self.duals))[1 : self.rows + 1]
        return Spread(
            temperature=temperature,
            shortlist=shortlist,
            flow=flow,
            traffic=traffic,
            cost=float(
                (flow * shortlist.cost).sum() + (self.duals[: self.rows] * (1 - visits)).sum()
            ),
            forgotten=float((flow * self.memory.forgotten[shortlist.source]).sum()),
            imbalance=float(np.abs(visits - 1).mean()),
        )

    def remember(self, spread: Spread, least: float) -> bool:
        """Where the flow forgets more than `least`. It must be the latest spread."""
        source, forgotten = spread.shortlist.source, self.memory.forgotten
        counts = np.flatnonzero(forgotten[source] * spread.flow > least / 1000)
        flow = np.bincount(source[counts], spread.flow[counts])
        arcs = np.flatnonzero(flow * forgotten[: len(flow)] > least)
        return self.memory.remember(arcs, tuning.FORESIGHT * least / flow[arcs])

    def _scale_on_paths(self, shortlist: Shortlist, temperature: float) -> Walk:
        self._watch.check()
        network, size = self.network, len(shortlist.head) + len(self.network.kind)
        # Relinking memory takes about as long as pricing thirty lanes.
        other_work = len(self.memory.cost) * (1 + len(self.lanes.span) / 30)
        other_work += self._airport_passes * len(network.kind)
        passes = int(np.clip(tuning.PATH_PASSES_SHARE * other_work / size, *tuning.PATH_PASSES))
        walk = walk_on(network, shortlist, self.duals, temperature)
        factor = scale(network, walk, passes, 1 - 0.85 / np.sqrt(passes))
        tilt(network, walk, factor)
        self.duals[: self.rows] += temperature * np.log(factor[: self.rows])
        self._work += (30 + 10 * passes) * size
        return walk
