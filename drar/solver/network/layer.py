"""The nodes and arcs for aircraft that turn alike, numbered from 0 and not yet in order."""

import numpy as np

from drar.problem.airports import Airports
from drar.problem.schedule import Schedule
from drar.runtime.arrays import NONE, Flags, Ints
from drar.runtime.ragged import ranges
from drar.solver.network.fleet import may_idle
from drar.solver.network.graph import CHECK, DUSK, END, FLIGHT, GROUND
from drar.solver.network.nodes import Nodes, Starter, Visits
from drar.solver.network.queues import Breaks, stamp
from drar_documents.request import Aircraft


class Layer:
    """First the flights, slots and checks, then their ground nodes, the starts and the ends."""

    def __init__(
        self,
        schedule: Schedule,
        visits: Visits,
        starts: Nodes,
        starters: list[Starter],
        airports: Airports,
        breaks: Breaks,
        charges_changes: bool,
    ) -> None:
        self._airports, self._breaks, self._schedule = airports, breaks, schedule
        stops, count = visits.nodes, len(visits.nodes.row)
        self.queue = np.lexsort((stops.row, stamp(stops.origin, stops.queued)))
        self.ground = count + np.arange(count)
        place, time = stops.origin[self.queue], stops.queued[self.queue]
        self._stamps = stamp(place, time)
        idle_at = np.array([_idle_airport(each.aircraft, airports) for each in starters])
        self._ends = np.union1d(stops.destination, idle_at)
        self._first_end = 2 * count + len(starters)
        ground = Nodes.of(count, GROUND, NONE, NONE, place, place, time, time, time)
        ends = Nodes.of(len(self._ends), END, NONE, NONE, self._ends, self._ends, DUSK, DUSK, DUSK)
        self.nodes = Nodes.joined([stops, ground, starts, ends])

        # A flight's nodes lie side by side, unless one of them can lead on before another begins.
        self.rank, flies = self.nodes.queued.copy(), np.flatnonzero(stops.kind == FLIGHT)
        if schedule.windows:
            onward = (stops.ready if len(flies) == count else stops.end)[flies]
            self.rank[flies] = np.minimum(schedule.latest_departure[stops.row[flies]], onward - 1)
        self.earliest = np.arange(len(self.rank))
        is_first = np.diff(stops.row[flies], prepend=NONE) != 0
        self.earliest[flies] = np.maximum.accumulate(flies * is_first)
        self.guard = np.maximum(self.nodes.ready, self.nodes.resume)
        self.queue_start, self.queue_end = np.zeros((2, len(self.guard)), np.int64)
        self.last_stop = np.full(len(self.guard), NONE)
        self._arcs: list[tuple[Ints, Ints]] = []
        self._link_stops(stops, visits.may_wait)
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
        self.queue_start[:count], self.queue_end[:count] = self._reach(there, stops.next_from)
        at_once = self._stamps.searchsorted(stamp(there, stops.next_from), "right")
        self.queue_end[:count] = np.where(may_wait, self.queue_end[:count], at_once)
        may_stay = self._breaks.latest_departure(there, stops.ready) == stamp(there, DUSK)
        may_stay &= may_wait & (stops.kind != CHECK)
        self.last_stop[:count][may_stay] = self._first_end + self._ends.searchsorted(
            there[may_stay]
        )
        # Work may begin during the turn.
        work = self.queue[stops.kind[self.queue] != FLIGHT]
        stamps, lead = stamp(stops.origin, stops.queued)[work], int(bool(self._schedule.live))
        # A node in front of a flight leads on to the later slots in front of the same.
        since = np.where(may_wait | (stops.kind == CHECK), stops.end - lead, stops.queued)
        first = stamps.searchsorted(stamp(there, since))
        early = np.maximum(stamps.searchsorted(stamp(there, stops.next_from)) - first, 0)
        tails, heads = np.repeat(np.arange(count), early), work[ranges(first, early)]
        is_later = (stops.queued[heads] > stops.queued[tails]) | (
            stops.row[heads] > stops.row[tails]
        )
        self._arcs.append((tails[is_later], heads[is_later]))

    def _link_ground(self, place: Ints, time: Ints) -> None:
        waits = np.flatnonzero(np.arange(1, len(place) + 1) < self._reach(place, time)[1])
        self._arcs += [(self.ground, self.queue), (self.ground[waits], self.ground[waits + 1])]

    def _link_start(self, node: int, starter: Starter, idle_at: int, charges_changes: bool) -> None:
        aircraft, nodes = starter.aircraft, self.nodes
        live = self._schedule.live
        idles = may_idle(aircraft) and not (live and live.committed[aircraft.id])
        places = nodes.origin[node : node + 1]
        if places[0] == NONE:
            places = self._airports.real()
        # The flights that wait for the aircraft must know which it is.
        first = self._reach(places, int(nodes.next_from[node]))[0]
        unaffected, end = self._reach(places, int(self.guard[node]))
        if aircraft.maintenance and charges_changes and idles:
            # The fee depends on whether it flies at all, so its slots must remember that.
            self.guard[node], unaffected = DUSK, end
        heads = np.append(
            self.queue[ranges(first, unaffected - first)], self.ground[unaffected[unaffected < end]]
        )
        if aircraft.maintenance:
            slot = np.flatnonzero(nodes.row == starter.first_slot_row)[0]
            if nodes.queued[slot] < nodes.next_from[node] and nodes.origin[slot] in places:
                heads = np.append(heads, slot)
        elif idles:
            self.last_stop[node] = self._first_end + self._ends.searchsorted(idle_at)
        self._arcs.append((np.full(len(heads), node), heads))


def _idle_airport(aircraft: Aircraft, airports: Airports) -> int:
    name = aircraft.end_airport or aircraft.start_airport
    return airports[name] if name else NONE
