"""What a result decides that an ASM can say, against the request's current plan."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import timedelta
from typing import Literal

from drar.messages.legs import Leg, ferry_legs, flight_legs
from drar.places.airports import airport_key
from drar.problem.aircraft import aircraft_of
from drar.problem.live.feed import believed, diversions, onward_id
from drar.problem.plan import whole_plan_of
from drar.problem.recovery.events import with_ferries
from drar_documents.request import Aircraft, FlightUpdate, Request, WholePlan
from drar_documents.request.live import has_left
from drar_documents.request.whole import current_plan_of
from drar_documents.result import Result

_NO_NEWS = FlightUpdate()
_MINUTE = timedelta(minutes=1)


@dataclass(frozen=True, slots=True)
class Equipment:
    service: Literal["J", "G", "P"]
    """Scheduled passengers, an extra section, or positioning."""
    fleet: str | None
    aircraft: Aircraft | None
    is_new_type: bool = True


@dataclass(frozen=True, slots=True)
class Change:
    action: Literal["NEW", "CNL", "RIN", "RPL", "EQT", "RRT", "TIM"]
    leg: Leg
    """As the current plan has it."""
    equipment: Equipment | None = None
    routing: tuple[Leg, ...] = ()
    """The legs with their new airports and times."""


def changes_of(request: Request, result: Result) -> list[Change]:
    """Those of the flights in order of departure, and then those of the ferries."""
    comparison = _Comparison(request, result)
    flights = list(flight_legs(request.flights))
    changes = [change for leg in flights for change in comparison.of_flight(leg)]
    return changes + list(comparison.of_ferries(flights))


class _Comparison:
    def __init__(self, request: Request, result: Result) -> None:
        self._live = live = request.live
        self._old = current_plan_of(request) or WholePlan(routes=[])
        self._new = whole_plan_of(result)
        self._old_tails, self._new_tails = _tails(self._old), _tails(self._new)
        self._aircraft = {each.id: each for each in aircraft_of(request)[0]}
        self._fleets = {flight.id: flight.fleet for flight in request.flights}
        self._expected = {flight.id: flight for flight in result.flights}
        self._updates = believed(request, live)[0] if live else {}
        self._diversions = diversions(request)
        self._cancelled = set(self._old.cancelled or ())
        self._onward = {each.continues: each for each in self._new.ferries if each.continues}

    def of_flight(self, leg: Leg) -> Iterator[Change]:
        if leg.id in self._diversions:
            yield from self._of_diversion(leg)
        if self._is_past_deciding(leg.id):
            return
        # Only a live plan cancels by leaving out. Another may just be incomplete.
        is_unrouted = self._live and leg.id not in self._old_tails
        was_cancelled = is_unrouted or leg.id in self._cancelled
        if leg.id not in self._new_tails:
            if not was_cancelled:
                yield Change("CNL", leg)
            return
        if was_cancelled:
            yield Change("RIN", leg)
        if retimed := self._retimed(leg):
            yield Change("TIM", leg, routing=(retimed,))
        yield from self._of_aircraft(leg, "J")

    def of_ferries(self, flights: list[Leg]) -> Iterator[Change]:
        old, new = (
            {
                leg.id: leg
                for leg in ferry_legs(plan.ferries, flights)
                if not self._is_past_deciding(leg.id)
            }
            for plan in (self._old, self._new)
        )
        for name, leg in list(old.items()):
            if name not in new or new[name].flight_date != leg.flight_date:
                yield Change("CNL", old.pop(name))
        carrying = {name for party in self._new.rebookings or () for name in party.flights}
        for name, leg in new.items():
            service: Literal["G", "P"] = "G" if name in carrying else "P"
            was = old.get(name)
            if not was or (was.origin, was.destination) != (leg.origin, leg.destination):
                yield Change("RPL" if was else "NEW", leg, self._equipment(name, service), (leg,))
                continue
            if max(abs(leg.departure - was.departure), abs(leg.arrival - was.arrival)) >= _MINUTE:
                yield Change("TIM", was, routing=(leg,))
            yield from self._of_aircraft(was, service)

    def _is_past_deciding(self, name: str) -> bool:
        """The airline's own systems have told of it."""
        update = self._updates.get(name, _NO_NEWS)
        return update.cancelled or has_left(update)

    def _retimed(self, leg: Leg) -> Leg | None:
        if self._live:
            was, held = ((plan.holds or {}).get(leg.id) for plan in (self._old, self._new))
            own = self._expected[leg.id]
            is_changed = held != was and (held or (was and was > self._live.now))
            if not (is_changed and own.expected_departure and own.expected_arrival):
                return None
            return replace(leg, departure=own.expected_departure, arrival=own.expected_arrival)
        before, after = (plan.shifts.get(leg.id, 0) for plan in (self._old, self._new))
        shift = after * _MINUTE
        moved = replace(leg, departure=leg.departure + shift, arrival=leg.arrival + shift)
        return None if before == after else moved

    def _of_aircraft(self, leg: Leg, service: Literal["J", "G", "P"]) -> Iterator[Change]:
        was, equipment = self._old_tails.get(leg.id), self._equipment(leg.id, service)
        if was != self._new_tails[leg.id]:
            tail = self._aircraft.get(was or "")
            old_fleet = (tail and tail.fleet) or self._fleets.get(leg.id)
            is_new_type = old_fleet not in (None, equipment.fleet)
            yield Change("EQT", leg, replace(equipment, is_new_type=is_new_type))

    def _of_diversion(self, leg: Leg) -> Iterator[Change]:
        """The flight's routing, when its way onward is first planned or is given up."""
        name, own, onward = onward_id(leg.id), self._expected[leg.id], self._onward.get(leg.id)
        was_planned, was_given_up = name in self._old_tails, name in self._cancelled
        is_unchanged = was_planned if onward else was_given_up
        flown = replace(
            leg,
            destination=airport_key(self._diversions[leg.id]),
            departure=own.expected_departure or leg.departure,
            arrival=own.expected_arrival or leg.arrival,
        )
        routing = [flown]
        if onward:
            way = leg.onward_from(flown.destination)
            routing.append(replace(way, departure=onward.departure, arrival=onward.arrival))
        if not is_unchanged:
            yield Change("RRT", leg, self._equipment(leg.id, "J"), tuple(routing))
        if onward and not self._is_past_deciding(name):
            before = self._old_tails[name] if was_planned else self._new_tails.get(leg.id)
            if before != onward.aircraft:
                yield Change("EQT", routing[-1], self._equipment(name, "J"))

    def _equipment(self, name: str, service: Literal["J", "G", "P"]) -> Equipment:
        tail = self._aircraft.get(self._new_tails.get(name, ""))
        return Equipment(service, (tail and tail.fleet) or self._fleets.get(name), tail)


def _tails(plan: WholePlan) -> dict[str, str]:
    return {leg: tail for tail, legs in with_ferries(plan).items() for leg in legs}
