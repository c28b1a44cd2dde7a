"""The links in which two routings differ, as swaps in the shape of the result."""

from collections.abc import Set

from drar.problem.plan import Routing
from drar.problem.schedule import Schedule
from drar.risk.relinking import Point, Relinking, flown_by
from drar_documents.result import Swap


def swaps_between(schedule: Schedule, before: Routing, after: Routing) -> list[Swap]:
    links = Relinking(before, after)
    return swaps_at(schedule, links, links.changed, after)


def swaps_at(
    schedule: Schedule, links: Relinking, points: Set[Point], routes: Routing
) -> list[Swap]:
    """In order of time. Each names the aircraft that these routes have there."""
    flights, aircraft, swaps = schedule.flights, flown_by(routes), []
    for point in points:
        new, old = links.new_next.get(point), links.current_next.get(point)
        leaving = flights[links.current_next[point] if new is None else new]
        inbound = flights[point] if isinstance(point, int) else None
        swaps.append(
            Swap(
                aircraft=aircraft.get(point, str(point)),
                airport=inbound.destination if inbound else leaving.origin,
                time=leaving.departure,
                inbound=inbound.id if inbound else None,
                outbound=None if new is None else flights[new].id,
                current_outbound=None if old is None else flights[old].id,
            )
        )
    return sorted(swaps, key=lambda swap: (swap.time, swap.aircraft, swap.inbound or ""))
