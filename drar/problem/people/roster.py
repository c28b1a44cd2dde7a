"""The crews' duties as arrays. Times are seconds."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from drar.problem.clock import EVER, NIGHT_SECONDS, duration, seconds
from drar.problem.plan import Call, Routing
from drar.problem.recovery.ferries import is_ferry
from drar.runtime.arrays import NONE, Flags, Floats, Ints
from drar.runtime.ragged import offsets
from drar_documents.request import Crews, Duty, Flight, ReserveCall, ReserveCrew


class Handovers(NamedTuple):
    """Where a crew goes from one flight to its next."""

    duty: Ints
    inbound: Ints
    outbound: Ints


@dataclass(frozen=True)
class Roster:
    duties: Sequence[Duty]
    numbers: Sequence[int | None]
    """By duty: its index in the request, None if it is assumed, or NONE if it is a reserve's."""
    change: int
    first_leg: Ints
    """By duty, like `overrun_price`."""
    overrun_price: Floats
    """In the objective's minutes."""
    flights: Ints
    """By leg."""
    reserves: Sequence[ReserveCrew] = ()
    called: Sequence[int] = ()
    """The reserves whose duties are the last ones."""

    @classmethod
    def of(
        cls,
        crews: Crews,
        flights: Sequence[Flight],
        current: Routing | None,
        minutes_for_money: float,
        is_live: bool = False,
    ) -> "Roster":
        duties = list(_days_of(current or {}, flights)) if crews.assume else crews.duties
        index = {flight.id: j for j, flight in enumerate(flights)} if duties else {}
        return cls(
            duties=duties,
            numbers=[None] * len(duties) if crews.assume else range(len(duties)),
            change=duration(crews.change_minutes),
            first_leg=offsets(np.array([len(duty.flights) for duty in duties], np.int64)),
            overrun_price=np.array([(d.overrun_cost or 0) * minutes_for_money for d in duties]),
            flights=np.array([index[name] for duty in duties for name in duty.flights], np.int64),
            reserves=crews.reserves if is_live and duties else (),
        )

    def calls(self, given: Sequence[ReserveCall], index: Mapping[str, int]) -> tuple[Call, ...]:
        """Assumed duties follow the current plan, so their calls go by the flight alone."""
        reserves = {reserve.id: number for number, reserve in enumerate(self.reserves)}
        duties = {
            (None if number is None else duty.id, flight): n
            for n, (duty, number) in enumerate(zip(self.duties, self.numbers, strict=True))
            for flight in duty.flights
        }
        found = (
            (each, duties.get((each.duty, each.flight), duties.get((None, each.flight))))
            for each in given
        )
        calls = (Call(reserves[e.reserve], n, index[e.flight]) for e, n in found if n is not None)
        return tuple(sorted(calls))

    def with_calls(self, calls: Sequence[Call]) -> "Roster":
        """Each reserve gets a duty of its own. One that is left with no flight is dropped."""
        if not calls:
            return self
        duties, legs = list(self.duties), self.legs()
        latest_first = sorted(calls, key=lambda call: -legs[call.duty].index(call.flight))
        for call in latest_first:
            reserve, duty = self.reserves[call.reserve], duties[call.duty]
            place, names = self.legs_of(call.duty).index(call.flight), duty.flights
            hours = reserve.model_dump(include={"id", "available_from", "latest_end"})
            duties.append(Duty.model_construct(**hours, flights=names[place:]))
            legs.append(legs[call.duty][place:])
            duties[call.duty] = duty.model_copy(update={"flights": names[:place]})
            legs[call.duty] = legs[call.duty][:place]
        lengths = np.array([len(own) for own in legs], np.int64)
        whole = replace(
            self,
            duties=duties,
            numbers=[*self.numbers, *(NONE for _ in calls)],
            first_leg=offsets(lengths),
            overrun_price=np.append(self.overrun_price, np.zeros(len(calls))),
            flights=np.array([j for own in legs for j in own], np.int64),
        )
        called = zip(latest_first, lengths[len(self.duties) :], strict=True)
        return replace(whole.only(lengths > 0), called=[c.reserve for c, own in called if own])

    def __bool__(self) -> bool:
        return bool(self.duties)

    def only(self, kept: Flags) -> "Roster":
        numbers = np.flatnonzero(kept).tolist()
        return replace(
            self,
            duties=[self.duties[n] for n in numbers],
            numbers=[self.numbers[n] for n in numbers],
            first_leg=offsets(np.diff(self.first_leg)[kept]),
            overrun_price=self.overrun_price[kept],
            flights=self.flights[kept[self.owner]],
        )

    def path(self, duty: int, *field: str | int) -> tuple[str | int, ...]:
        """Into the request."""
        if (number := self.numbers[duty]) == NONE:
            own = () if "flights" in field else field
            return "crews", "reserves", self.called[duty - len(self.duties)], *own
        return ("crews", "assume") if number is None else ("crews", "duties", number, *field)

    @cached_property
    def owner(self) -> Ints:
        """By leg: its duty."""
        return np.repeat(np.arange(len(self.duties)), np.diff(self.first_leg))

    @cached_property
    def available_from(self) -> Ints:
        """By duty, like `latest_end`."""
        times = [seconds(d.available_from) if d.available_from else EVER for d in self.duties]
        return np.array(times, np.int64)

    @cached_property
    def latest_end(self) -> Ints:
        times = [seconds(d.latest_end) if d.latest_end else -EVER for d in self.duties]
        return np.array(times, np.int64)

    def legs(self) -> list[list[int]]:
        """By duty."""
        flights = self.flights.tolist()
        return [flights[first:end] for first, end in pairwise(self.first_leg.tolist())]

    def legs_of(self, duty: int) -> list[int]:
        return list(self.flights[self.first_leg[duty] : self.first_leg[duty + 1]].tolist())

    def hours(self, flights: int) -> tuple[Ints, Ints]:
        """By flight: from when its crews let it leave, and by when it must land."""
        since, until = np.full(flights, EVER), np.full(flights, -EVER)
        np.maximum.at(since, self.flights, self.available_from[self.owner])
        np.minimum.at(until, self.flights, self.latest_end[self.owner])
        return since, until

    def handovers(self, is_flown: Flags | None = None) -> Handovers:
        """A crew passes over the flights that are not flown."""
        legs = slice(None) if is_flown is None else is_flown[self.flights]
        owner, flights = self.owner[legs], self.flights[legs]
        goes_on = np.flatnonzero(owner[:-1] == owner[1:])
        return Handovers(owner[goes_on], flights[goes_on], flights[goes_on + 1])

    def last_flown(self, is_flown: Flags) -> Ints:
        """By duty: a flight, or NONE."""
        legs = np.full(len(self.duties), NONE)
        flown = np.flatnonzero(is_flown[self.flights])
        np.maximum.at(legs, self.owner[flown], flown)
        return np.where(legs == NONE, NONE, self.flights[legs])


def _days_of(routes: Routing, flights: Sequence[Flight]) -> Iterator[Duty]:
    """A duty for each run of an aircraft's flights that connect, with no night between them."""
    for name, route in routes.items():
        legs = [flights[j] for j in route if not is_ferry(flights[j])]
        days = [[leg.id] for leg in legs[:1]]
        for inbound, outbound in pairwise(legs):
            ground = seconds(outbound.departure) - seconds(inbound.arrival)
            if inbound.destination != outbound.origin or not 0 <= ground < NIGHT_SECONDS:
                days.append([])
            days[-1].append(outbound.id)
        for number, day in enumerate(days, 1):
            yield Duty.model_construct(id=f"{name}/{number}", flights=day)
