"""How long a leg that the file doesn't have would take."""

from collections.abc import Sequence
from datetime import timedelta
from functools import cache
from math import asin, cos, radians, sin, sqrt
from statistics import median_low
from typing import Literal

import airportsdata

from drar.formats.legs import Leg

_EARTH_RADIUS_KM = 6371
_CRUISE_KM_A_MINUTE = 13.5
_TAXI_AND_CLIMB_MINUTES = 30


class BlockTimes:
    def __init__(self, legs: Sequence[Leg]) -> None:
        blocks = sorted((leg.arrival - leg.departure, leg.origin, leg.destination) for leg in legs)
        self._shortest = {(origin, end): block for block, origin, end in reversed(blocks)}
        self._usual = median_low(block for block, _, _ in blocks)

    def between(self, origin: str, destination: str) -> timedelta:
        """The file's shortest on the route, or else the other way, or else by the distance."""
        return (
            self._shortest.get((origin, destination))
            or self._shortest.get((destination, origin))
            or _by_distance(origin, destination)
            or self._usual
        )


def _by_distance(origin: str, destination: str) -> timedelta | None:
    one, other = (
        _places("ICAO" if len(code) == 4 else "IATA").get(code) for code in (origin, destination)
    )
    if not (one and other):
        return None
    north, east = one[0] - other[0], one[1] - other[1]
    haversine = sin(north / 2) ** 2 + cos(one[0]) * cos(other[0]) * sin(east / 2) ** 2
    kilometres = 2 * _EARTH_RADIUS_KM * asin(min(sqrt(haversine), 1))
    return timedelta(minutes=round(_TAXI_AND_CLIMB_MINUTES + kilometres / _CRUISE_KM_A_MINUTE))


@cache
def _places(code_type: Literal["IATA", "ICAO"]) -> dict[str, tuple[float, float]]:
    airports = airportsdata.load(code_type)
    return {code: (radians(at["lat"]), radians(at["lon"])) for code, at in airports.items()}
