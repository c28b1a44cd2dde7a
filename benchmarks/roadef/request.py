"""An instance as a live request, whose objective is in the challenge's money."""

import statistics
from collections import Counter
from collections.abc import Iterator
from itertools import groupby
from typing import Any

from benchmarks.roadef.fleet import Fleets, end_positions, family_trait
from benchmarks.roadef.instance import HOUR, Flight, Instance, iso
from benchmarks.roadef.passengers import delay_curves, passengers
from benchmarks.roadef.quirks import Quirks
from drar_documents.request import limits

ACROSS_FAMILIES = True
"""Whether another family may take a flight, which is then written as cancelled and created."""
CREDIT_CANCELLING = True
"""Whether a cancellation saves the flight's whole hourly cost, and not only an excess."""

_FLIGHTS_FOR_A_FERRY = 6
_FREE = "free"
"""The curve of every flight: only its passengers' delay costs anything."""


def request_document(
    instance: Instance,
    seconds: float,
    seed: int = 0,
    *,
    across_families: bool = ACROSS_FAMILIES,
    credit_cancelling: bool = CREDIT_CANCELLING,
) -> dict[str, Any]:
    quirks = Quirks(instance)
    fleets, flights = Fleets(instance, quirks), instance.flights.values()
    return {
        "name": f"ROADEF 2009 {instance.name}",
        "flights": [_flight(instance, quirks, fleets, flight) for flight in flights],
        "aircraft": fleets.aircraft(),
        "turn_times": fleets.turn_times(),
        "checks": fleets.checks(),
        "substitutions": fleets.substitutions(across_families, credit_cancelling),
        "end_positions": end_positions(instance),
        "connections": {"required": [[first.id, second.id] for first, second in quirks.through]},
        "current_routes": [
            {"aircraft": name, "flights": [flight.id for flight in rotation]}
            for name, rotation in instance.rotations.items()
        ],
        "live": _live(instance, quirks) | {"alternatives": False},
        "airports": list(_airports(instance)),
        "ferries": _ferries(instance, fleets),
        "passengers": passengers(instance),
        "costs": {"curves": {_FREE: [[0, 0], [HOUR, 0]], **delay_curves(instance.prices)}},
        "delays": {"samples": {flight.id: [0] for flight in flights}},
        "model": {
            "method": "sp",
            "scenarios": "observed",
            "risk_weight": 0,
            "cost_per_delay_minute": 1,
        },
        "solver": {"time_limit_seconds": seconds, "gap": 0, "seed": seed, "best_effort": False},
    }


def _flight(instance: Instance, quirks: Quirks, fleets: Fleets, flight: Flight) -> dict[str, Any]:
    entry: dict[str, Any] = {
        "id": flight.id,
        "origin": flight.origin,
        "destination": flight.destination,
        "departure": iso(flight.departure),
        "arrival": iso(flight.departure + _block(flight)),
        "fleet": fleets.name_of(flight.aircraft),
        "delay_curve": _FREE,
    }
    if flight.id in quirks.turns_after:
        entry["turn_minutes"] = quirks.turns_after[flight.id]
    if instance.is_fixed(flight):
        return entry | {"allowed_aircraft": [flight.aircraft.name]}
    entry["cancel_cost"] = 0
    if not quirks.can_be_recreated(flight):
        entry["requires"] = [family_trait(flight.aircraft)]
    if flight.id in quirks.barred and (allowed := quirks.candidates(flight)):
        entry["allowed_aircraft"] = [aircraft.name for aircraft in allowed]
    return entry


def _block(flight: Flight) -> int:
    """A request takes no flight that lands as it leaves."""
    return max(flight.minutes, 1)


def _live(instance: Instance, quirks: Quirks) -> dict[str, Any]:
    updates = {name: _update(instance, quirks, each) for name, each in instance.flights.items()}
    return {
        "now": iso(instance.start),
        "notice_minutes": 0,
        "reorder": True,
        "min_saving_minutes": 0,
        "flights": {name: update for name, update in updates.items() if update},
        "outages": [
            {"aircraft": each.aircraft.name, "start": iso(each.start), "end": iso(each.end)}
            for each in quirks.outages
        ],
    }


def _update(instance: Instance, quirks: Quirks, flight: Flight) -> dict[str, Any]:
    take_off = instance.take_off(flight)
    if instance.has_left(flight):
        landing = take_off + _block(flight)
        arrival = "actual_arrival" if landing <= instance.start else "estimated_arrival"
        return {"actual_departure": iso(take_off), arrival: iso(landing)}
    if instance.is_fixed(flight):
        return {"not_before": iso(take_off), "not_after": iso(take_off)}
    has_no_aircraft = flight.id in quirks.barred and not quirks.candidates(flight)
    if flight.id in instance.cancelled or has_no_aircraft or flight.minutes <= 0:
        return {"cancelled": True}
    if flight.id in quirks.latest_take_off:
        return {"not_after": iso(quirks.latest_take_off[flight.id])}
    return {}


def _airports(instance: Instance) -> Iterator[dict[str, Any]]:
    # The challenge does not count shuttles and a rate does, so each brings its own movements.
    leaving: Counter[tuple[str, int]] = Counter()
    landing: Counter[tuple[str, int]] = Counter()
    for flight in instance.flights.values():
        if flight.aircraft.is_shuttle and instance.is_fixed(flight):
            take_off = instance.take_off(flight)
            leaving[flight.origin, _hour_of(take_off)] += 1
            landing[flight.destination, _hour_of(take_off + _block(flight))] += 1
    # A flight may land at the window's very end, which can be the start of one more hour.
    hours = range(_hour_of(instance.start), instance.end + 1, HOUR)
    for airport in instance.usual_limits:
        rooms = {
            hour: (departures + leaving[airport, hour], arrivals + landing[airport, hour])
            for hour in hours
            for departures, arrivals in [instance.limits(airport, hour)]
        }
        rates = [
            {
                "start": iso(run[0]),
                "end": iso(run[-1] + HOUR),
                "departures": departures,
                "arrivals": arrivals,
            }
            for (departures, arrivals), alike in groupby(hours, rooms.__getitem__)
            for run in [list(alike)]
        ]
        yield {"id": airport, "rates": rates}


def _hour_of(time: int) -> int:
    return time - time % HOUR


def _ferries(instance: Instance, fleets: Fleets) -> dict[str, Any]:
    known = instance.usual_limits
    flyable = {
        (origin, destination): minutes
        for (origin, destination), minutes in instance.durations.items()
        if minutes > 0 and origin != destination and origin in known and destination in known
    }
    # The challenge charges each hour begun. A ferry pays what that adds to the average flight.
    roundings = [
        flight.aircraft.cost_per_hour * (-flight.minutes % HOUR) / HOUR
        for flight in instance.flights.values()
        if not flight.aircraft.is_shuttle
    ]
    return {
        "only_listed": True,
        "most": min(len(instance.flights) // _FLIGHTS_FOR_A_FERRY + 10, limits.MOST_FERRIES),
        "fleets": sorted(
            {fleets.name_of(each) for each in instance.aircraft.values() if not each.is_shuttle}
        ),
        "carry_passengers": True,
        "cost": round(instance.prices.airline_weight * statistics.fmean(roundings or [0]), 2),
        # An entry opens the way back as well, so a route with no way back is left out.
        "block_minutes": [
            {"origin": origin, "destination": destination, "minutes": minutes}
            for (origin, destination), minutes in flyable.items()
            if (back := flyable.get((destination, origin)))
            and (origin < destination or back != minutes)
        ],
    }
