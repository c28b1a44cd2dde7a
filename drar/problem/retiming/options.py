"""Works out which shifts are left for each flight."""

from dataclasses import replace
from itertools import pairwise

from drar.problem.clock import NIGHT_SECONDS
from drar.problem.partial_fifo import fifo_with_stand_ins
from drar.problem.retiming.windows import Windows
from drar.problem.schedule import Schedule
from drar_documents.errors import Fault, InfeasibleError, fault_at, quoted
from drar_documents.request import Retiming


def with_windows(timetable: Schedule, rules: Retiming, strict: bool = True) -> Schedule:
    """Raises InfeasibleError if no times keep the connections that must be kept.

    Unless `strict`, a plan may break those connections, so they rule out no shift.
    """
    windows = Windows(rules, *_edges_of_days(timetable)) if rules.keep_day else Windows(rules)
    flights = timetable.flights
    if draft := timetable.current_draft:
        moved = {flights[j].id: shift for j, shift in draft.plan.shifts.items()}
        windows = replace(windows, current_shifts=moved)
    options: dict[str, tuple[int, ...]] = {}
    for alike in windows.alike(flights):
        shared = set.intersection(*(set(windows.own_options(flights[j])) for j in alike))
        options |= dict.fromkeys((flights[j].id for j in alike), tuple(sorted(shared)))
    windows = replace(windows, options=options)
    if strict:
        windows = _narrowed(replace(timetable, windows=windows), windows)
    return replace(timetable, windows=windows)


def impossible_connections(schedule: Schedule) -> list[Fault]:
    """The fault that a strict `with_windows` raises, if any."""
    try:
        if schedule.windows:
            _narrowed(schedule, schedule.windows)
    except InfeasibleError as error:
        return error.faults
    return []


def _narrowed(schedule: Schedule, windows: Windows) -> Windows:
    """Without the shifts that break a crew's hours, or a kept connection whatever its other flight
    does."""
    flights = schedule.flights
    options: dict[int, list[int]] = {}
    for alike in windows.alike(flights):
        # One list for all of them, so that narrowing one narrows all.
        shared = list(windows.options[flights[alike[0]].id])
        options |= dict.fromkeys(alike, shared)
    since, until = schedule.people.roster.hours(len(flights))
    for j in set(schedule.people.roster.flights.tolist()):
        least, most = since[j] - schedule.departure[j], until[j] - schedule.arrival[j]
        # If none fits, the duty is named as impossible later on.
        options[j][:] = [shift for shift in options[j] if least <= shift <= most] or options[j]
    has_narrowed = True
    while has_narrowed:
        has_narrowed = False
        for i, j, more, path in schedule.kept_connections:
            before, after = options[i], options[j]
            if after[-1] - before[0] < more or (before is after and more > 0):
                minutes = (schedule.departure[j] - schedule.arrival[i] + more) / 60
                message = (
                    f"No allowed times leave {minutes:g} minutes "
                    f"from {quoted(flights[i].id)} to {quoted(flights[j].id)}"
                )
                raise InfeasibleError([fault_at("impossible_connection", message, *path)])
            if after[0] - before[0] < more or after[-1] - before[-1] < more:
                after[:] = [shift for shift in after if shift - before[0] >= more]
                before[:] = [shift for shift in before if after[-1] - shift >= more]
                has_narrowed = True
    return replace(windows, options={each.id: tuple(options[j]) for j, each in enumerate(flights)})


def _edges_of_days(timetable: Schedule) -> tuple[frozenset[str], frozenset[str]]:
    opening, closing = set(), set()
    routing = fifo_with_stand_ins(timetable) if timetable.current is None else timetable.current
    for route in filter(None, routing.values()):
        opening.add(route[0])
        closing.add(route[-1])
        for i, j in pairwise(route):
            if timetable.departure[j] - timetable.arrival[i] >= NIGHT_SECONDS:
                closing.add(i)
                opening.add(j)
    ids = [flight.id for flight in timetable.flights]
    return frozenset(ids[j] for j in opening), frozenset(ids[j] for j in closing)
