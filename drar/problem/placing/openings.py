"""When an aircraft is free for a check, and when a base is."""

from bisect import bisect_left, insort
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from drar.problem.clock import duration, seconds
from drar.problem.plan import Visit
from drar.problem.programme import EVER, free_from
from drar.problem.schedule import Schedule


class Opening(NamedTuple):
    """Time at a base, between flights and slots, that is long enough for one kind of check."""

    check: int
    place: int
    """In the route: the flight that follows."""
    airport: str
    since: int
    until: int


def openings(schedule: Schedule, name: str, route: Sequence[int]) -> dict[int, list[Opening]]:
    """For each check that the aircraft needs, in order of time."""
    aircraft = schedule.aircraft_by_id[name]
    slots = sorted((seconds(slot.start), seconds(slot.end)) for slot in aircraft.maintenance)
    available = free_from(aircraft)
    landed, leaves = [available, *schedule.arrival[route].tolist()], schedule.due_out[route]
    found = {}
    for limit in schedule.programme.limits(name):
        length, bases = duration(limit.kind.duration_minutes), set(limit.kind.airports)
        found[limit.check] = [
            Opening(limit.check, place, airport, since, until)
            for place, j in enumerate(route)
            if (airport := schedule.flights[j].origin) in bases
            for since, until in _gaps(
                max(landed[place], limit.not_before), int(leaves[place]), slots
            )
            if until - since >= length
        ]
    return found


def _gaps(since: int, until: int, slots: list[tuple[int, int]]) -> Iterator[tuple[int, int]]:
    for start, end in slots:
        if start < until and end > since:
            yield since, start
            since = end
    yield since, until


class Bookings:
    """The checks under way at the bases that have a capacity."""

    def __init__(self, schedule: Schedule, visits: Iterable[Visit] = ()) -> None:
        self._checks = schedule.programme.checks
        self._starts: dict[tuple[int, str], list[int]] = defaultdict(list)
        for visit in visits:
            self.add(visit)

    def add(self, visit: Visit) -> None:
        insort(self._starts[visit.check, visit.airport], visit.start)

    def remove(self, visit: Visit) -> None:
        self._starts[visit.check, visit.airport].remove(visit.start)

    def latest(self, opening: Opening, own: Sequence[Visit]) -> Visit | None:
        """The last visit that fits the opening, beside the aircraft's own and those booked."""
        check, end = self._checks[opening.check], opening.until
        length = duration(check.duration_minutes)
        while end - length >= opening.since:
            clashes = [v.start for v in own if v.start < end and v.end > end - length]
            if not (clashes := clashes or self._full_from(opening, end - length, length)):
                return Visit(end - length, end, opening.check, opening.airport)
            end = min(clashes)
        return None

    def _full_from(self, opening: Opening, start: int, length: int) -> list[int]:
        """When the base's full spells begin, of those that a visit from `start` would meet."""
        most = self._checks[opening.check].capacity.get(opening.airport)
        if most is None:
            return []
        starts = self._starts[opening.check, opening.airport]
        near = starts[bisect_left(starts, start - length + 1) : bisect_left(starts, start + length)]
        runs = zip(near, near[most - 1 :], strict=False)
        return [last for first, last in runs if last < first + length] if most else [EVER]
