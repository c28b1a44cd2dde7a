"""From a request to its schedule."""

from drar.problem.aircraft import aircraft_of
from drar.problem.live.building import with_situation
from drar.problem.live.feed import believed
from drar.problem.programme import Programme
from drar.problem.retiming.options import with_windows
from drar.problem.schedule import Schedule
from drar.problem.turns import TurnTable
from drar.request import Request


def schedule_of(request: Request) -> Schedule:
    """The request's fields must have been checked."""
    current = None
    if request.current_routes is not None:
        index = {flight.id: number for number, flight in enumerate(request.flights)}
        current = {
            route.aircraft: [index[flight] for flight in route.flights]
            for route in request.current_routes
        }
    aircraft, surplus = aircraft_of(request)
    schedule = Schedule(
        flights=request.flights,
        aircraft=aircraft,
        turns=TurnTable(request.min_turn_minutes, request.turn_times),
        connections=request.connections,
        current=current,
        surplus=surplus,
        programme=Programme.of(request, aircraft),
    )
    if live := request.live:
        rules = live.model_copy(update={"flights": believed(request, live)[0]})
        return with_situation(schedule, rules, request.model.cancel_penalty)
    return with_windows(schedule, request.retiming) if request.retiming else schedule
