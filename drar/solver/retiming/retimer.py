"""Runs the local search on times over a whole routing."""

import numpy as np

from drar.solver import tuning
from drar.solver.costs.model import Costs
from drar.solver.network.graph import FLIGHT, NONE
from drar.solver.network.paths import Paths
from drar.solver.network.space import Space
from drar.solver.retiming.nudging import Timed, fly_all, nudge
from drar.solver.watch import Watch


def retimed(
    space: Space, costs: Costs, paths: Paths, negligible: float, watch: Watch
) -> tuple[Paths, float]:
    """One pass, or as much of it as there is time for. Also returns what it saved."""
    network, ties = space.network, space.ties
    nodes = np.append(paths.nodes, paths.nodes[0])
    places = np.flatnonzero(network.kind[nodes] == FLIGHT)
    place = np.empty(len(ties.unit), np.int64)
    place[network.row[nodes[places]]] = places
    scenarios = costs.delays.shape[1]
    followers = min(tuning.MOST_NUDGED_STATE // (len(nodes) * scenarios), tuning.MOST_FOLLOWERS)
    if costs.price > followers:
        costs, followers = costs._replace(price=np.inf, rebate=0.0), 0
    timed = Timed(
        network=network,
        lanes=space.lanes,
        counters=space.counters,
        ties=ties,
        nodes=nodes,
        start=np.repeat(paths.first[:-1], np.diff(paths.first)),
        cost=np.zeros(len(nodes)),
        is_moved=np.zeros(len(nodes), bool),
        states=np.zeros((len(nodes) + 2, 1 + 2 * followers, scenarios)),
        place=place,
        wanted=np.full(len(ties.shifts), NONE),
    )
    fly_all(timed, costs)
    saved, work = 0.0, 300 * timed.states.size * len(ties.unit) // len(ties.shifts)
    # A routing that breaks a ceiling has no cost to lower.
    steps = (
        np.array_split(places, 1 + work // tuning.WORK_IN_A_STEP)
        if timed.cost.max() < np.inf
        else []
    )
    for some in steps:
        if watch.reason_to_stop():
            break
        saved += nudge(timed, costs, some, tuning.LONGEST_RUN, tuning.MOST_PUSHED, negligible)
    return Paths(paths.first, nodes[:-1]), saved
