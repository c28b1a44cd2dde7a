"""Where a route leaves its aircraft: during each of its slots, and at the end."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from itertools import accumulate

from drar.problem.clock import seconds
from drar.problem.plan import Visit
from drar.problem.schedule import Schedule
from drar_documents.errors import quoted
from drar_documents.request import Aircraft


def first_airport(schedule: Schedule, aircraft: Aircraft, route: Sequence[int]) -> str | None:
    """An unused aircraft that may start anywhere stands where it is first wanted."""
    if route:
        return schedule.flights[route[0]].origin
    wanted = [slot.airport for slot in aircraft.maintenance] + [aircraft.end_airport]
    return aircraft.start_airport or wanted[0]


def last_airport(schedule: Schedule, aircraft: Aircraft, route: Sequence[int]) -> str | None:
    return (
        schedule.flights[route[-1]].destination if route else first_airport(schedule, aircraft, ())
    )


def absences(schedule: Schedule, aircraft: Aircraft, route: Sequence[int]) -> Iterator[str | None]:
    """For each of its slots: what it does instead, or None if it keeps the slot."""
    if not aircraft.maintenance:
        return
    # The earliest departure from each flight on, as a plan's flights may be out of order.
    earliest = list(accumulate(schedule.departure[route].tolist()[::-1], min))[::-1]
    for slot in aircraft.maintenance:
        airport = first_airport(schedule, aircraft, route)
        if begun := bisect_left(earliest, seconds(slot.end)):
            flight = schedule.flights[route[begun - 1]]
            if seconds(flight.arrival) > seconds(slot.start):
                yield f"flies {quoted(flight.id)}"
                continue
            airport = flight.destination
        yield None if airport == slot.airport else f"is at {quoted(airport or '')}"


def kept_checks(schedule: Schedule, aircraft: Aircraft, route: Sequence[int]) -> list[Visit]:
    """Those of its booked visits that name a check, and that it keeps. In order of time."""
    if not any(slot.check for slot in aircraft.maintenance):
        return []
    slots = zip(aircraft.maintenance, absences(schedule, aircraft, route), strict=True)
    kept = (schedule.programme.booked_check(aircraft.id, slot) for slot, away in slots if not away)
    return sorted(filter(None, kept))
