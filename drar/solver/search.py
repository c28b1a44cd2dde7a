"""The search from first routing to proof."""

from drar.cores import usable_cores
from drar.errors import Fault, FifoBreaksRulesError, NoRoutingFoundError
from drar.problem.changes import nearest_to_current
from drar.problem.fifo import fifo_routing
from drar.problem.rules import violations
from drar.problem.schedule import Schedule
from drar.request import SolverSettings
from drar.result import StoppedBy
from drar.risk.objective import Objective
from drar.solver.components import Components, Resources
from drar.solver.first_routing import valid_starts
from drar.solver.outcome import Outcome
from drar.solver.risk_tree import RiskTree
from drar.solver.threads import Threads
from drar.solver.watch import SearchEndedError, Watch

_FIRST_PASSES_SAVE = 0.01
"""The first local search ends at a pass that saves less than this share."""
_TIE_BREAK = 1e-6
_MOST_TIE_BREAK_STATE = 2000
"""Beyond this the adversary would take longer than the search did, so it is left out."""


def search(
    schedule: Schedule,
    objective: Objective,
    settings: SolverSettings,
    watch: Watch,
    threads: int | None,
) -> Outcome:
    """The outcome's `stopped_by` is never `gap`: the result decides that from the bound."""
    if objective.model.method == "fifo":
        fifo = fifo_routing(schedule)
        if broken := violations(schedule, fifo):
            raise FifoBreaksRulesError(broken)
        return Outcome(fifo, None, "no_progress")

    stopped_by: StoppedBy = "no_progress"
    with Threads(threads or usable_cores()) as pool:
        resources = Resources(settings, watch, pool)
        components = Components(schedule, objective, resources)
        standings = components.standings
        try:
            # The current plan comes last, and so wins a tie.
            for routing in valid_starts(schedule, objective.scenarios, resources):
                standings.prefer(standings.offer(routing))
            watch.check()
            if standings.candidates:
                _improve_start(components)
                RiskTree(components).run()
                if schedule.current is not None:
                    _undo_idle_swaps(components)
                watch.check()
        except SearchEndedError as ended:
            stopped_by = ended.stopped_by
    if not standings.candidates:
        raise _nothing_found(stopped_by)
    routing = nearest_to_current(schedule, standings.best.routing, components.fleet.group_of)
    return Outcome(routing, standings.bound, stopped_by)


def _improve_start(components: Components) -> None:
    start, costs = components.standings.best, components.cost_model.costs()
    components.partitioner.improve(costs, start.routing, _FIRST_PASSES_SAVE * start.delay_cost)


def _undo_idle_swaps(components: Components) -> None:
    """Local search with a tiny change penalty takes back the swaps that gain nothing."""
    best = components.standings.best
    costs = components.cost_model.costs(best.score.price)
    if costs.depth * costs.delays.shape[1] > _MOST_TIE_BREAK_STATE:
        costs = components.cost_model.costs()
    costs = costs._replace(
        connection_fee=costs.connection_fee + _TIE_BREAK, reward=costs.reward + _TIE_BREAK
    )
    components.standings.prefer(components.partitioner.improve(costs, best.routing, _TIE_BREAK / 2))


def _nothing_found(stopped_by: StoppedBy) -> NoRoutingFoundError:
    when, advice = {
        "request": (" before the stop request", "Let the search run longer"),
        "time_limit": (" within the time limit", "Allow more time"),
    }.get(stopped_by, ("", "Solve fewer days at a time"))
    message = (
        f"No routing that keeps every rule was found{when}, but one may exist. {advice}, or give "
        "current_routes that keep the rules"
    )
    return NoRoutingFoundError([Fault(pointer="", code="no_routing_found", message=message)])
