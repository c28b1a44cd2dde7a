"""Where a live request's passengers are now, and what each way of going on costs them.

Times are seconds, and prices are for one passenger, in the objective's minutes.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from drar.problem.clock import NEVER, duration
from drar.problem.people.cabins import cabins_of
from drar.problem.people.curves import Curves
from drar.problem.plan import Party
from drar.problem.schedule import Schedule
from drar.runtime.arrays import Floats, Ints
from drar_documents.request import Itinerary, Request, listed_aircraft

_A_DAY_LATE = 24 * 60
_Numbers = tuple[int, ...]


class Group(NamedTuple):
    """Passengers of one itinerary who have taken the same flights so far."""

    itinerary: int
    taken: tuple[int, ...]
    cabins: tuple[int, ...]
    """On those."""
    size: float


@dataclass(frozen=True)
class Groups:
    rebooks: bool
    cabins: Sequence[str]
    """The best first."""
    seats: dict[str, Floats]
    """By aircraft that has a limit, and cabin."""
    booked_cabin: Ints
    """By leg of the itineraries."""
    bookings: Sequence[tuple[_Numbers, _Numbers]]
    """By itinerary, like all down to `downgrades`: its flights, and their cabins."""
    grade: Ints
    """Its best cabin."""
    latest: Ints
    """When its passengers must have arrived."""
    curve: Ints
    moved_price: Floats
    stranded_price: Floats
    downgrades: Floats
    """And by cabin, for each flight. Infinite where they may not sit."""
    curves: Curves
    members: Sequence[Group] = ()
    """First one for each itinerary, which has kept to its booking. Then those who have left it."""

    @cached_property
    def number_of(self) -> dict[tuple[int, tuple[int, ...], tuple[int, ...]], int]:
        return {group[:3]: number for number, group in enumerate(self.members)}

    @cached_property
    def recent_seatings(self) -> list[object]:
        """Judging, pricing and writing one plan all ask for the same."""
        return []

    def cabins_on(self, party: Party) -> tuple[int, ...]:
        if party.cabins:
            return tuple(map(self.cabins.index, party.cabins))
        return (self.grade.item(party.itinerary),) * len(party.flights)

    def seat_price(self, itinerary: int, j: int, cabin: int) -> float:
        price: float = self.downgrades.item(itinerary, cabin)
        return (
            0.0 if not price or (j, cabin) in zip(*self.bookings[itinerary], strict=True) else price
        )

    def price_of_moving(self, group: Group) -> float:
        """On these flights, but for the delay."""
        seats = zip(group.taken, group.cabins, strict=True)
        prices = (self.seat_price(group.itinerary, *seat) for seat in seats)
        # A seat that they have sat in may have lost its price since.
        return float(self.moved_price[group.itinerary] + sum(p for p in prices if p < np.inf))

    def group_of(self, schedule: Schedule, party: Party) -> int:
        """If none has taken the party's first flights, the one that has kept to its booking."""
        key = _so_far(schedule, party.itinerary, party.flights, self.cabins_on(party))
        return self.number_of.get(key, party.itinerary)


def groups_of(request: Request, schedule: Schedule) -> Groups | None:
    """None if no seats are counted, and nobody is rebooked or stranded."""
    passengers, tails = request.passengers, listed_aircraft(request)
    if not (passengers and (trips := passengers.itineraries)):
        return None
    is_needed = passengers.rebook or any(tail.seats is not None for tail in tails)
    own = (each.stranded_cost is not None or each.max_delay_minutes is not None for each in trips)
    if not (is_needed or any(own)):
        return None
    cabins, itineraries = cabins_of(request), schedule.people.itineraries
    rate = 1 / (request.model.cost_per_delay_minute or np.inf)
    booked = np.array([cabin for each in trips for cabin in _booked(each, cabins)], np.int64)
    grade = np.minimum.reduceat(booked, itineraries.first_leg[:-1])
    names = {name: n for n, name in enumerate(dict.fromkeys(each.delay_curve for each in trips))}
    curves = Curves.summing(request, [{name: 1.0} if name else {} for name in names])
    curve = np.array([names[each.delay_curve] for each in trips])
    moved = np.array([each.missed_cost or 0.0 for each in trips]) * rate
    stranded, latest = moved.copy(), np.full(len(trips), NEVER)
    downgrades = np.where(np.arange(len(cabins)) <= grade[:, None], 0.0, np.inf)
    for n, each in enumerate(trips):
        if (most := each.max_delay_minutes) is not None:
            latest[n] = schedule.arrival[itineraries.last_flights[n]] + duration(most)
        if each.stranded_cost is not None:
            stranded[n] = each.stranded_cost * rate
        elif passengers.rebook:
            # As much as the worst rebooking, so that a seat is always worth finding.
            stranded[n] += curves.cost(curve[n], _A_DAY_LATE if most is None else most)
        for name, cost in each.downgrade_costs.items():
            if name in cabins[grade[n] + 1 :]:
                downgrades[n, cabins.index(name)] = cost * rate
    seats = {
        tail.id: np.array([tail.seats.get(name, 0) for name in cabins], np.float64)
        for tail in tails
        if tail.seats is not None
    }
    prices = moved, stranded, downgrades, curves
    legs, seated = itineraries.flights.tolist(), booked.tolist()
    bookings = [
        (tuple(legs[first:end]), tuple(seated[first:end]))
        for first, end in pairwise(itineraries.first_leg.tolist())
    ]
    groups = Groups(
        passengers.rebook, cabins, seats, booked, bookings, grade, latest, curve, *prices
    )
    return replace(groups, members=_members(schedule, groups))


def _booked(itinerary: Itinerary, cabins: list[str]) -> list[int]:
    if isinstance(itinerary.cabin, list):
        return list(map(cabins.index, itinerary.cabin))
    return [cabins.index(itinerary.cabin or cabins[-1])] * len(itinerary.flights)


def _members(schedule: Schedule, groups: Groups) -> list[Group]:
    """The current plan's rebookings say who has left a booking for good."""
    trips = schedule.people.itineraries
    keys = [_so_far(schedule, n, *booking) for n, booking in enumerate(groups.bookings)]
    sizes = defaultdict(float, zip(keys, trips.count.tolist(), strict=True))
    for party in schedule.current_draft.plan.rebookings if schedule.current_draft else ():
        key = _so_far(schedule, party.itinerary, party.flights, groups.cabins_on(party))
        if key != (booking := keys[party.itinerary]) and (size := min(party.size, sizes[booking])):
            sizes[booking] -= size
            sizes[key] += size
    return [Group(*key, size) for key, size in sizes.items()]


def _so_far(
    schedule: Schedule, itinerary: int, flights: Sequence[int], cabins: Sequence[int]
) -> tuple[int, tuple[int, ...], tuple[int, ...]]:
    """The flights of a trip that have left with its passengers, and their cabins."""
    live, trips, taken = schedule.live, schedule.people.itineraries, 0
    assert live
    while taken < len(flights) and live.has_left[j := flights[taken]]:
        if taken:
            i = flights[taken - 1]
            ready = schedule.arrival[i] + live.lateness[i] + trips.connection[itinerary]
            is_on_board = trips.stay_on_board and (i, j) in schedule.current_connections
            if ready > schedule.known_departure[j] and not is_on_board:
                break
        taken += 1
    return itinerary, tuple(flights[:taken]), tuple(cabins[:taken])
