"""A checked request as arrays. A flight is known by its index in the request."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cached_property
from itertools import count, islice, pairwise

import numpy as np

from drar.arrays import Floats, Ints
from drar.problem.turns import TurnTable
from drar.request import Aircraft, Connections, Flight, Request, listed_aircraft

Routing = dict[str, list[int]]
"""The flights of each aircraft, by its id, in the order flown."""


def seconds(moment: datetime) -> int:
    """Times are whole seconds, so that a slack of exactly zero is never lost to rounding."""
    return round(moment.timestamp())


@dataclass(frozen=True)
class Chain:
    """Routes laid end to end. An infinite slack starts a route, since no delay crosses it."""

    flights: Ints
    slacks: Floats
    """Minutes of slack before each flight."""
    new_connections: int = 0
    """How many the current plan does not have."""
    moved_flights: int = 0
    """How many the current plan gives to another aircraft."""

    def inbound(self) -> Ints:
        """The flight before each of `flights`, or -1."""
        return np.where(np.isinf(self.slacks), -1, np.roll(self.flights, 1))


@dataclass(frozen=True)
class Schedule:
    flights: Sequence[Flight]
    aircraft: Sequence[Aircraft]
    turns: TurnTable
    connections: Connections = field(default_factory=Connections)
    current: Routing | None = None
    surplus: Sequence[str] = ()
    """The names of counted aircraft beyond one for each flight, which no routing needs."""

    @classmethod
    def of(cls, request: Request) -> "Schedule":
        current = None
        if request.current_routes is not None:
            index = {flight.id: number for number, flight in enumerate(request.flights)}
            current = {
                route.aircraft: [index[flight] for flight in route.flights]
                for route in request.current_routes
            }
        aircraft, surplus = request.aircraft, []
        if isinstance(aircraft, int):
            names = _aircraft_names(aircraft, current or {})
            useful = len(request.flights) + len(current or {})
            aircraft, surplus = [Aircraft(id=name) for name in names[:useful]], names[useful:]
        if len(fleets := named_fleets(request)) == 1:
            aircraft = [tail.model_copy(update={"fleet": fleets[0]}) for tail in aircraft]
        turns = TurnTable(request.min_turn_minutes, request.turn_times)
        return cls(request.flights, aircraft, turns, request.connections, current, surplus)

    @cached_property
    def departure(self) -> Ints:
        return np.array([seconds(flight.departure) for flight in self.flights], dtype=np.int64)

    @cached_property
    def arrival(self) -> Ints:
        return np.array([seconds(flight.arrival) for flight in self.flights], dtype=np.int64)

    @cached_property
    def by_departure(self) -> list[int]:
        departure = self.departure.tolist()
        return sorted(range(len(self.flights)), key=lambda j: (departure[j], self.flights[j].id))

    @cached_property
    def aircraft_by_id(self) -> dict[str, Aircraft]:
        return {aircraft.id: aircraft for aircraft in self.aircraft}

    @cached_property
    def allowed(self) -> list[frozenset[str]]:
        """By flight: its `allowed_aircraft`, or nothing if any may fly it."""
        return [frozenset(flight.allowed_aircraft or ()) for flight in self.flights]

    @cached_property
    def required(self) -> list[tuple[int, int]]:
        return self._links(self.connections.required)

    @cached_property
    def forbidden(self) -> list[tuple[int, int]]:
        return self._links(self.connections.forbidden)

    @cached_property
    def current_connections(self) -> set[tuple[int, int]]:
        return {link for route in (self.current or {}).values() for link in pairwise(route)}

    @cached_property
    def current_aircraft(self) -> list[list[str]]:
        """By flight. A faulty plan may give it to none, or to several."""
        names: list[list[str]] = [[] for _ in self.flights]
        for name, route in (self.current or {}).items():
            for j in dict.fromkeys(route):
                names[j].append(name)
        return names

    def is_moved(self, flight: int, aircraft: str) -> bool:
        planned = self.current_aircraft[flight]
        return bool(planned) and aircraft not in planned

    @cached_property
    def earliest_ready(self) -> Ints:
        """By flight: when its aircraft can leave again, if it is of the quickest fleet possible."""
        fleets = {aircraft.fleet for aircraft in self.aircraft} or {None}
        ready: Ints = np.min([self.ready(fleet) for fleet in fleets], axis=0)
        return ready

    def ready(self, fleet: str | None) -> Ints:
        """By flight: when an aircraft of this fleet can leave again after it."""
        if fleet not in self._ready_by_fleet:
            turns = [self.turns.after(flight, fleet) for flight in self.flights]
            turn_seconds = np.rint(np.array(turns) * 60).astype(np.int64)
            self._ready_by_fleet[fleet] = self.arrival + turn_seconds
        return self._ready_by_fleet[fleet]

    def slacks(self, aircraft: Aircraft, inbound: Ints, outbound: Ints) -> Floats:
        """Ground time less the turn, or less the maintenance in between if that is longer."""
        arrival, departure = self.arrival[inbound], self.departure[outbound]
        free = self.ready(aircraft.fleet)[inbound]
        if aircraft.maintenance:
            slots = [(seconds(slot.start), seconds(slot.end)) for slot in aircraft.maintenance]
            # Slots don't overlap, so those within a stop are a run of them.
            starts, ends = np.array(sorted(slots)).T
            done = np.append(0, np.cumsum(ends - starts))
            work = done[ends.searchsorted(departure, "right")] - done[starts.searchsorted(arrival)]
            free = np.maximum(free, arrival + work)
        return (departure - free) / 60

    def chain(self, routing: Routing) -> Chain:
        flights = np.array([j for route in routing.values() for j in route], dtype=np.int64)
        slacks, end = np.full(len(flights), np.inf), 0
        for name, route in routing.items():
            begin, end = end, end + len(route)
            if len(route) > 1:
                # The current plan may name an aircraft that is gone.
                aircraft = self.aircraft_by_id.get(name) or Aircraft(
                    id=name, fleet=self.flights[route[0]].fleet
                )
                slacks[begin + 1 : end] = self.slacks(
                    aircraft, flights[begin : end - 1], flights[begin + 1 : end]
                )
        if self.current is None:
            return Chain(flights, slacks)
        links = {link for route in routing.values() for link in pairwise(route)}
        moved = sum(self.is_moved(j, name) for name, route in routing.items() for j in route)
        return Chain(flights, slacks, len(links - self.current_connections), moved)

    @cached_property
    def parts(self) -> list["Part"]:
        """One for each fleet, unless a flight that any fleet may fly ties them together."""
        fleets = dict.fromkeys([a.fleet for a in self.aircraft] + [f.fleet for f in self.flights])
        if None in fleets or len(fleets) == 1:
            return [Part(list(range(len(self.flights))), self, None)]
        return [self._part(fleet) for fleet in fleets]

    def _part(self, fleet: str | None) -> "Part":
        members = [j for j, flight in enumerate(self.flights) if flight.fleet == fleet]
        aircraft = [tail for tail in self.aircraft if tail.fleet == fleet]
        flights = [self.flights[j] for j in members]
        return Part(members, replace(self, flights=flights, aircraft=aircraft, current=None), fleet)

    @cached_property
    def _ready_by_fleet(self) -> dict[str | None, Ints]:
        return {}

    def _links(self, pairs: Sequence[tuple[str, str]]) -> list[tuple[int, int]]:
        index = {flight.id: j for j, flight in enumerate(self.flights)} if pairs else {}
        return [(index[a], index[b]) for a, b in pairs if a in index and b in index]


@dataclass(frozen=True)
class Part:
    """Flights and aircraft that have nothing to do with the rest of a schedule."""

    flights: list[int]
    """For each flight of the part's schedule, its index in the whole."""
    schedule: Schedule
    fleet: str | None


def named_fleets(request: Request) -> list[str]:
    fleets = {flight.fleet for flight in request.flights}
    fleets |= {aircraft.fleet for aircraft in listed_aircraft(request)}
    return sorted(filter(None, fleets))


def _aircraft_names(number: int, current: Routing) -> list[str]:
    """A counted fleet takes the names that the current plan uses, then plain numbers."""
    names = sorted(current, key=lambda name: not current[name])[:number]
    numbers = (name for name in map(str, count(1)) if name not in current)
    return [*names, *islice(numbers, number - len(names))]
