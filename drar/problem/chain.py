"""A plan as the risk code sees it: flights with their slacks, and a tally of what else it costs."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np

from drar.problem.clock import EVER, seconds
from drar.problem.end_positions import end_counts, shortage_cost
from drar.problem.live.forecast import forecast
from drar.problem.live.situation import Situation
from drar.problem.maintenance.programme import free_from
from drar.problem.people.aboard import Aboard
from drar.problem.people.seating import seating_of
from drar.problem.plan import Plan, Visit
from drar.problem.recovery.deciding import decided
from drar.problem.recovery.prices import ferry_prices, reserve_price, substitutes
from drar.problem.schedule import Schedule
from drar.problem.spells import first_free, first_unfinished
from drar.runtime.arrays import NONE, Flags, Floats, Ints
from drar_documents.request import Aircraft


class Tally(NamedTuple):
    new_connections: int = 0
    """How many the current plan does not have."""
    moved_flights: int = 0
    """How many the current plan gives to another aircraft."""
    broken_preferences: float = 0.0
    """In minutes."""
    retiming: float = 0.0
    """The penalties for shifts."""
    cancellations: float = 0.0
    """The penalties for those."""
    flying_cost: float = 0.0
    """In money, like `excess_cost`."""
    excess_cost: float = 0.0
    """Above the cheapest aircraft of each fleet."""
    shortage_cost: float = 0.0
    """For the aircraft that are short at the end."""
    ferry_cost: float = 0.0
    substitution_cost: float = 0.0
    reserve_cost: float = 0.0
    rebookings: float = 0.0
    """In minutes, like `stranded`."""
    stranded: float = 0.0


@dataclass(frozen=True)
class Chain:
    """Routes laid end to end. An infinite slack starts a route, since no delay crosses it."""

    flights: Ints
    slacks: Floats
    """Minutes of slack before each flight."""
    tally: Tally = field(default_factory=Tally)
    floors: Floats | None = None
    """In a live plan, like `jumps`: the least that each flight waits."""
    jumps: Floats | None = None
    """By flight and spell: a wait from the first number until before the second becomes that."""
    is_first: Flags | None = None
    """In a live plan, where a flight that has left also has an infinite slack."""
    aboard: Aboard | None = None
    """If the schedule has people. The chain must then be of a whole plan."""

    @classmethod
    def of(cls, schedule: Schedule, plan: Plan) -> "Chain":
        schedule = decided(schedule, plan)
        routes, tally, schedule = plan.routes, _tally(schedule, plan), schedule.moved(plan.shifts)
        flights = np.array([j for route in routes.values() for j in route], dtype=np.int64)
        slacks, end = np.full(len(flights), np.inf), 0
        waits: list[Ints] = []
        live, is_first = schedule.live, np.zeros(len(flights), bool)
        delays, holds = (forecast(schedule, plan), plan.check_holds()) if live else ({}, {})
        for name, route in routes.items():
            begin, end = end, end + len(route)
            if not route:
                continue
            aircraft, own, is_first[begin] = schedule.flying(name, route), flights[begin:end], True
            late = np.array([delays.get(j, 0) for j in route]) if live else 0
            slacks[begin + 1 : end] = _slacks(
                schedule, aircraft, own, plan.visits.get(name, ()), late
            )
            if live:
                slacks[begin:end][live.has_left[own]] = np.inf
                leaves = schedule.departure[own] + late
                waits += _waits(schedule, live, aircraft, route, leaves, holds)
        floors, jumps = _tabled(waits) if live else (None, None)
        aboard = Aboard.of(schedule, routes) if schedule.people else None
        if aboard and (seating := seating_of(schedule, plan)):
            aboard = replace(aboard, moved=schedule.people.itineraries.count - seating.staying)
            tally = tally._replace(
                rebookings=sum(e.price for e in seating.journeys if e.delay is not None),
                stranded=sum(e.price for e in seating.journeys if e.delay is None),
            )
        return cls(flights, slacks, tally, floors, jumps, is_first if live else None, aboard)

    def inbound(self) -> Ints:
        """The flight that each of `flights` inherits from, or NONE."""
        return np.where(np.isinf(self.slacks), NONE, np.roll(self.flights, 1))

    def flown_after(self) -> Ints:
        """The flight before each of `flights` on its aircraft, or NONE."""
        is_first = np.isinf(self.slacks) if self.is_first is None else self.is_first
        return np.where(is_first, NONE, np.roll(self.flights, 1))

    def part(self, places: Ints) -> "Chain":
        """They must make up whole routes."""
        columns = "flights", "slacks", "floors", "jumps", "is_first"
        own = {name: getattr(self, name) for name in columns if getattr(self, name) is not None}
        return replace(self, **{name: column[places] for name, column in own.items()})

    def in_order(self) -> "Chain":
        """With its routes by first flight. Sums over them then round alike, whoever flies which."""
        starts = self.flown_after() == NONE
        return self.part(np.argsort(self.flights[starts][starts.cumsum() - 1], kind="stable"))

    def key(self) -> bytes:
        """The same for the same routes, in whatever order."""
        order = np.argsort(self.flights)
        columns = self.flights, self.inbound(), self.slacks, self.floors, self.jumps
        key = b"".join(column[order].tobytes() for column in columns if column is not None)
        return key + self.aboard.key() if self.aboard else key


def _slacks(
    schedule: Schedule, aircraft: Aircraft, route: Ints, visits: Sequence[Visit], late: Ints | int
) -> Floats:
    """Ground time less the turn, or less the maintenance in between if that is longer."""
    free = schedule.ready(aircraft.fleet)[route[:-1]]
    if aircraft.maintenance or visits:
        slots = [(seconds(slot.start), seconds(slot.end)) for slot in aircraft.maintenance]
        # None overlap, so those within a stop are a run of them.
        starts, ends = np.array(sorted(slots + [(v.start, v.end) for v in visits])).T
        done = np.append(0, np.cumsum(ends - starts))
        landed, leaves = (
            (schedule.arrival[route] + late)[:-1],
            (schedule.departure[route] + late)[1:],
        )
        work = done[ends.searchsorted(leaves, "right")] - done[starts.searchsorted(landed)]
        free = np.maximum(free, schedule.arrival[route[:-1]] + work)
    return (schedule.departure[route[1:]] - free) / 60


def _waits(
    schedule: Schedule,
    live: Situation,
    aircraft: Aircraft,
    route: list[int],
    leaves: Ints,
    holds: Mapping[int, int],
) -> Iterator[Ints]:
    """By flight: the waits that it can't end with, in seconds. The first spell is from 0."""
    ends = [seconds(slot.end) for slot in aircraft.maintenance]
    free = free_from(aircraft)
    for j, time in zip(route, leaves.tolist(), strict=True):
        due = floor = int(schedule.departure[j])
        barred = []
        if not live.has_left[j]:
            barred = live.barred(
                j, int(schedule.arrival[j]) - due, live.outages.get(aircraft.id, ())
            )
            # What the forecast puts after a slot stays after it.
            passed = (end for end in ends if end <= time)
            floor = first_free(max(due, free, holds.get(j, due), *passed), barred)
        times = chain((EVER, floor), *barred[first_unfinished(floor, barred) :])
        yield np.fromiter(times, np.int64).reshape(-1, 2) - due
        free = EVER


