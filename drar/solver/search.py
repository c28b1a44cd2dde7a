"""The search from first routing to proof."""

from drar.cores import usable_cores
from drar.errors import Fault, FifoBreaksRulesError, NoRoutingFoundError
from drar.problem.baselines import GivenRoutings
from drar.problem.changes import nearest_to_current
from drar.request import SolverSettings
from drar.result import StoppedBy
from drar.risk.objective import Objective
from drar.solver import tuning
from drar.solver.costs.model import Fees
from drar.solver.network.fleet import Fleet
from drar.solver.outcome import Outcome
from drar.solver.proof.components import Components, Resources
from drar.solver.proof.risk_tree import RiskTree
from drar.solver.proof.standings import Standings
from drar.solver.start.first_routing import valid_starts
from drar.solver.threads import Threads
from drar.solver.watch import SearchEndedError, Watch


def search(
    given: GivenRoutings,
    objective: Objective,
    settings: SolverSettings,
    watch: Watch,
    threads: int | None,
) -> Outcome:
    """The outcome's `stopped_by` is never `gap`: the result decides that from the bound."""
    schedule = given.schedule
    if objective.model.method == "fifo":
        if given.fifo_violations:
            raise FifoBreaksRulesError(given.fifo_violations)
        return Outcome(given.fifo or {}, None, "no_progress")

    stopped_by: StoppedBy = "no_progress"
    standings = Standings(schedule, objective, settings.gap, watch)
    with Threads(threads or usable_cores(), watch) as pool:
        resources = Resources(settings, watch, pool)
        try:
            # The current plan comes last, and so wins a tie.
            for routing in valid_starts(given, resources):
                standings.prefer(standings.offer(routing))
            watch.check()
            if standings.candidates:
                _improve(Components(standings, resources))
                watch.check()
        except SearchEndedError as ended:
            stopped_by = ended.stopped_by
    if not standings.candidates:
        raise _nothing_found(stopped_by)
    routing = {aircraft.id: [] for aircraft in schedule.aircraft} | standings.best.routing
    if schedule.current is not None:
        routing = nearest_to_current(schedule, routing, Fleet(schedule).group_of)
    return Outcome(routing, standings.bound, stopped_by)


def _improve(components: Components) -> None:
    start, costs = components.standings.best, components.cost_model.costs()
    components.partitioner.improve(costs, start, start.delay_cost)
    RiskTree(components).run()
    if components.space.schedule.current is not None:
        _undo_idle_swaps(components)


def _undo_idle_swaps(components: Components) -> None:
    """Local search with tiny penalties for changes takes back the swaps that gain nothing."""
    best, space, model = components.standings.best, components.space, components.objective.model
    costs = components.cost_model.costs(best.score.price)
    if space.longest_route * costs.delays.shape[1] > tuning.MOST_TIE_BREAK_STATE:
        costs = components.cost_model.costs()
    fees = Fees.for_changes(
        space.schedule, model.change_penalty + tuning.TIE_BREAK, model.tail_change_penalty
    )
    undone = components.partitioner.improve(costs._replace(fees=fees), best, tuning.TIE_BREAK / 2)
    components.standings.prefer(undone)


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
