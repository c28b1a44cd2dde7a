"""The nodes and arcs for aircraft that turn alike, numbered from 0 and not yet in order."""

from dataclasses import dataclass, fields
from typing import NamedTuple

import numpy as np

from drar.arrays import Flags, Ints
from drar.problem.clock import seconds
from drar.problem.schedule import Schedule
from drar.request import Aircraft
from drar.solver.network.fleet import may_idle
from drar.solver.network.graph import CHECK, DAWN, DUSK, END, FLIGHT, GROUND, NONE, SLOT, START
from drar.solver.network.queues import Airports, Breaks, stamp
from drar.solver.ragged import ranges


class Starter(NamedTuple):
    """One aircraft that stands for its group."""

    aircraft: Aircraft
    row: int
    first_slot_row: int


@dataclass(frozen=True)
class Nodes:
    kind: Ints
    row: Ints
    check: Ints
    origin: Ints
    destination: Ints
    begin: Ints
    end: Ints
    ready: Ints

    @classmethod
    def of(cls, count: int, *columns: Ints | list[int] | int) -> "Nodes":
        return cls(*(np.full(count, column, np.int64) for column in columns))

    @classmethod
    def joined(cls, pieces: list["Nodes"]) -> "Nodes":
        names = [column.name for column in fields(cls)]
        return cls(*(np.concatenate([getattr(piece, name) for piece in pieces]) for name in names))


class Checks(NamedTuple):
    nodes: Nodes
    may_wait: Flags


class Layer:
    """First the flights, slots and checks, then their ground nodes, the starts and the ends."""

    def __init__(
        self,
        schedule: Schedule,
        flights: Ints,
        starters: list[Starter],
        airports: Airports,
        breaks: Breaks,
        checks: Checks,
        charges_changes: bool,
    ) -> None:
        self._airports, self._breaks = airports, breaks
        pieces = [_flights(schedule, flights, starters, airports), _slots(starters, airports)]
        stops = Nodes.joined([*pieces, checks.nodes])
        count = len(stops.row)
        self.queue = np.lexsort((stops.row, stamp(stops.origin, stops.begin)))
        self.ground = count + np.arange(count)
        place, time = stops.origin[self.queue], stops.begin[self.queue]
        self._stamps = stamp(place, time)
        starts = _starts(starters, airports)
        idle_at = np.array([_idle_airport(each.aircraft, airports) for each in starters])
        self._ends = np.union1d(stops.destination, idle_at)
        self._first_end = 2 * count + len(starters)
        ground = Nodes.of(count, GROUND, NONE, NONE, place, place, time, time, time)
        ends = Nodes.of(len(self._ends), END, NONE, NONE, self._ends, self._ends, DUSK, DUSK, DUSK)
        self.nodes = Nodes.joined([stops, ground, starts, ends])

        # A flight's nodes lie side by side, unless one of them can lead on before another begins.
        self.rank, flies = self.nodes.begin.copy(), np.flatnonzero(stops.kind == FLIGHT)
        onward = (stops.ready if len(flies) == count else stops.end)[flies]
        self.rank[flies] = np.minimum(schedule.latest_departure[stops.row[flies]], onward - 1)
        self.earliest = np.arange(len(self.rank))
        is_first = np.diff(stops.row[flies], prepend=NONE) != 0
        self.earliest[flies] = np.maximum.accumulate(flies * is_first)
        self.guard = self.nodes.ready.copy()
        self.queue_start, self.queue_end = np.zeros((2, len(self.guard)), np.int64)
        self.last_stop = np.full(len(self.guard), NONE)
        self._arcs: list[tuple[Ints, Ints]] = []
        self._link_stops(stops, checks.may_wait)
        self._link_ground(place, time)
        for number, starter in enumerate(starters):
            self._link_start(2 * count + number, starter, int(idle_at[number]), charges_changes)
        ending = np.flatnonzero(self.last_stop != NONE)
        self._arcs.append((ending, self.last_stop[ending]))
        self.tails, self.heads = (np.concatenate(side) for side in zip(*self._arcs, strict=True))

    def _reach(self, airport: Ints, ready: Ints | int) -> tuple[Ints, Ints]:
        """The places in the queue that are open to an aircraft."""
        latest = self._breaks.latest_departure(airport, ready)
        first = self._stamps.searchsorted(stamp(airport, ready))
        return first, self._stamps.searchsorted(latest, "right")

    def _link_stops(self, stops: Nodes, may_wait: Flags) -> None:
        count, there = len(stops.row), stops.destination
        self.queue_start[:count], self.queue_end[:count] = self._reach(there, stops.ready)
        hurried = np.flatnonzero(stops.kind == CHECK)[~may_wait]
        self.queue_end[hurried] = self._stamps.searchsorted(
            stamp(there, stops.end)[hurried], "right"
        )
        may_stay = self._breaks.latest_departure(there, stops.ready) == stamp(there, DUSK)
        may_stay &= stops.kind != CHECK
        self.last_stop[:count][may_stay] = self._first_end + self._ends.searchsorted(
            there[may_stay]
        )
        # Work may begin during the turn.
        slots = np.flatnonzero(stops.kind[self.queue] != FLIGHT)
        first = self._stamps[slots].searchsorted(stamp(there, stops.end))
        early = self._stamps[slots].searchsorted(stamp(there, stops.ready)) - first
        tails = np.repeat(np.arange(count), early)
        self._arcs.append((tails, self.queue[slots[ranges(first, early)]]))

    def _link_ground(self, place: Ints, time: Ints) -> None:
        waits = np.flatnonzero(np.arange(1, len(place) + 1) < self._reach(place, time)[1])
        self._arcs += [(self.ground, self.queue), (self.ground[waits], self.ground[waits + 1])]

    def _link_start(self, node: int, starter: Starter, idle_at: int, charges_changes: bool) -> None:
        aircraft, nodes = starter.aircraft, self.nodes
        anywhere = aircraft.start_airport is None
        places = np.arange(len(self._airports)) if anywhere else nodes.origin[node : node + 1]
        first, end = self._reach(places, int(nodes.ready[node]))
        heads = self.ground[first[first < end]]
        if aircraft.maintenance:
            if charges_changes and may_idle(aircraft):
                # The fee depends on whether it flies at all, so its slots must remember that.
                self.guard[node], heads = DUSK, self.queue[ranges(first, end - first)]
            [slot] = np.flatnonzero(nodes.row == starter.first_slot_row)
            if nodes.begin[slot] < nodes.ready[node] and nodes.origin[slot] in places:
                heads = np.append(heads, slot)
        elif may_idle(aircraft):
            self.last_stop[node] = self._first_end + self._ends.searchsorted(idle_at)
        self._arcs.append((np.full(len(heads), node), heads))


