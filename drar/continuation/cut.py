"""A plan at one moment: what it has flown by then, and what it never will."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cached_property

from drar.continuation.diversions import with_ways_onward_listed
from drar.problem.aircraft import aircraft_names
from drar.problem.live.feed import believed
from drar_documents.errors import InvalidRequestError, fault_at
from drar_documents.request import Flight, FlightUpdate, PlacedFerry, Request
from drar_documents.request.live import has_left
from drar_documents.result import FlightRisk, Result, TaskStatus

_NO_NEWS = FlightUpdate()


@dataclass(frozen=True)
class Leg:
    """A flight or a ferry, with the aircraft and the times that the plan gives it."""

    flight: Flight
    aircraft: str
    departure: datetime
    arrival: datetime
    block: timedelta


@dataclass(frozen=True)
class Cut:
    parent: Request
    result: Result
    time: datetime
    updates: dict[str, FlightUpdate]
    """Those of a live parent that can be believed."""
    flown: dict[str, Leg]
    to_come: dict[str, Leg]
    """By flight, in order of departure, like `flown`."""
    unflown: set[str]
    """The flights that were due out and have no aircraft, or that are marked cancelled."""

    @classmethod
    def of(cls, parent: Request, result: Result, time: datetime) -> "Cut":
        _check(parent, result, time)
        updates = believed(parent, parent.live)[0] if parent.live else {}
        parent, result = with_ways_onward_listed(parent, result)
        planned = {each.id: each for each in result.flights}
        now = parent.live.now if parent.live else time
        legs = [_ferry_leg(each, updates.get(each.id, _NO_NEWS), now) for each in result.ferries]
        unflown = set()
        for flight in parent.flights:
            update, own = updates.get(flight.id, _NO_NEWS), planned[flight.id]
            if own.aircraft and not update.cancelled:
                legs.append(_leg(flight, own.aircraft, own, update))
            elif update.cancelled or flight.departure < time:
                unflown.add(flight.id)
        flown: dict[str, Leg] = {}
        to_come: dict[str, Leg] = {}
        for leg in sorted(legs, key=lambda leg: leg.departure):
            is_off = leg.departure < time or has_left(updates.get(leg.flight.id, _NO_NEWS))
            (flown if is_off else to_come)[leg.flight.id] = leg
        return cls(parent, result, time, updates, flown, to_come, unflown)

    @cached_property
    def gone(self) -> set[str]:
        return self.flown.keys() | self.unflown

    @cached_property
    def flown_by(self) -> dict[str, list[Leg]]:
        legs = defaultdict(list)
        for leg in self.flown.values():
            legs[leg.aircraft].append(leg)
        return dict(legs)

    @cached_property
    def next_of(self) -> dict[str, Leg]:
        """By aircraft: its first flight to come."""
        return {leg.aircraft: leg for leg in reversed(self.to_come.values())}

    @cached_property
    def tasks_of(self) -> dict[str, list[TaskStatus]]:
        tasks = defaultdict(list)
        for task in self.result.tasks:
            tasks[task.aircraft].append(task)
        return dict(tasks)

    def closed_tasks(self, aircraft: str, ready: datetime) -> set[tuple[str, datetime]]:
        """The id and `due` of each of its tasks that has begun when it is ready again."""
        own = self.tasks_of.get(aircraft, ())
        return {(each.task, each.due) for each in own if each.start and each.start < ready}

    def is_turn(self, inbound: str, outbound: str) -> bool:
        """Whether an aircraft's last flight before the cut leads to that one after it."""
        before = self.flown.get(inbound)
        if before is None or self.flown_by[before.aircraft][-1] is not before:
            return False
        after = self.next_of.get(before.aircraft)
        return after is not None and after.flight.id == outbound


def _leg(flight: Flight, aircraft: str, planned: FlightRisk, update: FlightUpdate) -> Leg:
    shift, left, landed = (
        timedelta(minutes=planned.shift_minutes),
        update.actual_departure,
        update.actual_arrival,
    )
    return Leg(
        flight,
        aircraft,
        planned.expected_departure or flight.departure + shift,
        planned.expected_arrival or flight.arrival + shift,
        landed - left if left and landed else flight.arrival - flight.departure,
    )


def _ferry_leg(ferry: PlacedFerry, update: FlightUpdate, now: datetime) -> Leg:
    """A result gives one that has left the times that it was planned for."""
    flight = Flight(**ferry.model_dump(include=set(Flight.model_fields)))
    block, left, landed = (
        ferry.arrival - ferry.departure,
        update.actual_departure,
        update.actual_arrival,
    )
    if not has_left(update):
        return Leg(flight, ferry.aircraft, ferry.departure, ferry.arrival, block)
    departure = left or (landed or now) - block
    arrival = landed or max(update.estimated_arrival or departure + block, now)
    return Leg(flight, ferry.aircraft, departure, arrival, arrival - departure if landed else block)


def _check(parent: Request, result: Result, time: datetime) -> None:
    has_its_flights = {each.id for each in result.flights} == {f.id for f in parent.flights}
    names = {route.aircraft for route in result.routes if route.flights}
    if not (has_its_flights and names <= set(aircraft_names(parent))):
        message = "The result is not of this request: their flights or aircraft differ"
        raise InvalidRequestError([fault_at("wrong_result", message)])
    if parent.live and time < parent.live.now:
        message = (
            f"A live plan can't be continued from {time.isoformat()}, which is before its "
            f"now, {parent.live.now.isoformat()}"
        )
        raise InvalidRequestError([fault_at("out_of_range", message, "from")])
