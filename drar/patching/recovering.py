"""A live plan's holds, ferries, reserves and rebookings, as far as they outlast a patch."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime, timedelta
from functools import cached_property
from itertools import pairwise, takewhile
from typing import Any

from drar.patching.revising import id_key
from drar.problem.aircraft import aircraft_names, aircraft_of
from drar.problem.live.feed import believed, diversions, onward_id
from drar.problem.people.cabins import cabins_of
from drar.problem.recovery.events import with_ferries
from drar.problem.recovery.ferries import Ferrying
from drar_documents.request import (
    Aircraft,
    Crews,
    Flight,
    Passengers,
    PlacedFerry,
    Rebooking,
    Request,
    ReserveCall,
    Route,
    WholePlan,
)
from drar_documents.request.live import has_left
from drar_documents.request.whole import current_plan_of

_NOTHING: dict[str, Any] = {"holds": None, "ferries": [], "reserves": [], "rebookings": None}
_Legs = dict[str, list[str]]


def with_standing_decisions(
    plan: WholePlan, advised: WholePlan, parent: Request, child: Request, given: Mapping[str, Any]
) -> WholePlan:
    """`plan` is what the patch has made of `advised`, and `given` its own parts of that.

    Where it gives routes, only what has happened is taken over.
    """
    if not (child.live and parent.live):
        return plan.model_copy(update={k: v for k, v in _NOTHING.items() if k not in given})
    carrier = _Carrier(advised, parent, child, is_followed="routes" not in given)
    if "routes" not in given:
        plan = plan.model_copy(update={"routes": carrier.with_unexpected(plan.routes)})
    if "ferries" not in given:
        plan = plan.model_copy(update={"ferries": carrier.ferries(plan.routes)})
    known = {f.id for f in child.flights} | {f.id for f in plan.ferries} | carrier.onward.keys()
    own = set(map(id_key, given.get("holds") or ()))
    holds = {
        k: time for k, time in (plan.holds or {}).items() if k in own or carrier.holds(k, time)
    }
    changes = {
        "reserves": list(carrier.calls()),
        "rebookings": list(carrier.rebookings(known)) or None,
        "cancelled": carrier.cancelled(plan),
    }
    changes = {name: part for name, part in changes.items() if name not in given}
    return plan.model_copy(update=changes | {"holds": holds or None})


class _Carrier:
    def __init__(
        self, advised: WholePlan, parent: Request, child: Request, is_followed: bool
    ) -> None:
        assert child.live
        self._advised, self._parent, self._child = advised, parent, child
        self._is_followed, self._now = is_followed, child.live.now
        self._earlier = current_plan_of(parent) or advised
        self._old, self._new = ({f.id: f for f in each.flights} for each in (parent, child))
        # A ferry may have left although the result had withdrawn it.
        self._ferries = {f.id: f for plan in (self._earlier, advised) for f in plan.ferries}
        every = advised.model_copy(update={"ferries": list(self._ferries.values())})
        self._news = believed(child.model_copy(update={"current_plan": every}), child.live)[0]
        self._left = {
            name: time
            for name, news in self._news.items()
            if has_left(news) and (time := news.actual_departure or news.actual_arrival)
        }
        self._diverted, self._was_diverted = diversions(child), diversions(parent)
        self.onward = {onward_id(name): name for name in self._diverted}
        self._planned = {leg for legs in with_ferries(advised).values() for leg in legs}
        self._tails = set(aircraft_names(child))
        self._trips = {e.id: e for e in (child.passengers or Passengers()).itineraries}
        self._booked = {name for trip in self._trips.values() for name in trip.flights}
        self._booked.update(*(each.flights for each in advised.rebookings or () if self._trips))

    def with_unexpected(self, routes: list[Route]) -> list[Route]:
        """A flight that the result had cancelled, but has left, took the aircraft that it had."""
        legs = {route.aircraft: list(route.flights) for route in routes}
        for route in self._earlier.routes:
            for name in route.flights:
                is_unexpected = name in self._left and name not in self._planned
                if is_unexpected and not self._news[name].aircraft:
                    self._insert_by_time(legs.setdefault(route.aircraft, []), name)
        return [Route(aircraft=name, flights=own) for name, own in legs.items()]

    def ferries(self, routes: list[Route]) -> list[PlacedFerry]:
        """One that has only lost its purpose stays, so that the next result withdraws it."""
        legs: _Legs = defaultdict(list, {each.aircraft: list(each.flights) for each in routes})
        kept: dict[str, PlacedFerry] = {}
        for tail, advised in with_ferries(self._advised).items() if self._is_followed else ():
            allowed, own, place = self._allowed(tail, advised), legs[tail], 0
            for before, name in zip([None, *advised], advised, strict=False):
                ferry = allowed.get(name)
                is_stranded = (
                    before and before not in own and not self._is_at(tail, place, ferry, own)
                )
                if ferry and (name in self._left or not is_stranded):
                    own.insert(place, name)
                    kept[name] = ferry
                place = own.index(name) + 1 if name in own else place
        for name, ferry in self._ferries.items():
            if name in self._left and name not in kept and self._has_cause(ferry):
                tail = self._news[name].aircraft or self._tail_of(ferry, legs)
                if tail in self._tails:
                    self._insert_by_time(legs[tail], name)
                    kept[name] = ferry
        return [
            kept[name].model_copy(update={"aircraft": tail, "after": before})
            for tail, own in legs.items()
            for before, name in pairwise([None, *own])
            if name in kept
        ]

    def holds(self, name: str, until: datetime) -> bool:
        """Whether the flight still has a rate or passengers to wait for."""
        if name in self._left or until <= self._now:
            return False
        if name in self.onward:
            return True
        old, new = self._old.get(name), self._new.get(name)
        if not (old and new) or old.departure != new.departure:
            return False
        if _meets_rate(self._child, new, until):
            return True
        return name in self._booked and not _meets_rate(self._parent, old, until)

    def calls(self) -> Iterator[ReserveCall]:
        crews = self._child.crews or Crews()
        reserves = {each.id: each for each in crews.reserves}
        duties = {duty.id: duty.flights for duty in crews.duties}
        for call in self._advised.reserves:
            reserve, name = reserves.get(call.reserve), self.onward.get(call.flight, call.flight)
            is_of_duty = crews.assume or name in duties.get(call.duty, ())
            if not (reserve and is_of_duty and (flight := self._new.get(name))):
                continue
            if left := self._left.get(call.flight):
                stands = left >= (reserve.available_from or left)
            else:
                origin = flight.origin if name == call.flight else self._diverted[name]
                is_of_fleet = None in (reserve.fleet, flight.fleet) or reserve.fleet == flight.fleet
                stands = self._is_followed and origin == reserve.airport and is_of_fleet
            if stands:
                yield call

    def rebookings(self, known: set[str]) -> Iterator[Rebooking]:
        """Those who can't go on as advised stay where that has taken them."""
        old = {e.id: e for e in (self._parent.passengers or Passengers()).itineraries}
        cabins = set(cabins_of(self._child)) if self._advised.rebookings else set()
        for each in self._advised.rebookings or ():
            trip, was = self._trips.get(each.itinerary), old.get(each.itinerary)
            if not (trip and was and (trip.flights, trip.cabin) == (was.flights, was.cabin)):
                continue
            party = self._by_ways_onward(each)
            taken = list(takewhile(self._left.__contains__, party.flights))
            has_parted = any(self.onward.get(name, name) not in trip.flights for name in taken)
            is_overtaken = any(n in self._left and n not in self._planned for n in trip.flights)
            stands = self._is_followed and known.issuperset(party.flights) and not is_overtaken
            if not (stands or has_parted):
                continue
            flights = party.flights if stands else list(takewhile(known.__contains__, taken))
            own = party.cabins[: len(flights)] if cabins.issuperset(party.cabins) else []
            yield party.model_copy(update={"flights": flights, "cabins": own})

    def cancelled(self, plan: WholePlan) -> list[str] | None:
        """Only where a way onward is given up, as it would otherwise be put back."""
        flown = {leg for legs in with_ferries(plan).values() for leg in legs}
        given_up = [
            leg
            for leg, name in self.onward.items()
            if self._was_diverted.get(name) == self._diverted[name] and self._is_given_up(leg)
            if leg not in flown and leg not in self._new
        ]
        if not (given_up and self._is_followed):
            return None
        return [name for name in self._new if name not in flown] + given_up

    def _is_given_up(self, leg: str) -> bool:
        """A result lists its cancellations, and has a way onward unless it has given that up."""
        cancelled = self._advised.cancelled
        is_result = self._advised != self._earlier and leg not in self._planned
        return leg not in self._left and (is_result or leg in (cancelled or ()))

    def _allowed(self, tail: str, legs: list[str]) -> dict[str, PlacedFerry]:
        """Those ferries that have left or still may, each with the time that it now needs."""
        allowed = {}
        for ferry in (self._ferries[name] for name in legs if name in self._ferries):
            if tail not in self._tails or not self._has_cause(ferry):
                continue
            if ferry.continues or ferry.id in self._left:
                allowed[ferry.id] = ferry
            elif block := self._block(tail, ferry):
                arrival = max(ferry.arrival, ferry.departure + timedelta(seconds=block))
                allowed[ferry.id] = ferry.model_copy(update={"arrival": arrival})
        return allowed

    def _block(self, tail: str, ferry: PlacedFerry) -> int | None:
        ferrying = self._ferrying
        may_fly = any(ferrying.may_fly(each) for each in self._aircraft if each.id == tail)
        return ferrying.block(ferry.origin, ferry.destination) if may_fly else None

    @cached_property
    def _ferrying(self) -> Ferrying:
        return Ferrying(self._child.ferries, self._child.flights)

    @cached_property
    def _aircraft(self) -> Sequence[Aircraft]:
        return aircraft_of(self._child)[0]

    def _has_cause(self, ferry: PlacedFerry) -> bool:
        return ferry.id not in self._new and (not ferry.continues or ferry.id in self.onward)

    def _is_at(self, tail: str, place: int, ferry: PlacedFerry | None, legs: list[str]) -> bool:
        """Whether the aircraft is at the ferry's origin after so many of these legs."""
        if not ferry:
            return False
        if not place:
            start = next((each.start_airport for each in self._aircraft if each.id == tail), None)
            return start in (None, ferry.origin)
        last = self._new.get(legs[place - 1]) or self._ferries.get(legs[place - 1])
        return last is not None and last.destination == ferry.origin

    def _tail_of(self, ferry: PlacedFerry, legs: _Legs) -> str:
        holders = (tail for tail, own in legs.items() if ferry.continues in own)
        return next(holders, ferry.aircraft)

    def _insert_by_time(self, legs: list[str], name: str) -> None:
        time = self._left[name]
        earlier = [n for n, leg in enumerate(legs, 1) if self._left.get(leg, time) < time]
        legs.insert(max(earlier, default=0), name)

    def _by_ways_onward(self, party: Rebooking) -> Rebooking:
        """With those of new diversions, and without those of withdrawn ones."""
        withdrawn = {onward_id(name) for name in self._was_diverted} - self.onward.keys()
        new = self._diverted.keys() - self._was_diverted.keys()
        legs = [
            (place, leg)
            for place, name in enumerate(party.flights)
            for leg in ([name, onward_id(name)] if name in new else [name])
            if leg not in withdrawn
        ]
        cabins = [party.cabins[place] for place, _ in legs] if party.cabins else []
        return party.model_copy(update={"flights": [leg for _, leg in legs], "cabins": cabins})


def _meets_rate(request: Request, flight: Flight, until: datetime) -> bool:
    """Whether one counts it at some time from its scheduled departure until it is let go."""
    wait = until - flight.departure
    ends = (
        (flight.origin, "departures", flight.departure),
        (flight.destination, "arrivals", flight.arrival),
    )
    return any(
        getattr(rate, way) is not None and rate.start <= due + wait and due < rate.end
        for airport in request.airports
        for place, way, due in ends
        if airport.id == place
        for rate in airport.rates
    )