def _flights(
    schedule: Schedule, flights: Ints, starters: list[Starter], airports: Airports
) -> Nodes:
    legs = [schedule.flights[j] for j in flights.tolist()]
    origin = airports.numbers([leg.origin for leg in legs])
    destination = airports.numbers([leg.destination for leg in legs])
    times = schedule.departure, schedule.arrival, schedule.ready(starters[0].aircraft.fleet)
    shifts = schedule.shifts[flights]
    leg, option = np.nonzero(np.diff(shifts, prepend=DAWN))
    own = (each[flights[leg]] + shifts[leg, option] for each in times)
    return Nodes.of(len(leg), FLIGHT, flights[leg], NONE, origin[leg], destination[leg], *own)


def _slots(starters: list[Starter], airports: Airports) -> Nodes:
    slots = [
        (row, airports[slot.airport], seconds(slot.start), seconds(slot.end))
        for aircraft, _, first_row in starters
        for row, slot in enumerate(sorted(aircraft.maintenance, key=lambda s: s.start), first_row)
    ]
    row, place, begin, end = np.array(slots, dtype=np.int64).reshape(-1, 4).T
    return Nodes.of(len(row), SLOT, row, NONE, place, place, begin, end, end)


def _starts(starters: list[Starter], airports: Airports) -> Nodes:
    aircraft = [starter.aircraft for starter in starters]
    place = [airports[a.start_airport] if a.start_airport else NONE for a in aircraft]
    ready = [seconds(a.available_from) if a.available_from else DAWN for a in aircraft]
    rows = [starter.row for starter in starters]
    return Nodes.of(len(rows), START, rows, NONE, place, place, DAWN, DAWN, ready)


def _idle_airport(aircraft: Aircraft, airports: Airports) -> int:
    name = aircraft.end_airport or aircraft.start_airport
    return airports[name] if name else NONE
