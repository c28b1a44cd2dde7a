"""First in, first out: the aircraft that has been ready longest takes the next departure."""

import heapq
import math
from collections import Counter, defaultdict, deque

from drar.problem.clock import seconds
from drar.problem.counting import missing_aircraft
from drar.problem.plan import Routing
from drar.problem.schedule import Schedule

_FROM_THE_START = -math.inf


_Waiting = tuple[float, int, str | None]
"""When an aircraft is ready, its number and its fleet."""


class _Queue:
    """The aircraft at one airport, in a heap for each fleet and one, under None, for all."""

    def __init__(self) -> None:
        self._heaps: dict[str | None, list[_Waiting]] = defaultdict(list)
        self._gone: Counter[tuple[str | None, _Waiting]] = Counter()

    def add(self, ready: float, number: int, fleet: str | None) -> None:
        for key in {None, fleet}:
            heapq.heappush(self._heaps[key], (ready, number, fleet))

    def first_ready(self) -> float:
        return self._heap(None)[0][0]

    def take(self, fleet: str | None) -> int:
        """The first aircraft of the fleet, or failing that of any."""
        first = (self._heap(fleet) or self._heap(None))[0]
        self._gone.update((key, first) for key in {None, first[2]})
        return first[1]

    def _heap(self, fleet: str | None) -> list[_Waiting]:
        heap = self._heaps[fleet]
        while heap and self._gone[fleet, heap[0]]:
            self._gone[fleet, heapq.heappop(heap)] -= 1
        return heap


def fifo_routing(schedule: Schedule) -> Routing:
    """Needs enough aircraft. Heeds fleets and turn times, and may break any other rule.

    Ties go to the earlier flight id, then the earlier aircraft.
    """
    routing: Routing = {aircraft.id: [] for aircraft in schedule.aircraft}
    for part in schedule.parts:
        for aircraft, route in zip(part.schedule.aircraft, _routes(part.schedule), strict=True):
            routing[aircraft.id] = [part.flights[j] for j in route]
    return routing


def _routes(schedule: Schedule) -> list[list[int]]:
    """Aircraft that may start anywhere go first where they are needed. The spare ones have been
    ready longest of all, so they take the earliest departures that have no fresh aircraft."""
    aircraft = schedule.aircraft
    available = [
        seconds(a.available_from) if a.available_from else _FROM_THE_START for a in aircraft
    ]
    waiting: dict[str, _Queue] = defaultdict(_Queue)
    unplaced: deque[int] = deque()
    for number in sorted(range(len(aircraft)), key=available.__getitem__):
        if start := aircraft[number].start_airport:
            waiting[start].add(available[number], number, aircraft[number].fleet)
        else:
            unplaced.append(number)
    missing = {j: airport for airport, first in missing_aircraft(schedule).items() for j in first}
    for j in filter(missing.__contains__, schedule.by_departure):
        number = unplaced.popleft()
        waiting[missing[j]].add(available[number], number, aircraft[number].fleet)

    routes: list[list[int]] = [[] for _ in aircraft]
    for j in schedule.by_departure:
        flight = schedule.flights[j]
        queue = waiting[flight.origin]
        if unplaced and available[unplaced[0]] < queue.first_ready():
            spare = unplaced.popleft()
            queue.add(available[spare], spare, aircraft[spare].fleet)
        number = queue.take(flight.fleet)
        routes[number].append(j)
        ready = int(schedule.ready(aircraft[number].fleet)[j])
        waiting[flight.destination].add(ready, number, aircraft[number].fleet)
    return routes
