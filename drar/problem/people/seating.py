"""Who sits on which flight in a live plan, on its forecast, and what that costs."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple, cast

import numpy as np

from drar.problem.live.forecast import forecast
from drar.problem.people.aboard import Aboard
from drar.problem.people.groups import Group, Groups
from drar.problem.plan import Party, Plan, aircraft_by_flight
from drar.problem.recovery.deciding import decided
from drar.problem.schedule import Schedule
from drar.runtime.arrays import NONE, Flags, Floats
from drar_documents.errors import Fault, fault_at, quoted

_NOBODY = 1e-6
"""Passengers. Fewer are a matter of rounding."""
_PLANS_REMEMBERED = 5


class Journey(NamedTuple):
    party: Party
    """With its cabins."""
    end: str
    delay: int | None
    """Seconds, or None if they are stranded."""
    price: float
    """For all of them, in the objective's minutes."""


class Seating:
    def __init__(self, schedule: Schedule, groups: Groups, plan: Plan) -> None:
        self._schedule = schedule = decided(schedule, plan)
        self._groups, self._trips = groups, schedule.people.itineraries
        delays, late = forecast(schedule, plan), np.zeros(len(schedule.flights), np.int64)
        late[list(delays)] = list(delays.values())
        self._aboard, self._flown_by = (
            Aboard.of(schedule, plan.routes),
            aircraft_by_flight(plan.routes),
        )
        self._leaves, self._lands = schedule.departure + late, schedule.arrival + late
        self._is_ahead = self._aboard.is_flown & ~schedule.has_left
        self.failed: list[tuple[Party, str]] = []
        """The plan's rebookings that don't work, and why. They count as not made."""
        self._parties: list[tuple[int, Party]] = []
        left = np.array([group.size for group in groups.members])
        for party in plan.rebookings:
            number = groups.group_of(schedule, party)
            if party.size > left[number] + _NOBODY:
                self.failed.append((party, "has fewer passengers than that"))
            elif why := self._objection(number, party):
                self.failed.append((party, why))
            elif (party.flights, groups.cabins_on(party)) != groups.bookings[party.itinerary]:
                self._parties.append((number, party))
                left[number] = max(left[number] - party.size, 0.0)
        works = self._bookings_work()
        self.staying: Floats = left[: len(works)] * works
        """By itinerary: how many keep their booking."""
        left[: len(works)] -= self.staying
        for number in np.flatnonzero(left > _NOBODY).tolist():
            self._strand(number, float(left[number]))

    @cached_property
    def journeys(self) -> list[Journey]:
        """Of all who leave their booking."""
        groups, sizes = self._groups, dict[Party, float]()
        for _, party in self._parties:
            cabins = tuple(groups.cabins[cabin] for cabin in groups.cabins_on(party))
            key = party._replace(cabins=cabins, size=0.0)
            sizes[key] = sizes.get(key, 0.0) + party.size
        return [self._journey(key._replace(size=size)) for key, size in sorted(sizes.items())]

    def faults(self) -> Iterator[Fault]:
        for party, why in self.failed:
            message = f"A rebooking of {quoted(self._trips.ids[party.itinerary])} {why}"
            yield fault_at("rebooking_fails", message, "passengers", "itineraries", party.itinerary)
        for j, cabin, excess in self._overfull():
            message = (
                f"Flight {quoted(self._schedule.flights[j].id)} lacks {excess:g} seats in cabin "
                f"{quoted(self._groups.cabins[cabin])} on {quoted(self._flown_by[j])}"
            )
            yield fault_at("seats_exceeded", message, "flights", j)

    def strand_overflow(self) -> None:
        """The rebooked go first, and then those who cost least."""
        trips, groups, room = self._trips, self._groups, self._room()
        rebooked, booked = defaultdict(list), defaultdict(list)
        for place, (number, party) in enumerate(self._parties):
            for seat in self._seats_ahead(number, party):
                rebooked[seat].append(place)
        is_overfull = room[trips.flights, groups.booked_cabin] < -_NOBODY
        for leg in np.flatnonzero(is_overfull & self._is_to_come).tolist():
            booked[trips.flights[leg], groups.booked_cabin[leg]].append(int(trips.owner[leg]))

        def free(seat: tuple[int, int], number: int, party: Party) -> float:
            """Strands as many as must go, and returns how many stay."""
            if (size := float(min(-room[seat], party.size))) <= _NOBODY:
                return party.size
            for each in self._seats_ahead(number, party):
                room[each] += size
            self._strand(number, size)
            return party.size - size

        for j, cabin in np.argwhere(room < -_NOBODY).tolist():
            for place in rebooked[j, cabin]:
                number, party = self._parties[place]
                self._parties[place] = number, party._replace(size=free((j, cabin), number, party))
            for n in sorted(booked[j, cabin], key=groups.stranded_price.__getitem__):
                flights, cabins = groups.bookings[n]
                names = tuple(groups.cabins[each] for each in cabins)
                self.staying[n] = free((j, cabin), n, Party(n, flights, names, self.staying[n]))
        self._parties = [each for each in self._parties if each[1].size > _NOBODY]

    def _strand(self, number: int, size: float) -> None:
        itinerary, taken, cabins, _ = self._groups.members[number]
        names = tuple(self._groups.cabins[cabin] for cabin in cabins)
        self._parties.append((number, Party(itinerary, taken, names, size)))

    @cached_property
    def _is_to_come(self) -> Flags:
        """By leg of the itineraries: whether those who keep their booking have yet to take it."""
        trips = self._trips
        taken = np.array([len(group.taken) for group in self._groups.members[: len(trips.ids)]])
        return np.asarray(
            np.arange(len(trips.flights)) >= (trips.first_leg[:-1] + taken)[trips.owner]
        )

    def _bookings_work(self) -> Flags:
        trips, is_to_come = self._trips, self._is_to_come
        fails = ~self._is_ahead[trips.flights]
        legs = 1 + np.flatnonzero(trips.owner[:-1] == trips.owner[1:])
        owner, i, j = trips.connections
        is_on_board = (self._aboard.inbound[j] == i) & trips.stay_on_board
        fails[legs] |= (self._lands[i] + trips.connection[owner] > self._leaves[j]) & ~is_on_board
        fails[trips.first_leg[1:] - 1] |= self._lands[trips.last_flights] > self._groups.latest
        return ~np.isin(np.arange(len(trips.ids)), trips.owner[fails & is_to_come])

    def _objection(self, number: int, party: Party) -> str | None:
        flights, trips, groups, n = self._schedule.flights, self._trips, self._groups, party[0]
        taken, (booked, _) = groups.members[number].taken, groups.bookings[n]
        if party.flights[: len(taken)] != taken:
            return "leaves out a flight that they have taken"
        if party.flights == taken:
            return None
        if not groups.rebooks and (party.flights, groups.cabins_on(party)) != groups.bookings[n]:
            return "needs passengers.rebook"
        i = taken[-1] if taken else NONE
        for j, cabin in self._seats_ahead(number, party):
            if not self._is_ahead[j] or (self._schedule.is_ferry[j] and not self._ferries_carry):
                return (
                    f"takes {quoted(flights[j].id)}, which has left, is not flown or carries nobody"
                )
            if flights[j].origin != (
                flights[i].destination if i != NONE else flights[booked[0]].origin
            ):
                return f"takes {quoted(flights[j].id)} from an airport where they are not"
            ready = self._schedule.departure[booked[0]]
            if i != NONE:
                is_on_board = trips.stay_on_board and self._aboard.inbound[j] == i
                ready = self._lands[i] + (0 if is_on_board else trips.connection[n])
            if self._leaves[j] < ready:
                return f"takes {quoted(flights[j].id)}, which leaves before they are there"
            if groups.seat_price(n, j, cabin) == np.inf:
                return f"has them in cabin {quoted(groups.cabins[cabin])}, which has no price"
            i = j
        if flights[i].destination != flights[booked[-1]].destination:
            return "does not end at their destination"
        return "arrives after max_delay_minutes" if self._lands[i] > groups.latest[n] else None

    @property
    def _ferries_carry(self) -> bool:
        return bool(self._schedule.ferrying and self._schedule.ferrying.rules.carry_passengers)

    def _seats_ahead(self, number: int, party: Party) -> list[tuple[int, int]]:
        seats = zip(party.flights, self._groups.cabins_on(party), strict=True)
        return list(seats)[len(self._groups.members[number].taken) :]

    def _journey(self, party: Party) -> Journey:
        flights, groups, n = self._schedule.flights, self._groups, party.itinerary
        booked, _ = groups.bookings[n]
        end = flights[party.flights[-1]].destination if party.flights else flights[booked[0]].origin
        if not party.flights or end != flights[booked[-1]].destination:
            return Journey(party, end, None, party.size * float(groups.stranded_price[n]))
        delay = int(self._lands[party.flights[-1]] - self._schedule.arrival[booked[-1]])
        whole = Group(n, party.flights, groups.cabins_on(party), party.size)
        price = groups.price_of_moving(whole)
        price += groups.curves.cost(groups.curve[n], delay / 60)
        return Journey(party, end, delay, party.size * float(price))

    def _room(self) -> Floats:
        """By flight and cabin."""
        trips, groups, ahead = self._trips, self._groups, self._is_to_come
        room = np.full((len(self._leaves), len(groups.cabins)), np.inf)
        for j, name in self._flown_by.items():
            room[j] = groups.seats.get(name, np.inf)
        seats = trips.flights[ahead], groups.booked_cabin[ahead]
        np.subtract.at(room, seats, self.staying[trips.owner[ahead]])
        for number, party in self._parties:
            for seat in self._seats_ahead(number, party):
                room[seat] -= party.size
        return room

    def _overfull(self) -> list[tuple[int, int, float]]:
        room = self._room() if self._groups.seats else np.zeros((0, 0))
        return [(j, cabin, -room[j, cabin]) for j, cabin in np.argwhere(room < -_NOBODY).tolist()]


def seating_of(schedule: Schedule, plan: Plan) -> Seating | None:
    if not (groups := schedule.people.groups):
        return None
    routes = {name: tuple(route) for name, route in plan.routes.items() if route}
    times = dict(plan.holds), dict(plan.ferries), plan.check_holds()
    key = routes, times, set(plan.reserves), plan.rebookings
    recent = cast("list[tuple[Schedule, object, Seating]]", groups.recent_seatings)
    given = schedule.undecided or schedule
    for own, earlier, seating in recent[:]:
        if own is given and earlier == key:
            return seating
    seating = Seating(schedule, groups, plan)
    recent[:] = [(given, key, seating), *recent][:_PLANS_REMEMBERED]
    return seating


def seated(schedule: Schedule, plan: Plan) -> Plan:
    """Without the rebookings that don't work, and with all who then find no seat stranded."""
    if not (groups := schedule.people.groups):
        return replace(plan, rebookings=())
    seating = Seating(schedule, groups, plan)
    seating.strand_overflow()
    return replace(plan, rebookings=tuple(journey.party for journey in seating.journeys))
