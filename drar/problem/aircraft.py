"""The aircraft of a request, whether it lists them or only counts them."""

from collections.abc import Sequence
from itertools import count, islice

from drar.problem.schedule import named_fleets
from drar_documents.request import Aircraft, Request, Route
from drar_documents.request.whole import current_routes_of


def aircraft_of(request: Request) -> tuple[list[Aircraft], list[str]]:
    """Each with its fleet. Also the names of counted ones that no routing needs."""
    aircraft, surplus = request.aircraft, []
    if isinstance(aircraft, int):
        current = current_routes_of(request) or []
        proposed = request.proposed_plan.routes if request.proposed_plan else []
        names = _names(aircraft, [current, proposed])
        useful = len(request.flights) + len(current)
        aircraft, surplus = [Aircraft(id=name) for name in names[:useful]], names[useful:]
    if len(fleets := named_fleets(request)) == 1:
        aircraft = [tail.model_copy(update={"fleet": fleets[0]}) for tail in aircraft]
    return aircraft, surplus


def aircraft_names(request: Request) -> list[str]:
    aircraft, surplus = aircraft_of(request)
    return [tail.id for tail in aircraft] + surplus


def _names(number: int, plans: Sequence[list[Route]]) -> list[str]:
    """A counted fleet takes the names that the given plans use, then plain numbers."""
    used = dict.fromkeys(
        route.aircraft for plan in plans for route in sorted(plan, key=lambda r: not r.flights)
    )
    names = list(used)[:number]
    numbers = (name for name in map(str, count(1)) if name not in used)
    return [*names, *islice(numbers, number - len(names))]
