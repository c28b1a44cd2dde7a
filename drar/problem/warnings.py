"""What is allowed in a schedule, but probably not meant."""

import numpy as np

from drar.problem.baselines import GivenPlans
from drar.problem.clock import DAY_SECONDS, EVER
from drar.problem.impossibility import explained_conflict
from drar.problem.live.feed import believed
from drar.problem.maintenance.warnings import programme_warnings
from drar.problem.recovery.warnings import recovery_warnings
from drar.problem.retiming.windows import clock_of
from drar.problem.schedule import Schedule
from drar.problem.spellings import spelling_warnings
from drar.wording.phrases import listed
from drar_documents.errors import Fault, pointer_to, quoted
from drar_documents.request import Request, listed_aircraft
from drar_documents.request.whole import current_field

_LONGEST_FLIGHT_HOURS = 24
_REASONS_SHOWN = 3
_AT_THE_END = "wrong_end_airport", "reserve_short", "end_position_short"


def schedule_warnings(request: Request, given: GivenPlans) -> list[str]:
    schedule = given.schedule
    warnings = spelling_warnings(request)
    tails = listed_aircraft(request)
    if 0 < len(unnamed := [tail.id for tail in tails if tail.fleet is None]) < len(tails):
        warnings.append(
            f"{len(unnamed)} aircraft name no fleet, and are taken to be of the only one named. "
            f"The first is {quoted(unnamed[0])}."
        )
    origins = {flight.origin for flight in schedule.flights}
    stranded = [
        a.id for a in schedule.aircraft if a.start_airport and a.start_airport not in origins
    ]
    if stranded and not (request.live and request.ferries):
        warnings.append(
            f"{len(stranded)} aircraft start where no flight leaves, and stay unused. "
            f"The first is {quoted(stranded[0])}."
        )
    endless = [
        flight.id
        for flight in schedule.flights
        if (flight.arrival - flight.departure).total_seconds() > _LONGEST_FLIGHT_HOURS * 3600
    ]
    if endless:
        warnings.append(
            f"{len(endless)} flight(s) last over {_LONGEST_FLIGHT_HOURS} hours: check their "
            f"dates. The first is {quoted(endless[0])}."
        )
    known = {flight.destination for flight in schedule.flights} | origins
    known |= {aircraft.fleet for aircraft in schedule.aircraft if aircraft.fleet}
    if unknown := sorted(schedule.turns.names() - known):
        warnings.append(
            f"turn_times names {len(unknown)} airport(s) or fleet(s) that the schedule does not "
            f"have. The first is {quoted(unknown[0])}."
        )
    warnings += [*programme_warnings(request, schedule), *_retiming_warnings(request)]
    warnings += recovery_warnings(request, schedule)
    if request.live:
        warnings += believed(request, request.live)[1]
        if unknown := sorted({closure.airport for closure in request.live.closures} - known):
            warnings.append(f"No flight uses {quoted(unknown[0])}, which live.closures names.")
    elif {request.model.cancel_penalty, *(f.cancel_penalty for f in request.flights)} != {None}:
        warnings.append("cancel_penalty is given, but only a live plan cancels flights.")
    if 0 < len(unpriced := [a.id for a in tails if a.cost_per_hour is None]) < len(tails):
        warnings.append(
            f"{len(unpriced)} aircraft have no cost_per_hour, and count as the cheapest of their "
            f"fleet. The first is {quoted(unpriced[0])}."
        )
    for field, broken in (
        (current_field(request), _but_for_later_days(given) if given.current else []),
        ("proposed_plan", given.proposed_violations),
    ):
        if broken:
            warnings.append(
                f"{field} breaks {len(broken)} rule(s). The first: {broken[0].message}."
            )
    return warnings


def _but_for_later_days(given: GivenPlans) -> list[Fault]:
    """The current plan's violations. One that ends half a day or more early, as a continuation's
    does, is not faulted for the flights after it, or for where it leaves its aircraft."""
    schedule, broken = given.schedule, given.current_violations
    planned = [j for route in (schedule.current or {}).values() for j in route]
    last = schedule.departure[planned].max(initial=EVER)
    if not planned or last + DAY_SECONDS / 2 > schedule.departure.max():
        return broken
    # The days of distant airports overlap.
    later = np.flatnonzero(schedule.departure > last - DAY_SECONDS / 2)
    unplanned = {("flight_not_flown", pointer_to("flights", j)) for j in later.tolist()}
    return [f for f in broken if (f.code, f.pointer) not in unplanned and f.code not in _AT_THE_END]


def conflict_warnings(request: Request, schedule: Schedule) -> list[str]:
    """Of what would have the request refused, but for best effort."""
    if not (request.solver.best_effort and (faults := explained_conflict(request, schedule))):
        return []
    reasons = " ".join(f"{fault.message.removesuffix('.')}." for fault in faults[:_REASONS_SHOWN])
    return [f"No plan keeps every rule, so the result will break some. {reasons}"]


def _retiming_warnings(request: Request) -> list[str]:
    if not (rules := request.retiming):
        has_window = any(f.earlier_minutes or f.later_minutes for f in request.flights)
        return (
            ["Some flights have a window, but none moves without retiming."] if has_window else []
        )
    warnings = []
    moments = {f.origin: f.departure for f in request.flights}
    moments |= {f.destination: f.arrival for f in request.flights}
    named = {*rules.fixed_airports, *(curfew.airport for curfew in rules.curfews)}
    if unknown := sorted(named - moments.keys()):
        warnings.append(
            f"retiming names {len(unknown)} airport(s) that the schedule does not have. The first "
            f"is {quoted(unknown[0])}."
        )
    guessed = {
        f"{quoted(curfew.airport)} in {clock_of(curfew, moment)}"
        for curfew in rules.curfews
        if (moment := moments.get(curfew.airport)) and not curfew.zone and not moment.utcoffset()
    }
    if guessed:
        warnings.append(
            f"Times are in UTC, so curfews without a zone are read as: {listed(sorted(guessed))}."
        )
    return warnings
