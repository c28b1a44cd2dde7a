"""What is allowed in a schedule, but probably not meant."""

from drar.errors import quoted
from drar.problem.baselines import GivenRoutings
from drar.request import Request, listed_aircraft
from drar.spellings import spelling_warnings

_LONGEST_FLIGHT_HOURS = 24


def schedule_warnings(request: Request, given: GivenRoutings) -> list[str]:
    schedule = given.schedule
    warnings = spelling_warnings(request)
    listed = listed_aircraft(request)
    if 0 < len(unnamed := [tail.id for tail in listed if tail.fleet is None]) < len(listed):
        warnings.append(
            f"{len(unnamed)} aircraft name no fleet, and are taken to be of the only one named. "
            f"The first is {quoted(unnamed[0])}."
        )
    origins = {flight.origin for flight in schedule.flights}
    stranded = [
        a.id for a in schedule.aircraft if a.start_airport and a.start_airport not in origins
    ]
    if stranded:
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
    if schedule.current is not None and (broken := given.current_violations):
        warnings.append(
            f"current_routes breaks {len(broken)} rule(s). The first: {broken[0].message}."
        )
    return warnings
