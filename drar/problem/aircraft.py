"""The aircraft of a request, whether it lists them or only counts them."""

from itertools import count, islice

from drar.problem.schedule import named_fleets
from drar.request import Aircraft, Request


def aircraft_of(request: Request) -> tuple[list[Aircraft], list[str]]:
    """Each with its fleet. Also the names of counted ones that no routing needs."""
    aircraft, surplus = request.aircraft, []
    if isinstance(aircraft, int):
        current = {route.aircraft: route.flights for route in request.current_routes or ()}
        names = _names(aircraft, current)
        useful = len(request.flights) + len(current)
        aircraft, surplus = [Aircraft(id=name) for name in names[:useful]], names[useful:]
    if len(fleets := named_fleets(request)) == 1:
        aircraft = [tail.model_copy(update={"fleet": fleets[0]}) for tail in aircraft]
    return aircraft, surplus


def _names(number: int, current: dict[str, list[str]]) -> list[str]:
    """A counted fleet takes the names that the current plan uses, then plain numbers."""
    names = sorted(current, key=lambda name: not current[name])[:number]
    numbers = (name for name in map(str, count(1)) if name not in current)
    return [*names, *islice(numbers, number - len(names))]
