"""How many aircraft a schedule needs, and where, by counting them on the ground."""

import difflib
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import count

import numpy as np

from drar.problem.schedule import Part, Schedule
from drar_documents.errors import Fault, pointer_to, quoted

_MOST_HINTS = 10
_LONGEST_HINTED_NAME = 40
"""Comparing two names takes the square of their length, or more."""


def first_departures(schedule: Schedule) -> dict[str, list[int]]:
    """For each airport, the departures that find no aircraft unless one more starts there."""
    flights, order = schedule.flights, schedule.by_departure
    # Arrivals come first, so that an aircraft which is ready on the minute counts.
    times = np.append(schedule.earliest_ready, schedule.latest_departure[order])
    on_ground: Counter[str] = Counter()
    unserved = defaultdict(list)
    for event in np.argsort(times, kind="stable").tolist():
        if event < len(flights):
            on_ground[flights[event].destination] += 1
        elif on_ground[origin := flights[order[event - len(flights)]].origin]:
            on_ground[origin] -= 1
        else:
            unserved[origin].append(order[event - len(flights)])
    return dict(unserved)


def missing_aircraft(schedule: Schedule) -> dict[str, list[int]]:
    """The first departures that are left once the aircraft with a start airport have gone."""
    placed = Counter(aircraft.start_airport for aircraft in schedule.aircraft)
    return {
        airport: departures[placed[airport] :]
        for airport, departures in first_departures(schedule).items()
        if len(departures) > placed[airport]
    }


def shortage_faults(schedule: Schedule) -> Iterator[Fault]:
    """For each fleet that is too small: the total, then each airport that is short."""
    hints_given = count()
    for part in schedule.parts:
        yield from _shortage_in(part, hints_given)


def _shortage_in(part: Part, hints_given: Iterator[int]) -> Iterator[Fault]:
    schedule = part.schedule
    placed = Counter(aircraft.start_airport for aircraft in schedule.aircraft)
    missing = missing_aircraft(schedule)
    short = sum(map(len, missing.values())) - placed[None]
    if short <= 0:
        return
    needs = first_departures(schedule)
    needed, given = sum(map(len, needs.values())), len(schedule.aircraft)
    kind = f"{quoted(part.fleet)} aircraft" if part.fleet else "aircraft"
    message = f"The schedule needs {needed} {kind} and has {given}"
    if needed - given != short:
        message += f", but {short} too few can start where they are needed"
    yield Fault(pointer="/aircraft", code="too_few_aircraft", message=message)
    airports = {flight.destination for flight in schedule.flights} | set(filter(None, placed))
    for airport, departures in missing.items():
        flight = schedule.flights[departures[0]]
        have = f"{placed[airport]} start there"
        if placed[None]:
            have += f", apart from the {placed[None]} that may start anywhere"
        yield Fault(
            pointer=pointer_to("flights", part.flights[departures[0]]),
            code="airport_short_of_aircraft",
            message=f"{quoted(airport)} needs {len(needs[airport])} {kind} at the start, and "
            f"{have}. It needs {len(departures)} more, the first from "
            f"{flight.departure.isoformat()}, for flight {quoted(flight.id)}"
            + (_spelling_hint(airport, airports) if next(hints_given) < _MOST_HINTS else ""),
        )


def _spelling_hint(airport: str, airports: set[str]) -> str:
    """A misspelt airport looks like one that is short of aircraft."""
    if len(airport) > _LONGEST_HINTED_NAME:
        return ""
    others = {other.casefold(): other for other in sorted(airports - {airport})[:1000]}
    alike = difflib.get_close_matches(airport.casefold(), others, n=1, cutoff=0.85)
    return f". Is it the same airport as {quoted(others[alike[0]])}?" if alike else ""
