"""Finds the leg and the tail that a message speaks of."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import datetime, timedelta

from drar.formats.values.codes import tail_key
from drar.messages.faults import MessageError
from drar.messages.legs import Leg, ferry_legs, flight_legs
from drar.messages.movements import ARRIVALS, Movement
from drar.places.airports import airport_key
from drar.problem.aircraft import aircraft_names
from drar.wording.phrases import listed
from drar_documents.errors import quoted
from drar_documents.request import Request, WholePlan

_HALF_DAY = timedelta(hours=12)


class Matcher:
    def __init__(self, request: Request, plans: Iterable[WholePlan], now: datetime) -> None:
        """A ferry of a later plan takes the place of one with its id."""
        self._now = now
        ferries = {ferry.id: ferry for plan in plans for ferry in plan.ferries}
        flights = list(flight_legs(request.flights))
        own = list(ferry_legs(ferries.values(), flights))
        self._ferries = [(leg, ferries[leg.id].aircraft) for leg in own]
        self._numbered: dict[int, list[Leg]] = defaultdict(list)
        for leg in flights + own:
            if leg.designator:
                self._numbered[leg.designator.number].append(leg)
        self._ids = {flight.id for flight in request.flights}
        self._tails: dict[str, list[str]] = defaultdict(list)
        for name in aircraft_names(request):
            self._tails[tail_key(name.upper())].append(name)
        self.diversions: dict[str, str] = {}
        """By leg: the `airport_key` of where it lands instead."""

    def tail(self, movement: Movement) -> str | None:
        names = self._tails.get(tail_key(movement.registration or ""), [])
        if len(names) == 1:
            return names[0]
        return movement.registration if movement.registration in names else None

    def lands_at(self, leg: Leg) -> str:
        return self.diversions.get(leg.id, leg.destination)

    def leg(self, movement: Movement) -> Leg:
        """Raises `MessageError`."""
        named = [
            leg
            for leg in self._numbered.get(movement.designator.number, ())
            if leg.designator and leg.designator.may_be(movement.designator)
        ]
        # An airline gives a ferry a number of its own choice.
        ferries = [leg for leg, tail in self._ferries if not named and tail == self.tail(movement)]
        dated = [leg for leg in named if _is_on_day(leg, movement)]
        dated += [leg for leg in ferries if _is_about_day(leg, movement.day)]
        if not movement.is_diversion:
            dated += [
                onward
                for leg in dated
                if self.lands_at(leg) != leg.destination and leg.id in self._ids
                if (onward := leg.onward_from(self.lands_at(leg))).id not in self._ids
            ]
        ranked = sorted(
            ((self._rank(leg, movement), leg) for leg in dated if self._is_there(leg, movement)),
            key=lambda pair: pair[0],
        )
        if not ranked:
            raise MessageError(movement.line, "unknown_flight", _why_not(movement, named, dated))
        if len(ranked) > 1 and ranked[0][0] == ranked[1][0]:
            cause = f"{movement} may be {quoted(ranked[0][1].id)} or {quoted(ranked[1][1].id)}"
            raise MessageError(movement.line, "ambiguous_flight", cause)
        return ranked[0][1]

    def _is_there(self, leg: Leg, movement: Movement) -> bool:
        station = airport_key(movement.station)
        if movement.is_diversion:
            return station in (leg.destination, self.lands_at(leg), leg.origin)
        if movement.is_from_origin:
            return station == leg.origin
        if any(event in movement.stamps for event in ARRIVALS):
            return station == self.lands_at(leg)
        # Either end may send an estimate.
        if movement.bound_for and station == leg.origin:
            return airport_key(movement.bound_for) in (leg.destination, self.lands_at(leg))
        return station in (leg.origin, self.lands_at(leg)) and (
            not movement.bound_for or airport_key(movement.bound_for) == self.lands_at(leg)
        )

    def _rank(self, leg: Leg, movement: Movement) -> tuple[object, ...]:
        """The least is the likeliest."""
        due = leg.departure if movement.is_from_origin else leg.arrival
        gaps = (abs(stamp.nearest(due) - due) for stamp in movement.stamps.values())
        gap, own = min(gaps, default=timedelta(0)), leg.designator
        end = leg.origin if movement.is_from_origin else self.lands_at(leg)
        return (
            not own or own.suffix != movement.designator.suffix,
            not own or own.airline != movement.designator.airline,
            end != airport_key(movement.station),
            gap > _HALF_DAY,
            abs(due - self._now) > _HALF_DAY,
            leg.flight_date.day != movement.day,
            gap,
            abs(due - self._now),
            bool(leg.continues),
        )


def _is_on_day(leg: Leg, movement: Movement) -> bool:
    """Some stations give the day of their own leg, and not that of the flight's first."""
    is_of_flight = movement.day in (leg.flight_date.day, leg.departure.day)
    return is_of_flight and movement.leg_day in (None, leg.departure.day)


def _is_about_day(ferry: Leg, day: int) -> bool:
    """Its time moves from plan to plan, perhaps over midnight."""
    return day in ((ferry.departure - _HALF_DAY).day, (ferry.departure + _HALF_DAY).day)


def _why_not(movement: Movement, named: list[Leg], dated: list[Leg]) -> str:
    if dated:
        way = "leave from" if movement.is_from_origin else "land at"
        legs = listed((f"{quoted(leg.origin)} to {quoted(leg.destination)}" for leg in dated), 3)
        return f"{movement} does not {way} {movement.station}. It flies {legs}"
    if named:
        days = listed(dict.fromkeys(str(leg.flight_date) for leg in named), 3)
        return f"{movement.designator} does not fly on day {movement.day} in UTC, but on {days}"
    return f"No flight has the number {movement.designator}"
