"""The proofs by counting that no plan keeps the take-off windows and the airports' rates."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from drar.problem.airport_limits import ARRIVALS, WAYS, Period
from drar.problem.clock import NEVER, moment_at, seconds
from drar.problem.live.restrictions import airport_rules, live_restrictions
from drar.problem.live.situation import Situation
from drar.problem.recovery.rationing import room_left
from drar.problem.schedule import Schedule
from drar.problem.spells import first_free
from drar.wording.phrases import counted, listed
from drar_documents.errors import Fault, fault_at, pointer_to, quoted

_MOST_NAMED = 5


class _Span(NamedTuple):
    """What a flight that must fly has to choose from: times to leave, or periods."""

    flight: int
    first: int
    last: int


def timing_conflict(schedule: Schedule) -> list[Fault]:
    """A summary and the rules, or nothing. It holds whichever aircraft fly."""
    live = schedule.live
    if not (schedule.limits.periods or (live and (live.not_after < NEVER).any())):
        return []
    spans = list(_departures(schedule))
    for j, first, last in spans:
        if live and first > last == live.not_after[j]:
            flight = schedule.flights[j]
            message = (
                f"Flight {quoted(flight.id)} can't leave before "
                f"{moment_at(first, flight.departure.tzinfo).isoformat()}, when its window is over"
            )
            return [fault_at("no_routing_exists", message), *_live_rules(schedule, live, [j])]
    room = room_left(schedule)
    for own in _periods_by_rate(schedule, spans):
        if crowd := _crowd(own, room):
            return _rate_conflict(schedule, crowd, room)
    return []


def _departures(schedule: Schedule) -> Iterator[_Span]:
    if not (live := schedule.live):
        first = schedule.departure + schedule.shifts[:, 0]
        yield from map(_Span, range(len(first)), first.tolist(), schedule.latest_departure.tolist())
        return
    must_fly = np.isinf(live.cancel_penalty) & ~live.has_left & ~schedule.is_ferry
    for j in np.flatnonzero(must_fly).tolist():
        last = min(int(live.not_after[j]), int(schedule.departure[j]) + live.patience)
        yield _Span(j, _when_open(schedule, live, j), last)


def _when_ready(schedule: Schedule, live: Situation, j: int) -> int:
    update = live.rules.flights.get(schedule.flights[j].id)
    floor = seconds(update.not_before) if update and update.not_before else live.now
    return max(int(schedule.departure[j]), live.now, floor)


def _when_open(schedule: Schedule, live: Situation, j: int) -> int:
    flight, ready = schedule.flights[j], _when_ready(schedule, live, j)
    block = int(schedule.arrival[j] - schedule.departure[j])
    return first_free(ready, live.closed_from(ready, flight.origin, flight.destination, block))


def _periods_by_rate(schedule: Schedule, spans: Sequence[_Span]) -> list[list[_Span]]:
    """For each, the flights that can't escape it. Its periods have consecutive numbers."""
    limits, found = schedule.limits, defaultdict(list)
    for j, first, last in (span for span in spans if span.first <= span.last):
        flight, block = schedule.flights[j], int(schedule.arrival[j] - schedule.departure[j])
        ends = {limits.periods[n].path: n for n in limits.periods_of(flight, last, last + block)}
        for n in limits.periods_of(flight, first, first + block):
            if (path := limits.periods[n].path) in ends:
                found[path].append(_Span(j, n, ends[path]))
    return list(found.values())


def _crowd(spans: Sequence[_Span], room: Sequence[int]) -> list[_Span]:
    """Flights that are too many for all their periods. The most pressed take the first room."""
    taken: dict[int, list[_Span]] = defaultdict(list)
    for span in sorted(spans, key=lambda span: span.last):
        free = (n for n in range(span.first, span.last + 1) if len(taken[n]) < room[n])
        if (period := next(free, None)) is not None:
            taken[period].append(span)
            continue
        crowd, first, period = [span], span.first, span.last
        while period >= first:
            crowd += taken[period]
            first, period = min([first, *(each.first for each in taken[period])]), period - 1
        return crowd
    return []


def _rate_conflict(schedule: Schedule, crowd: Sequence[_Span], room: Sequence[int]) -> list[Fault]:
    first, last = min(span.first for span in crowd), max(span.last for span in crowd)
    period: Period = schedule.limits.periods[first]
    members = sorted(span.flight for span in crowd)
    flight = schedule.flights[members[0]]
    clock = (flight.arrival if period.way == ARRIVALS else flight.departure).tzinfo
    since, until = (moment_at(t, clock) for t in (period.start, schedule.limits.periods[last].end))
    names = listed((quoted(schedule.flights[j].id) for j in members), _MOST_NAMED)
    message = (
        f"From {since.isoformat()} to {until.isoformat()}, {quoted(period.airport)} has room for "
        f"{sum(room[first : last + 1])} {WAYS[period.way]}, but no other time is open to "
        f"{counted(len(members), 'flight')}: {names}"
    )
    rate = pointer_to(*period.path[:-1])
    rules = [rule for rule in airport_rules(schedule.limits.airports) if rule.pointer == rate]
    if schedule.live:
        rules += _live_rules(schedule, schedule.live, members)
    return [fault_at("no_routing_exists", message), *rules]


def _live_rules(schedule: Schedule, live: Situation, members: Sequence[int]) -> list[Fault]:
    """Those that hold these flights up, press them, or keep them from being cancelled."""
    paths: list[tuple[str | int, ...]] = []
    closed = set()
    for j in members:
        flight, due = schedule.flights[j], int(schedule.departure[j])
        update, ready = ("live", "flights", flight.id), _when_ready(schedule, live, j)
        is_window = live.not_after[j] <= due + live.patience
        paths.append((*update, "not_after") if is_window else ("live", "max_delay_minutes"))
        paths += [("live", "notice_minutes")] if j in live.leaving else []
        if ready > max(due, live.now):
            paths += [(*update, "not_before"), (*update, "estimated_departure")]
        if _when_open(schedule, live, j) > ready:
            closed |= {flight.origin, flight.destination}
    closures = enumerate(live.rules.closures)
    paths += [("live", "closures", n) for n, each in closures if each.airport in closed]
    for n, airport in enumerate(schedule.limits.airports):
        if airport.id in closed:
            paths += [("airports", n, "curfews", place) for place in range(len(airport.curfews))]
    pointers = {pointer_to(*path) for path in [*paths, ("model", "cancel_penalty")]}
    every = live_restrictions(live, schedule.limits.airports)
    return [rule for rule in every if rule.pointer in pointers]
