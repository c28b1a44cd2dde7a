"""A plan's swaps against the current one, grouped into exchanges that can be made on their own."""

from dataclasses import dataclass, replace
from functools import partial

from drar.problem.baselines import GivenPlans
from drar.problem.chain import Chain
from drar.problem.plan import Plan
from drar.risk.objective import Objective
from drar.risk.partial_plans import PartialPlans, Trial
from drar.risk.relinking import Cycle, Relinking, points_of
from drar.risk.savings import LEAST_WORTH_MINUTES, Worth
from drar.risk.swaps import swaps_at
from drar_documents.result import Exchange, Swap

# Work is counted in flights and not by the clock, so a plan always gives the same exchanges.
_MOST_WEIGHED = 100_000
_MOST_JUDGED = 15_000
_MOST_JUDGED_IN_MERGING = 7000
_MOST_MERGES = 4
_PARTNERS_TRIED = 3


@dataclass(frozen=True)
class _Group:
    points: Cycle
    trial: Trial
    worth: Worth


def exchanges_of(
    given: GivenPlans, plan: Plan, objective: Objective, still_broken: int = 0
) -> list[Exchange]:
    """Empty if live, or unless the current plan flies the same flights. `plan` flies none twice."""
    schedule, current = given.schedule, given.current
    if current is None or schedule.live or _flown(current) != _flown(plan):
        return []
    links = Relinking(current.routes, plan.routes)
    if not links.cycles:
        return []
    as_it_is = schedule.moved(current.shifts)
    judge = PartialPlans(as_it_is, replace(current, shifts={}), objective.scenarios)
    groups, exchange = _Grouping(links, judge).groups(), partial(_exchange, objective)
    found = [
        exchange(swaps_at(as_it_is, links, g.points, g.trial.routes), g.worth, g.trial.mended, True)
        for g in groups
    ]
    found.sort(key=lambda e: (-e.mended_violations, -(e.worth_cost or e.worth_minutes), e.time))
    if rest := set(links.cycle_at).difference(*(group.points for group in groups)):
        worth = judge.savings.of_whole(Chain.of(schedule, plan)).less([g.worth for g in groups])
        mended = len(given.current_violations) - still_broken
        mended -= sum(each.mended_violations for each in found)
        swaps = swaps_at(schedule.moved(plan.shifts), links, rest, plan.routes)
        found.append(exchange(swaps, worth, max(mended, 0), False))
    return found


def _flown(plan: Plan) -> list[int]:
    return sorted(j for route in plan.routes.values() for j in route)


class _Grouping:
    def __init__(self, links: Relinking, judge: PartialPlans) -> None:
        self._links, self._judge = links, judge
        self._group_of: dict[Cycle, _Group] = {}

    def groups(self) -> list[_Group]:
        """Judging costs far more than weighing, so it goes to the most promising cycles first."""
        faulty = []
        for cycle in self._promising():
            if (trial := self._trial(cycle, _MOST_JUDGED)) and trial.at_fault:
                faulty.append((cycle, trial))
            elif trial:
                self._keep_if_it_gains(cycle, trial)
        most_work = self._judge.work + _MOST_JUDGED_IN_MERGING
        for cycle, trial in faulty:
            if cycle not in self._group_of:
                self._merge(cycle, trial, most_work)
        return list({group.points: group for group in self._group_of.values()}.values())

    def _promising(self) -> list[Cycle]:
        """Those that alone save delay or may mend a rule, by their worth for each swap."""
        worths, weighed = {}, 0
        for cycle in sorted(self._links.cycles, key=len):
            if weighed < _MOST_WEIGHED and (routes := self._links.touched_routes(cycle)):
                weighed += sum(map(len, routes.values()))
                worth = self._judge.worth(routes).loss
                if worth >= LEAST_WORTH_MINUTES or self._judge.may_mend(cycle, routes):
                    worths[cycle] = worth / len(cycle)
        return sorted(worths, key=lambda cycle: -worths[cycle])

    def _merge(self, points: Cycle, trial: Trial, most_work: int) -> None:
        """Adds the cycles that leave the fewest aircraft at fault, until none is."""
        for _ in range(_MOST_MERGES):
            merged = [points | partner for partner in self._partners(points, trial)]
            tried = [(more, new) for more in merged if (new := self._trial(more, most_work))]
            if not tried:
                return
            points, trial = min(tried, key=lambda pair: (len(pair[1].at_fault), len(pair[0])))
            if not trial.at_fault:
                self._keep_if_it_gains(points, trial)
                return

    def _partners(self, points: Cycle, trial: Trial) -> list[Cycle]:
        """The cycles that aircraft at fault pass, first those that send most of them elsewhere."""
        passed: dict[Cycle, int] = {}
        for name in trial.at_fault:
            for point in points_of(name, trial.routes[name]):
                if point not in points and (cycle := self._links.cycle_at.get(point)):
                    whole = self._group_of[cycle].points if cycle in self._group_of else cycle
                    passed[whole] = passed.get(whole, 0) + 1
        return sorted(passed, key=lambda cycle: (-passed[cycle], len(cycle)))[:_PARTNERS_TRIED]

    def _trial(self, points: Cycle, most_work: int) -> Trial | None:
        if self._judge.work >= most_work:
            return None
        routes = self._links.touched_routes(points)
        return None if routes is None else self._judge.trial(routes)

    def _keep_if_it_gains(self, points: Cycle, trial: Trial) -> None:
        """It must gain more than the groups that it takes in."""
        cycles = {self._links.cycle_at[point] for point in points}
        taken = {g.points: g for cycle in cycles if (g := self._group_of.get(cycle))}.values()
        worth = self._judge.worth(trial.routes, trial.visits)
        to_beat = (
            sum(group.trial.mended for group in taken),
            sum(sorted(group.worth.loss for group in taken)) + LEAST_WORTH_MINUTES,
        )
        if (trial.mended, worth.loss) >= to_beat:
            self._group_of |= dict.fromkeys(cycles, _Group(points, trial, worth))


def _exchange(
    objective: Objective, swaps: list[Swap], worth: Worth, mended: int, stands_alone: bool
) -> Exchange:
    return Exchange(
        airport=swaps[0].airport,
        time=swaps[0].time,
        swaps=swaps,
        stands_alone=stands_alone,
        worth_minutes=worth.minutes,
        worth_cost=objective.money(worth.loss),
        mended_violations=mended,
    )
