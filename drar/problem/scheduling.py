"""From a request to its schedule."""

from itertools import count, islice

from drar.problem.live.building import with_situation
from drar.problem.live.feed import believed
from drar.problem.plan import Routing
from drar.problem.programme import Programme
from drar.problem.retiming.options import with_windows
from drar.problem.schedule import Schedule, named_fleets
from drar.problem.turns import TurnTable
from drar.request import Aircraft, Request


def schedule_of(request: Request) -> Schedule:
    """The request's fields must have been checked."""
    current = None
    if request.current_routes is not None:
        index = {flight.id: number for number, flight in enumerate(request.flights)}
        current = {
            route.aircraft: [index[flight] for flight in route.flights]
            for route in request.current_routes
        }
    aircraft, surplus = request.aircraft, []
    if isinstance(aircraft, int):
        names = _aircraft_names(aircraft, current or {})
        useful = len(request.flights) + len(current or {})
        aircraft, surplus = [Aircraft(id=name) for name in names[:useful]], names[useful:]
    if len(fleets := named_fleets(request)) == 1:
        aircraft = [tail.model_copy(update={"fleet": fleets[0]}) for tail in aircraft]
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


def _aircraft_names(number: int, current: Routing) -> list[str]:
    """A counted fleet takes the names that the current plan uses, then plain numbers."""
    names = sorted(current, key=lambda name: not current[name])[:number]
    numbers = (name for name in map(str, count(1)) if name not in current)
    return [*names, *islice(numbers, number - len(names))]