def _tabled(waits: list[Ints]) -> tuple[Floats, Floats]:
    jumps = np.full((len(waits), max(map(len, waits), default=1) - 1, 2), np.inf)
    for place, spells in enumerate(waits):
        jumps[place, : len(spells) - 1] = spells[1:]
    return np.array([spells[0][1] for spells in waits]) / 60, jumps / 60


def _tally(schedule: Schedule, plan: Plan) -> Tally:
    routes, tally = plan.routes, Tally()
    if schedule.current is not None or schedule.preferred:
        links = {link for route in routes.values() for link in pairwise(route)}
        broken = (minutes for link, minutes in schedule.preferred.items() if link not in links)
        tally = tally._replace(broken_preferences=sum(broken))
    if schedule.current is not None:
        moved = sum(schedule.is_moved(j, name) for name, route in routes.items() for j in route)
        new = len(links - schedule.current_connections)
        tally = tally._replace(new_connections=new, moved_flights=moved)
    if schedule.live:
        penalties = schedule.live.cancel_penalty[plan.cancelled(len(schedule.flights))]
        # A flight that has no price breaks a rule instead.
        tally = tally._replace(
            cancellations=float(penalties[np.isfinite(penalties)].sum()),
            ferry_cost=sum(ferry_prices(schedule, routes).values()),
            substitution_cost=sum(
                map(schedule.substitutions.__getitem__, substitutes(schedule, routes).values())
            ),
            reserve_cost=sum(reserve_price(schedule, call) for call in plan.reserves),
        )
    if schedule.windows:
        rules, minutes = schedule.windows.rules, sum(map(abs, plan.shifts.values())) / 60
        fees = rules.move_penalty * len(plan.shifts) + rules.minute_penalty * minutes
        tally = tally._replace(retiming=fees)
    if schedule.end_positions:
        tally = tally._replace(shortage_cost=shortage_cost(schedule, end_counts(schedule, routes)))
    if rates := schedule.hourly_rates:
        block = (schedule.arrival - schedule.departure) * ~schedule.is_ferry
        hours = {name: int(block[routes[name]].sum()) / 3600 for name in rates if name in routes}
        tally = tally._replace(
            flying_cost=sum(flown * rates[name].whole for name, flown in hours.items()),
            excess_cost=sum(flown * rates[name].excess for name, flown in hours.items()),
        )
    return tally
