"""The request's itineraries, with what each way of failing their passengers costs."""

from bisect import bisect_right
from collections.abc import Iterable
from itertools import pairwise
from typing import Any

from benchmarks.roadef.instance import (
    CABINS,
    CONNECTION_MINUTES,
    HAULS,
    HOUR,
    Instance,
    Itinerary,
    Prices,
)
from drar_documents.request import limits

_LENGTHS = ("short", "medium", "long")
_LENGTHS_FROM = (120, 270)
"""The minutes in the air from which a trip is medium, and long."""
_COMPENSATION = {"short": 250, "medium": 400, "long": 600}
_MEAL, _MEAL_AFTER = 15, {"short": 120, "medium": 180, "long": 240}
_HOTEL, _HOTEL_AFTER = 60, 300


def passengers(instance: Instance) -> dict[str, Any]:
    stated = filter(can_be_stated, instance.itineraries)
    return {
        "rebook": True,
        "cabins": list(CABINS),
        "connection_minutes": CONNECTION_MINUTES,
        "stay_on_board": False,
        "itineraries": [_entry(instance, itinerary) for itinerary in stated],
    }


def delay_curves(prices: Prices) -> dict[str, list[list[float]]]:
    return {
        _curve_name(cabin, haul, length): _curve(prices, cabin, haul, length)
        for cabin in CABINS
        for haul in HAULS
        for length in _LENGTHS
    }


def can_be_stated(itinerary: Itinerary) -> bool:
    """Whether a request takes it. The passengers of any other are written as stranded."""
    return (
        0 < itinerary.count <= limits.MOST_PASSENGERS
        and len(itinerary.flights) <= limits.MOST_ITINERARY_FLIGHTS
        and all(
            first.destination == second.origin
            and max(first.arrival, first.departure + 1) <= second.departure
            for first, second in pairwise(itinerary.flights)
        )
    )


def most_delay(instance: Instance, itinerary: Itinerary, hauls: Iterable[str]) -> int | None:
    """How late its passengers may arrive on flights of these hauls, if there is a limit."""
    if not itinerary.is_outbound or instance.legs_taken(itinerary):
        return None
    return (36 if "I" in hauls else 18) * HOUR


def _entry(instance: Instance, itinerary: Itinerary) -> dict[str, Any]:
    prices, flights = instance.prices, itinerary.flights
    hauls = [instance.hauls[flight.origin, flight.destination] for flight in flights]
    cabin, haul = min(itinerary.cabins, key=CABINS.index), max(hauls, key=HAULS.index)
    length = _LENGTHS[bisect_right(_LENGTHS_FROM, sum(flight.minutes for flight in flights))]
    stays_at_home = itinerary.is_outbound and not instance.legs_taken(itinerary)
    upset = prices.outbound_cancellation if stays_at_home else prices.inbound_cancellation
    refund = float(itinerary.price) + _COMPENSATION[length]
    entry: dict[str, Any] = {
        "id": itinerary.id,
        "flights": [flight.id for flight in flights],
        "count": itinerary.count,
        "cabin": cabin if len(set(itinerary.cabins)) == 1 else list(itinerary.cabins),
        "delay_curve": _curve_name(cabin, haul, length),
        "stranded_cost": prices.airline_weight * refund
        + prices.comfort_weight * upset[cabin, haul],
    }
    if lower := CABINS[CABINS.index(cabin) + 1 :]:
        # The challenge goes by the haul of the leg, which is not known until it is chosen.
        entry["downgrade_costs"] = {
            each: prices.comfort_weight * prices.downgrade[cabin, each, haul] for each in lower
        }
    if most := most_delay(instance, itinerary, hauls):
        entry["max_delay_minutes"] = most
    return entry


def _curve_name(cabin: str, haul: str, length: str) -> str:
    return f"{cabin} {haul} {length}"


def _curve(prices: Prices, cabin: str, haul: str, length: str) -> list[list[float]]:
    slope = prices.comfort_weight * prices.delay[cabin, haul]
    points, care = [[0.0, 0.0]], 0.0
    for minute, price in ((_MEAL_AFTER[length] + 1, _MEAL), (_HOTEL_AFTER + 1, _HOTEL)):
        points.append([minute, slope * minute + care])
        care += prices.airline_weight * price
        points.append([minute, slope * minute + care])
    later = _HOTEL_AFTER + HOUR
    return [*points, [later, slope * later + care]]
