"""Airports that a request names in more than one way, as `den` and `DEN`, or `EGLL` and `LHR`."""

from collections import Counter
from collections.abc import Iterator

from drar.places.airports import airport_key
from drar_documents.errors import Fault, fault_at, first_worded, quoted
from drar_documents.request import Request, listed_aircraft

_Path = tuple[str | int, ...]
_Double = tuple[_Path, str, str]
"""Where a rarer name first stands, that name, and the usual one."""


def spelling_faults(request: Request) -> list[Fault]:
    """To be given in place of a shortage of aircraft, which they are likely to be the cause of."""

    def word(double: _Double) -> Fault:
        path, name, usual = double
        message = (
            f"{quoted(name)} is likely the same airport as {quoted(usual)}. They count as two, "
            "so the aircraft seem too few. Write one name"
        )
        return fault_at("airport_has_two_names", message, *path)

    return list(first_worded(_doubles(list(_schedule_airports(request))), word))


def spelling_warnings(request: Request) -> list[str]:
    places = list(_schedule_airports(request))
    past = request.delays.history or []
    names = {name for leg in past for name in (leg.origin, leg.destination)}
    places += [(("delays", "history"), name) for name in sorted(names - {n for _, n in places})]
    if not (doubles := list(_doubles(places))):
        return []
    path, name, usual = doubles[0]
    return [
        f"{len(doubles)} airport name(s) likely mean the same as another, but count as different "
        f"airports. The first is {quoted(name)} in {path[0]}, beside {quoted(usual)}."
    ]


def _schedule_airports(request: Request) -> Iterator[tuple[_Path, str]]:
    for index, flight in enumerate(request.flights):
        yield ("flights", index, "origin"), flight.origin
        yield ("flights", index, "destination"), flight.destination
    for index, aircraft in enumerate(listed_aircraft(request)):
        for field in ("start_airport", "end_airport"):
            if name := getattr(aircraft, field):
                yield ("aircraft", index, field), name
        for place, slot in enumerate(aircraft.maintenance):
            yield ("aircraft", index, "maintenance", place, "airport"), slot.airport


def _doubles(places: list[tuple[_Path, str]]) -> Iterator[_Double]:
    counts = Counter(name for _, name in places)
    first = {name: path for path, name in reversed(places)}
    is_mixed = {len(name.strip()) for name in counts} >= {3, 4}
    usual: dict[str, str] = {}
    for name in sorted(
        counts, key=lambda name: (-counts[name], not name.isascii(), not name.isupper())
    ):
        if (other := usual.setdefault(airport_key(name, may_be_icao=is_mixed), name)) != name:
            yield first[name], name, other
