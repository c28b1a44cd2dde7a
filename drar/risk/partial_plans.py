"""Judges the current plan with a few routes replaced, at the cost of those routes alone."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

from drar.problem.chain import Chain
from drar.problem.maintenance.judging import capacity_faults, counter_faults
from drar.problem.placing.greedy import with_checks
from drar.problem.plan import Plan, Routing, Visit
from drar.problem.rules import route_violations
from drar.problem.schedule import Schedule
from drar.risk.relinking import Point
from drar.risk.savings import Savings, Worth
from drar.runtime.arrays import Floats
from drar_documents.errors import Fault

_Rules = Counter[tuple[str, str]]
"""Broken ones, by code and place."""
_NO_FLIGHT = -1
_PLACING_WORK = 4
"""Placing a route's checks takes about as long as judging so many routes."""


@dataclass(frozen=True)
class Trial:
    """Some routes in the place of their aircraft's current ones."""

    routes: Routing
    visits: dict[str, Sequence[Visit]]
    at_fault: list[str]
    """The aircraft that break a rule which the current plan keeps."""
    mended: int
    """How many rules it keeps that the current plan breaks."""


class PartialPlans:
    """Flights keep the schedule's times, so the current plan must have no shifts."""

    def __init__(self, schedule: Schedule, current: Plan, scenarios: Floats) -> None:
        self._schedule = schedule.moved({}).by_route
        self._required, self._forbidden = set(schedule.required), set(schedule.forbidden)
        now = schedule.current_connections
        self._bad_links = {i for i, _ in (self._required - now) | (self._forbidden & now)}
        self._kept_next = dict(self._required & now)
        self._barred = self._forbidden - now
        self._current = current
        self.savings = Savings(Chain.of(schedule, current), scenarios)
        self._numbers = {aircraft.id: n for n, aircraft in enumerate(schedule.aircraft)}
        self._broken_now: dict[str, _Rules] = {}
        self._full_bases = rules_broken(capacity_faults(self._schedule, current))
        self.work = 0
        """Flights judged so far."""

    def trial(self, routes: Routing) -> Trial:
        visits = {name: self._visits(name, route) for name, route in routes.items()}
        at_fault, mended = [], 0
        for name, route in routes.items():
            self.work += len(route) + 1
            planned = self._current.routes.get(name, [])
            before, after = self._breaks_now(name), self._broken(name, route, visits[name])
            if after - before or (route and name not in self._numbers) or self._breaks_link(route):
                at_fault.append(name)
            mended += (before - after).total() + self._links_kept(route) - self._links_kept(planned)
        if not at_fault and self._schedule.programme.bases.bays:
            whole = Plan({}, {**self._current.visits, **visits})
            if rules_broken(capacity_faults(self._schedule, whole)) - self._full_bases:
                at_fault = [name for name in routes if visits[name]]
        return Trial(routes, visits, at_fault, mended)

    def worth(self, routes: Routing, visits: Mapping[str, Sequence[Visit]] | None = None) -> Worth:
        """Without `visits`, the checks stay as they are."""
        plan = Plan(routes, self._current.visits if visits is None else visits)
        return self.savings.of(Chain.of(self._schedule, plan))

    def may_mend(self, points: Iterable[Point], routes: Routing) -> bool:
        """Whether the current plan breaks a rule at these points, or on these aircraft."""
        return not self._bad_links.isdisjoint(points) or any(map(self._breaks_now, routes))

    def _breaks_now(self, name: str) -> _Rules:
        if name not in self._broken_now:
            route, visits = self._current.routes.get(name, []), self._current.visits.get(name, ())
            self._broken_now[name] = self._broken(name, route, visits)
        return self._broken_now[name]

    def _visits(self, name: str, route: list[int]) -> Sequence[Visit]:
        """The checks stay where they are if they can, as the bases have room for those."""
        if not self._schedule.programme.limits(name):
            return ()
        planned = self._current.visits.get(name, ())
        if not any(counter_faults(self._schedule, self._numbers[name], route, planned)):
            return planned
        self.work += _PLACING_WORK * len(route)
        return with_checks(self._schedule, {name: route}).visits.get(name, ())

    def _broken(self, name: str, route: list[int], visits: Sequence[Visit]) -> _Rules:
        if name not in self._numbers:
            return Counter([("unknown_aircraft", name)] if route else [])
        return rules_broken(route_violations(self._schedule, self._numbers[name], route, visits))

    def _breaks_link(self, route: list[int]) -> bool:
        """One that the current plan keeps. Only links from a best effort can."""
        links = pairwise([*route, _NO_FLIGHT]) if self._kept_next or self._barred else ()
        return any(self._kept_next.get(i, j) != j or (i, j) in self._barred for i, j in links)

    def _links_kept(self, route: list[int]) -> int:
        links = set(pairwise(route)) if self._required or self._forbidden else set()
        return len(links & self._required) - len(links & self._forbidden)


def rules_broken(faults: Iterable[Fault]) -> _Rules:
    """Without their wording, so that two plans' faults can be compared."""
    return Counter((fault.code, fault.pointer) for fault in faults)
