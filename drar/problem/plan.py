"""A plan: every decision about a schedule. The search makes one, and all else judges it."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from operator import attrgetter
from typing import NamedTuple

from drar.problem.clock import duration, seconds
from drar.runtime.arrays import NONE
from drar_documents.request import PlacedCheck, PlacedTask, Request, WholePlan, listed_aircraft
from drar_documents.request.live import has_left
from drar_documents.result import PlannedCheck, Result

Routing = dict[str, list[int]]
"""The flights of each aircraft, by its id, in the order flown."""


class Visit(NamedTuple):
    """One check or task of one aircraft. Times are seconds."""

    start: int
    end: int
    check: int
    """Its kind: an index into the request's checks, which its tasks follow."""
    airport: str
    hangar: str | None = None
    held: int = NONE
    """In a live plan: the flight that waits for its end."""


class Ferry(NamedTuple):
    origin: str
    destination: str
    departure: int
    arrival: int


class Call(NamedTuple):
    """A reserve flies a duty from one of its flights on."""

    reserve: int
    duty: int
    flight: int


class Party(NamedTuple):
    """Passengers who leave their itinerary's booking."""

    itinerary: int
    flights: tuple[int, ...]
    """Their whole trip. Those who are stranded have only the flights that they have taken."""
    cabins: tuple[str, ...]
    """One for each flight, or none at all for the itinerary's best."""
    size: float


@dataclass(frozen=True)
class Plan:
    routes: Routing
    visits: Mapping[str, Sequence[Visit]] = field(default_factory=dict)
    """By aircraft, in order of time."""
    shifts: Mapping[int, int] = field(default_factory=dict)
    """By flight that moves: seconds."""
    holds: Mapping[int, int] = field(default_factory=dict)
    """By flight of a live plan: it leaves no earlier."""
    ferries: Mapping[int, Ferry] = field(default_factory=dict)
    """By their place among the schedule's flights: those in the routes that are yet to leave."""
    reserves: tuple[Call, ...] = ()
    rebookings: tuple[Party, ...] = ()

    def check_holds(self) -> dict[int, int]:
        """By flight that waits for checks: when the last of them ends."""
        held = (v for visits in self.visits.values() for v in visits if v.held != NONE)
        return {visit.held: visit.end for visit in sorted(held, key=attrgetter("end"))}

    def cancelled(self, flights: int) -> list[int]:
        """Of so many flights, those in no route. Unless the plan is live, each breaks a rule."""
        return sorted(set(range(flights)).difference(*self.routes.values()))

    def in_order(self, aircraft: Iterable[str]) -> "Plan":
        """In one form for equal plans, so that they are judged alike. Each aircraft has a route."""
        routes: Routing = {name: [] for name in aircraft} | self.routes
        owners = (name for name in dict.fromkeys([*routes, *self.visits]) if self.visits.get(name))
        return Plan(
            routes,
            {name: sorted(self.visits[name], key=lambda visit: visit[:4]) for name in owners},
            {j: shift for j, shift in sorted(self.shifts.items()) if shift},
            dict(sorted(self.holds.items())),
            dict(sorted(self.ferries.items())),
            tuple(sorted(self.reserves)),
            tuple(sorted(self.rebookings)),
        )


@dataclass(frozen=True)
class Draft:
    """A plan as a request gives it."""

    plan: Plan
    has_checks: bool
    """If not, they are yet to be placed. Likewise the next two."""
    has_holds: bool = False
    has_rebookings: bool = False


def aircraft_by_flight(routing: Routing) -> dict[int, str]:
    return {j: name for name, route in routing.items() for j in route}


def task_numbers(request: Request) -> dict[tuple[str, str], int]:
    """By the ids of its aircraft and itself: each task's kind."""
    tasks = ((tail.id, task.id) for tail in listed_aircraft(request) for task in tail.tasks)
    return {task: number for number, task in enumerate(tasks, len(request.checks))}


def draft_of(request: Request, given: WholePlan) -> Draft:
    """Its ids must have been checked, and a live request `restated`."""
    index = {flight.id: j for j, flight in enumerate(request.flights)}
    routes = {route.aircraft: [index[id_] for id_ in route.flights] for route in given.routes}

    def held_by(work: PlacedCheck | PlacedTask) -> int:
        if not request.live:
            return NONE
        if work.held_flight:
            return index[work.held_flight]
        for j in routes.get(work.aircraft, ()):
            flight = request.flights[j]
            overlaps = flight.departure < work.end and work.start < flight.arrival
            if overlaps and flight.origin == work.airport:
                return j
        return NONE

    kinds = {check.id: number for number, check in enumerate(request.checks)}
    tasks, visits = task_numbers(request), defaultdict(list)
    work: list[tuple[PlacedCheck | PlacedTask, int, str | None]] = [
        *((each, kinds[each.check], each.hangar) for each in given.checks or ()),
        *((each, tasks[each.aircraft, each.task], None) for each in given.tasks),
    ]
    for each, kind, hangar in work:
        times = seconds(each.start), seconds(each.end)
        visits[each.aircraft].append(Visit(*times, kind, each.airport, hangar, held_by(each)))
    shifts = {index[id_]: duration(minutes) for id_, minutes in given.shifts.items()}
    has_checks = given.checks is not None or bool(given.tasks)
    plan = _with_recovery(request, given, index, Plan(routes, visits, shifts))
    stated = given.holds is not None, given.rebookings is not None
    return Draft(plan.in_order(routes), has_checks, *stated)


def _with_recovery(
    request: Request, given: WholePlan, index: Mapping[str, int], plan: Plan
) -> Plan:
    """Its reserves are added once the duties are known, as those may be assumed."""
    if not (live := request.live):
        return plan
    over = {name for name, news in live.flights.items() if has_left(news) or news.cancelled}
    trips = request.passengers.itineraries if request.passengers and given.rebookings else ()
    numbers = {each.id: number for number, each in enumerate(trips)}
    return replace(
        plan,
        holds={
            index[name]: seconds(time)
            for name, time in (given.holds or {}).items()
            if name in index and name not in over
        },
        ferries={
            index[e.id]: Ferry(e.origin, e.destination, seconds(e.departure), seconds(e.arrival))
            for e in given.ferries
            if not (e.continues or e.id in over)
        },
        rebookings=tuple(
            Party(
                numbers[e.itinerary],
                tuple(map(index.__getitem__, e.flights)),
                (*e.cabins,),
                e.count,
            )
            for e in given.rebookings or ()
            if all(name in index for name in e.flights)
        ),
    )


def as_placed(check: PlannedCheck) -> PlacedCheck:
    return PlacedCheck(**check.model_dump(exclude={"unused_share"}))


def whole_plan_of(result: Result) -> WholePlan:
    """Also of a result that an earlier version stored."""
    return result.plan or WholePlan(
        routes=result.routes,
        shifts={each.id: each.shift_minutes for each in result.flights if each.shift_minutes},
        checks=[as_placed(check) for check in result.checks],
        cancelled=result.cancelled,
    )
