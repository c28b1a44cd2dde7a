"""Drops the checks that are not needed, and moves the others as late as costs nothing."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache, partial

from drar.problem.chain import Chain
from drar.problem.live.forecast import as_flown
from drar.problem.placing.greedy import is_overdue
from drar.problem.placing.openings import Bookings, Opening, openings
from drar.problem.plan import Plan, Visit
from drar.problem.schedule import Schedule

_TIE = 1e-9


def tidied(schedule: Schedule, plan: Plan, cost: Callable[[Chain], float] | None = None) -> Plan:
    """With the `cost` of a route, a check may move to another stop where that does not rise."""
    if not plan.visits:
        return plan
    schedule, ahead = as_flown(schedule, plan)
    visits = {name: tuple(own) for name, own in plan.visits.items()}
    bookings = Bookings(schedule, (visit for own in visits.values() for visit in own))
    routes = [
        _Route(schedule, name, ahead.routes[name], cost)
        for name, own in visits.items()
        if not is_overdue(schedule, name, ahead.routes[name], own)
    ]
    has_changed = True
    while has_changed:
        has_changed = False
        for route in routes:
            for visit in visits[route.name][::-1]:
                bookings.remove(visit)
                others = tuple(other for other in visits[route.name] if other != visit)
                if better := route.best_place(visit, others, bookings):
                    bookings.add(better)
                    others = _joined(others, better)
                visits[route.name], has_changed = others, has_changed or better != visit
    return replace(plan, visits={name: own for name, own in visits.items() if own})


class _Route:
    def __init__(
        self, schedule: Schedule, name: str, route: list[int], cost: Callable[[Chain], float] | None
    ) -> None:
        self.name, self._may_change_stop = name, cost is not None
        self._openings = openings(schedule, name, route)
        self._is_overdue = cache(partial(is_overdue, schedule, name, route))

        @cache
        def cost_with(visits: tuple[Visit, ...]) -> float:
            return cost(Chain.of(schedule, Plan({name: route}, {name: visits}))) if cost else 0.0

        self._cost = cost_with

    def best_place(
        self, visit: Visit, others: tuple[Visit, ...], bookings: Bookings
    ) -> Visit | None:
        """None if the others suffice."""
        if not self._is_overdue(others):
            return None
        best = visit
        for opening in self._choices(visit):
            moved = bookings.latest(opening, others)
            if moved and moved != best and not self._is_overdue(_joined(others, moved)):
                more = self._cost(_joined(others, moved)) - self._cost(_joined(others, best))
                if more < -_TIE or (more <= 0 and moved.end > best.end):
                    best = moved
        return best

    def _choices(self, visit: Visit) -> Sequence[Opening]:
        every = self._openings[visit.check]
        place = next(opening.place for opening in every if opening.until >= visit.end)
        return [opening for opening in every if self._may_change_stop or opening.place == place]


def _joined(visits: tuple[Visit, ...], visit: Visit) -> tuple[Visit, ...]:
    return tuple(sorted([*visits, visit]))
