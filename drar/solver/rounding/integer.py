"""The flow of aircraft through a shortlist, as an LP and as an integer program."""

from dataclasses import dataclass, replace

import numpy as np
from ortools.linear_solver.linear_solver_pb2 import MPModelProto

from drar.runtime.arrays import Floats
from drar.runtime.ragged import by_key, ranges
from drar.solver import tuning
from drar.solver.backends import Limits, LoadedModel, Solution
from drar.solver.network.graph import CHECK, END, FLIGHT, GROUND, SLOT, START
from drar.solver.network.paths import Paths
from drar.solver.network.space import Space
from drar.solver.relaxation.shortlist import Shortlist, values
from drar.solver.watch import Watch
from drar_documents.request import SolverSettings

_WHOLE = 1e-5


@dataclass(frozen=True)
class Choice:
    paths: Paths | None
    cost: float
    """Of the paths; infinite if there are none."""
    bound: float
    """On the cost of every routing over the given arcs, as far as memory knows it."""


class FlowProgram:
    def __init__(self, space: Space, shortlist: Shortlist, duals: Floats, cancel: Floats) -> None:
        network, self._links = space.network, space.links
        self._network, self._shortlist, self._starts = network, shortlist, space.tracer.starts
        self._tail = np.repeat(np.arange(len(shortlist.node)), np.diff(shortlist.first_arc))
        self._head = shortlist.head.astype(np.int64)
        # Reduced costs differ by a constant, and lead the simplex method almost straight there.
        duals = np.where(
            np.arange(len(duals)) < network.first_group_row, np.minimum(duals, cancel), 0
        )
        self._optional = np.flatnonzero(np.isfinite(cancel))
        value = values(network, shortlist, duals[network.row])
        tolls = duals[network.row[shortlist.node]] + value
        with np.errstate(invalid="ignore"):
            reduced = shortlist.cost - tolls[self._tail] + value[self._head]
        self._is_open = np.isfinite(reduced)
        self._cost = np.where(self._is_open, np.maximum(reduced, 0), 0)
        # After the arcs come the flights that may be cancelled.
        self._cost = np.append(self._cost, (cancel - duals)[self._optional])
        self._is_open = np.append(self._is_open, np.ones(len(self._optional), bool))
        firsts = np.flatnonzero(network.kind[shortlist.node] == START)
        self._constant = float(
            duals.sum()
            + (value[firsts] * network.demand[network.row[shortlist.node[firsts]]]).sum()
        )
        is_stop = np.isin(network.kind, (FLIGHT, SLOT))[shortlist.node]
        self._is_single = np.append(
            is_stop[self._tail] | is_stop[self._head], np.ones(len(self._optional), bool)
        )
        self._model = self._formulated()

    def relaxed(self, watch: Watch, cutoff: float) -> Choice:
        """The LP's bound. Below the cutoff, it rounds arcs up until all are whole."""
        lp = LoadedModel("glop", self._model, tuning="use_dual_simplex: true")
        solution = lp.solve(watch)
        bound = self._constant + solution.bound
        is_fixed, steps = ~self._is_single, 0
        for _ in range(tuning.MOST_ROUNDINGS_UP):
            if (flow := solution.values) is None or self._constant + solution.bound >= cutoff:
                break
            part = np.where(self._is_single & (flow < 1 - _WHOLE), flow, 0)
            steps += lp.solver.iterations()
            if part.max(initial=0) < _WHOLE or steps > tuning.MOST_SIMPLEX_STEPS:
                break
            # Keeping what is whole already makes each further LP smaller.
            for arc in np.flatnonzero(~is_fixed & (flow >= 1 - _WHOLE)).tolist():
                lp.solver.variable(arc).SetLb(1)
                is_fixed[arc] = True
            largest = lp.solver.variable(int(part.argmax()))
            largest.SetLb(1)
            if (solution := lp.solve(watch)).bound == np.inf:
                largest.SetBounds(0, 0)
                solution = lp.solve(watch)
        return replace(self._choice(solution), bound=bound)

    def solved(
        self, settings: SolverSettings, watch: Watch, tolerance: float, nodes: int
    ) -> Choice:
        model = MPModelProto()
        model.CopyFrom(self._model)
        for variable in model.variable:
            variable.is_integer = True
        limits = Limits(tolerance, nodes, nodes * tuning.CP_SAT_SECONDS_FOR_A_NODE, settings.seed)
        return self._choice(LoadedModel(settings.backend, model, limits).solve(watch))

    def _formulated(self) -> MPModelProto:
        """The network's rows, then one for each entry's balance, then the linking ones."""
        network, node = self._network, self._shortlist.node
        rows, arcs = len(network.demand), np.arange(len(self._tail))
        leaves, enters = network.kind[node[self._tail]], network.kind[node[self._head]]
        counted, passes, stays = ~np.isin(leaves, (GROUND, CHECK)), leaves != START, enters != END
        row = [
            network.row[node[self._tail[counted]]],
            rows + self._tail[passes],
            rows + self._head[stays],
        ]
        arc = np.concatenate([arcs[counted], arcs[passes], arcs[stays]])
        sign = np.repeat([1.0, 1.0, -1.0], [len(each) for each in row])
        links, first_link = self._links, rows + len(node)
        first_leaving, leaving = by_key(node[self._tail].astype(np.int64), arcs, len(network.kind))
        terms = np.diff(first_leaving)[links.node]
        link = np.repeat(np.arange(len(links.capacity)), np.diff(links.first))
        row.append(first_link + np.repeat(link, terms))
        arc = np.append(arc, leaving[ranges(first_leaving[links.node], terms)])
        sign = np.append(sign, np.ones(terms.sum()))
        row.append(self._optional)
        arc = np.append(arc, len(arcs) + np.arange(len(self._optional)))
        sign = np.append(sign, np.ones(len(self._optional)))
        demand = np.concatenate([network.demand, np.zeros(len(node)), links.capacity])
        first, term = by_key(np.concatenate(row), np.arange(len(arc)), len(demand))
        variables, signs, firsts = arc[term].tolist(), sign[term].tolist(), first.tolist()

        model = MPModelProto()
        most = np.where(self._is_single, 1, len(self._starts)) * self._is_open
        for cost, upper in zip(self._cost.tolist(), most.tolist(), strict=True):
            model.variable.add(lower_bound=0, upper_bound=upper, objective_coefficient=cost)
        least = demand.copy()
        least[first_link:] = 0
        for r in np.flatnonzero(np.diff(first) + least).tolist():
            own = slice(firsts[r], firsts[r + 1])
            model.constraint.add(
                var_index=variables[own],
                coefficient=signs[own],
                lower_bound=least[r],
                upper_bound=demand[r],
            )
        return model

    def _choice(self, solution: Solution) -> Choice:
        flow, bound = solution.values, self._constant + solution.bound
        if flow is None or np.abs(flow - np.rint(flow)).max(initial=0) >= _WHOLE:
            return Choice(None, np.inf, bound)
        return Choice(self._paths(flow), self._constant + float((self._cost * flow).sum()), bound)

    def _paths(self, flow: Floats) -> Paths:
        """Aircraft on the ground leave in the order of their numbers."""
        kind, node = self._network.kind, self._shortlist.node
        taken = np.repeat(
            np.arange(len(self._tail)), np.rint(flow[: len(self._tail)]).astype(np.int64)
        )
        first, heads = by_key(self._tail[taken], self._head[taken], len(node))
        next_arc, head = first.tolist(), heads.tolist()
        ends = (kind[node] == END).tolist()
        entry_of = {int(node[e]): int(e) for e in np.flatnonzero(kind[node] == START)}
        entries = []
        for start in self._starts.tolist():
            e = entry_of[start]
            while not ends[e]:
                entries.append(e)
                next_arc[e] += 1
                e = head[next_arc[e] - 1]
        nodes = node[entries].astype(np.int64)
        nodes = nodes[kind[nodes] != GROUND]
        return Paths(np.append(np.flatnonzero(kind[nodes] == START), len(nodes)), nodes)
