"""Checks that compete for a base or for a stop, as a scheduling problem on CP-SAT."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ortools.sat.python.cp_model import FEASIBLE, OPTIMAL, CpModel, CpSolver, IntervalVar, IntVar

from drar.problem.clock import duration
from drar.problem.placing.openings import Opening, openings
from drar.problem.plan import Routing, Visit
from drar.problem.programme import Limit
from drar.problem.schedule import Schedule

_EFFORT = 2.0
"""In CP-SAT's deterministic time, so that an answer repeats."""
_EARLIEST = 400 * 86_400
"""Seconds before an opening's end. It keeps the numbers small where there is no beginning."""


@dataclass(frozen=True)
class _Option:
    opening: Opening
    is_taken: IntVar
    start: IntVar
    length: int
    interval: IntervalVar


def most_kept(
    schedule: Schedule, routes: Routing, hint: Mapping[str, Sequence[Visit]]
) -> dict[str, list[Visit]]:
    """The visits of as many aircraft as can keep their limits together. Some may be needless."""
    model, kept, options = CpModel(), {}, {}
    by_base = defaultdict(list)
    for name, route in routes.items():
        kept[name] = model.new_bool_var("")
        chances = (each for own in openings(schedule, name, route).values() for each in own)
        options[name] = [_option(schedule, model, each, hint[name]) for each in chances]
        model.add_no_overlap(option.interval for option in options[name])
        for option in options[name]:
            by_base[option.opening.check, option.opening.airport].append(option.interval)
        for limit in schedule.programme.limits(name):
            own = [option for option in options[name] if option.opening.check == limit.check]
            keep = _keep_calendar if limit.counter == "at" else _keep_count
            keep(schedule, model, limit, route, own, kept[name])
    for (check, base), intervals in by_base.items():
        if (most := schedule.programme.checks[check].capacity.get(base)) is not None:
            model.add_cumulative(intervals, [1] * len(intervals), most)
    model.maximize(sum(kept.values()))

    solver = CpSolver()
    solver.parameters.num_workers, solver.parameters.max_deterministic_time = 1, _EFFORT
    solver.parameters.catch_sigint_signal = False
    if solver.solve(model) not in (OPTIMAL, FEASIBLE):
        return {}
    return {
        name: sorted(
            Visit(start, start + option.length, option.opening.check, option.opening.airport)
            for option in options[name]
            if solver.value(option.is_taken)
            for start in [solver.value(option.start)]
        )
        for name in routes
        if solver.value(kept[name])
    }


def _option(schedule: Schedule, model: CpModel, opening: Opening, hint: Sequence[Visit]) -> _Option:
    length = duration(schedule.programme.checks[opening.check].duration_minutes)
    earliest, latest = max(opening.since, opening.until - _EARLIEST), opening.until - length
    is_taken, start = model.new_bool_var(""), model.new_int_var(earliest, latest, "")
    hinted = [v.start for v in hint if v.check == opening.check and earliest <= v.start <= latest]
    model.add_hint(is_taken, bool(hinted))
    model.add_hint(start, max(hinted, default=latest))
    interval = model.new_optional_fixed_size_interval_var(start, length, is_taken, "")
    return _Option(opening, is_taken, start, length, interval)


def _keep_calendar(
    schedule: Schedule,
    model: CpModel,
    limit: Limit,
    route: Sequence[int],
    options: list[_Option],
    is_kept: IntVar,
) -> None:
    """Each flight needs a check before it that ends late enough."""
    for place, arrival in enumerate(schedule.arrival[route].tolist()):
        if arrival <= limit.left:
            continue
        serving = []
        for option in options:
            if option.opening.place <= place and option.opening.until + limit.interval >= arrival:
                serving.append(serves := model.new_bool_var(""))
                model.add_implication(serves, option.is_taken)
                in_time = option.start + option.length + limit.interval >= arrival
                model.add(in_time).only_enforce_if(serves)
        model.add_bool_or(serving).only_enforce_if(is_kept)


def _keep_count(
    schedule: Schedule,
    model: CpModel,
    limit: Limit,
    route: Sequence[int],
    options: list[_Option],
    is_kept: IntVar,
) -> None:
    """Each run of flights that is too long needs a check within it. Place -1 is the past."""
    block = (schedule.arrival - schedule.departure)[route].tolist()
    uses = [1] * len(route) if limit.counter == "cycles" else block
    for first in range(-1, len(route)):
        left = limit.left if first < 0 else limit.interval
        for place in range(max(first, 0), len(route)):
            if (left := left - uses[place]) < 0:
                within = [o.is_taken for o in options if first < o.opening.place <= place]
                model.add_bool_or(within).only_enforce_if(is_kept)
                break
