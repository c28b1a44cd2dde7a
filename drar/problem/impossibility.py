"""The proofs that no plan keeps every rule which need no search."""

from drar.problem.clashes import clash_faults
from drar.problem.consistency import connection_faults
from drar.problem.counting import shortage_faults
from drar.problem.end_positions import best_end_counts, end_position_faults
from drar.problem.people.judging import impossible_hours
from drar.problem.recovery.conflicts import timing_conflict
from drar.problem.retiming.options import impossible_connections
from drar.problem.schedule import Schedule
from drar.problem.spellings import spelling_faults
from drar_documents.errors import Fault
from drar_documents.request import Request

_SHORTAGES = ("too_few_aircraft", "airport_short_of_aircraft")


def plain_conflict(schedule: Schedule) -> list[Fault]:
    """Too few aircraft, a connection that none can keep, or a clash. Empty if none is plain."""
    if short := list(end_position_faults(schedule, best_end_counts(schedule))):
        return short
    if schedule.live:
        # Waits and cancellations leave little that is plain without a search.
        return list(connection_faults(schedule)) or timing_conflict(schedule)
    return (
        impossible_connections(schedule)
        or [*shortage_faults(schedule), *connection_faults(schedule), *impossible_hours(schedule)]
        or clash_faults(schedule)
        or timing_conflict(schedule)
    )


def explained_conflict(request: Request, schedule: Schedule) -> list[Fault]:
    """The same, but a shortage gives way to any misspelling that may have caused it."""
    faults = plain_conflict(schedule)
    others = [fault for fault in faults if fault.code not in _SHORTAGES]
    if len(others) < len(faults) and (misspelt := spelling_faults(request)):
        return [*misspelt, *others]
    return faults
