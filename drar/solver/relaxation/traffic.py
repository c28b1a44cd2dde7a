"""The flows between nodes, summed over lanes and pasts, and a cheap scaling of those alone.

Without memory, each airport is a matching of its own between arrivals and departures. Scaling
those finds in a few milliseconds the long waves that scaling on paths is slow to find.
"""

from typing import NamedTuple

import numpy as np

from drar.arrays import Floats, Ints, ShortFloats, ShortInts
from drar.compiling import kernel, step
from drar.solver.network.graph import END, GROUND, NONE, START, Network, is_stop
from drar.solver.relaxation.scaling import Walk, correction

_TINY = 1e-100


class Traffic(NamedTuple):
    visits: Floats
    """By node, like `first_arc`."""
    first_arc: Ints
    head: ShortInts
    share: Floats
    """By arc: of its tail's visits."""


@kernel
def traffic_of(network: Network, walk: Walk, flow: ShortFloats) -> Traffic:
    nodes = len(network.kind)
    first_arc, visits = np.zeros(nodes + 1, np.int64), np.zeros(nodes)
    head, share = np.empty(len(flow), np.int32), np.empty(len(flow))
    arc_to, arcs = np.full(nodes, NONE), 0
    for v in range(nodes):
        for place in range(walk.first_at[v], walk.first_at[v + 1]):
            e = walk.at[place]
            for arc in range(walk.first_arc[e], walk.first_arc[e + 1]):
                w = walk.node[walk.head[arc]]
                if arc_to[w] < first_arc[v]:
                    arc_to[w], head[arcs], share[arcs] = arcs, w, _TINY
                    arcs += 1
                share[arc_to[w]] += flow[arc]
        first_arc[v + 1] = arcs
        for arc in range(first_arc[v], arcs):
            visits[v] += share[arc]
        for arc in range(first_arc[v], arcs):
            share[arc] /= visits[v]
    return Traffic(visits, first_arc, head[:arcs].copy(), share[:arcs].copy())


@kernel
def match(network: Network, traffic: Traffic, passes: int, overshoot: float) -> Floats:
    """By row: the logarithm of its inflow's factor times its outflow's."""
    nodes, kind, row = len(network.kind), network.kind, network.row
    entering, leaving = np.ones(nodes), np.ones(nodes)
    inflow, outflow, wanted = np.zeros(nodes), np.ones(nodes), np.ones(nodes)
    for v in range(nodes):
        if kind[v] == START:
            leaving[v] = wanted[v] = network.demand[row[v]]
        inflow[v] = traffic.visits[v] ** 2
    _share_out(network, inflow, outflow, wanted)
    has_twins = False
    for v in range(1, nodes):
        has_twins |= row[v] == row[v - 1] != NONE
    for _ in range(passes):
        inflow[:] = 0
        for v in range(nodes):
            if kind[v] == GROUND:
                leaving[v] = inflow[v]
            elif is_stop(network, v):
                entering[v] = _scaled(entering[v], inflow[v], wanted[v], overshoot)
            for arc in range(np.uint64(traffic.first_arc[v]), np.uint64(traffic.first_arc[v + 1])):
                inflow[np.uint32(traffic.head[arc])] += leaving[v] * traffic.share[arc]
        if has_twins:
            _share_out(network, inflow, outflow, wanted)
        for v in range(nodes - 1, -1, -1):
            onward = 0.0
            for arc in range(np.uint64(traffic.first_arc[v]), np.uint64(traffic.first_arc[v + 1])):
                onward += traffic.share[arc] * entering[np.uint32(traffic.head[arc])]
            outflow[v] = onward
            if kind[v] == GROUND:
                entering[v] = onward
            elif kind[v] != END:
                leaving[v] = _scaled(leaving[v], onward, wanted[v], overshoot)
    logarithm = np.zeros(len(network.demand) + 1)
    for v in range(nodes):
        if is_stop(network, v) and traffic.visits[v]:
            logarithm[row[v]] += wanted[v] * np.log(entering[v] * leaving[v])
    return logarithm


@step
def _scaled(factor: float, flow: float, wanted: float, overshoot: float) -> float:
    seen = min(max(factor * flow / wanted, _TINY), 1 / _TINY)
    return min(max(factor * correction(seen, overshoot), _TINY), 1 / _TINY)


@step
def _share_out(network: Network, inflow: Floats, outflow: Floats, wanted: Floats) -> None:
    """Divides a flight's one visit among its nodes in several layers."""
    first = 0
    for end in range(1, len(wanted)):
        if network.row[end] != network.row[first] or network.row[end] == NONE:
            if end - first > 1:
                total = 0.0
                for v in range(first, end):
                    wanted[v] = np.sqrt(inflow[v] * outflow[v]) + _TINY
                    total += wanted[v]
                for v in range(first, end):
                    wanted[v] /= total
            first = end
