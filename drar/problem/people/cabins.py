"""The cabins that a request names, in order."""

from collections.abc import Iterator

from drar.problem.references import Reference
from drar_documents.request import Request, listed_aircraft

USUAL_CABINS = ["F", "J", "C", "B", "W", "Y", "M", "E"]


def cabins_of(request: Request) -> list[str]:
    """The best first. One that has no place in the usual order comes last."""
    if request.passengers and request.passengers.cabins:
        return request.passengers.cabins
    named = dict.fromkeys(name for _, name in cabins_named(request)) or {"Y": None}
    return sorted(named, key=[*USUAL_CABINS, *named].index)


def cabins_named(request: Request) -> Iterator[Reference]:
    for number, tail in enumerate(listed_aircraft(request)):
        yield from ((("aircraft", number, "seats", name), name) for name in tail.seats or ())
    for number, each in enumerate(request.passengers.itineraries if request.passengers else ()):
        path = "passengers", "itineraries", number
        for name in [each.cabin] if isinstance(each.cabin, str) else each.cabin or ():
            yield (*path, "cabin"), name
