"""A lane is what one class of aircraft may use of the network: a bit for each node."""

from typing import NamedTuple

import numpy as np

from drar.arrays import Bits, Flags, Ints
from drar.compiling import step
from drar.solver.network.graph import NONE, Network


class Lanes(NamedTuple):
    bits: Bits
    """By lane and node."""
    owner: Ints
    """By node: the lane whose one aircraft can't pass it by, or NONE."""
    span: Ints
    """By lane: its first node, and one past its last."""
    of_group: Ints
    first_home: Ints
    """By flight: the lanes that the current plan gives it to."""
    home: Ints

    def nodes(self, lane: int) -> Flags:
        return np.unpackbits(self.bits[lane], count=len(self.owner), bitorder="little").view(bool)


@step
def is_open(lanes: Lanes, lane: int, node: int) -> bool:
    return bool(lanes.bits[lane, node >> 3] >> (node & 7) & 1)


def merged(network: Network, lanes: Lanes) -> Lanes:
    """One lane for each layer, in which any aircraft may do what some aircraft may."""
    layer = network.layer[lanes.span[:, 0]]
    bits = [np.bitwise_or.reduce(lanes.bits[layer == each]) for each in range(layer.max() + 1)]
    return Lanes(
        bits=np.array(bits),
        owner=np.full(len(lanes.owner), NONE),
        span=layer_spans(network),
        of_group=layer[lanes.of_group],
        first_home=lanes.first_home,
        home=layer[lanes.home],
    )


def layer_spans(network: Network) -> Ints:
    """By layer."""
    _, first = np.unique(network.layer, return_index=True)
    _, from_the_end = np.unique(network.layer[::-1], return_index=True)
    return np.column_stack([first, len(network.layer) - from_the_end])
