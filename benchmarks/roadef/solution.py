"""A result, written as the two files that the challenge takes."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import count
from pathlib import Path

from benchmarks.roadef.instance import (
    DAY,
    HOUR,
    Flight,
    Instance,
    Itinerary,
    midnight_before,
    minutes_at,
    moment,
)
from benchmarks.roadef.passengers import can_be_stated, most_delay
from benchmarks.roadef.quirks import Quirks
from drar import Result
from drar_documents.result.recovery import Rebooked

_FIRST_NEW_NUMBER = 100_000
_CANCELLED = "cancelled"


@dataclass(frozen=True)
class _Party:
    """Those of an itinerary's passengers who fare alike."""

    itinerary: Itinerary
    count: int
    legs: Sequence[tuple[Flight, str]]
    """Each flight as it is written, with the cabin."""
    arrives: bool


def write_solution(instance: Instance, result: Result, folder: Path) -> None:
    flown = _flown(instance, result)
    kept = {(flight.number, flight.day) for flight in flown.values()}
    # A cancellation is credited only if it is listed.
    dropped = [each for each in instance.flights.values() if (each.number, each.day) not in kept]
    in_rotations = sorted(flown.values(), key=lambda each: (each.aircraft.name, each.departure))
    rotations = [
        *(_flight_line(flight, flight.aircraft.name) for flight in in_rotations),
        *(_flight_line(flight, _CANCELLED) for flight in dropped),
    ]
    # A line with no legs is charged more if it comes after a stranded one that has some.
    parties = sorted(_parties(instance, result, flown), key=lambda party: bool(party.legs))
    folder.mkdir(parents=True, exist_ok=True)
    for name, lines in (("rotations", rotations), ("itineraries", map(_party_line, parties))):
        (folder / f"sol_{name}.csv").write_text("\n".join([*lines, "#\n"]), encoding="utf-8")


def _flown(instance: Instance, result: Result) -> dict[str, Flight]:
    """By its id in the result: each flight and ferry with its new number, times and aircraft."""
    quirks, flown = Quirks(instance), {}
    numbers = (number for number in count(_FIRST_NEW_NUMBER) if number not in instance.numbers)
    for planned in result.flights:
        if planned.aircraft is None:
            continue
        assert planned.expected_departure
        flight, aircraft = instance.flights[planned.id], instance.aircraft[planned.aircraft]
        take_off = minutes_at(planned.expected_departure)
        if quirks.must_be_recreated(flight, aircraft, take_off):
            flight = replace(flight, number=next(numbers), day=midnight_before(take_off))
        flown[flight.id] = replace(
            flight, departure=take_off, arrival=take_off + flight.minutes, aircraft=aircraft
        )
    for ferry in result.ferries:
        take_off = minutes_at(ferry.departure)
        flown[ferry.id] = Flight(
            id=ferry.id,
            number=next(numbers),
            day=midnight_before(take_off),
            origin=ferry.origin,
            destination=ferry.destination,
            departure=take_off,
            arrival=minutes_at(ferry.arrival),
            link=0,
            aircraft=instance.aircraft[ferry.aircraft],
        )
    return flown


def _parties(instance: Instance, result: Result, flown: Mapping[str, Flight]) -> Iterator[_Party]:
    rebookings: defaultdict[str, list[Rebooked]] = defaultdict(list)
    for rebooked in result.rebookings:
        rebookings[rebooked.itinerary].append(rebooked)
    for itinerary in instance.itineraries:
        trips = [
            (round(each.count), each.flights, each.cabins, each.stranded_at is None)
            for each in rebookings[itinerary.id]
        ]
        if others := itinerary.count - sum(size for size, *_ in trips):
            booked = [flight.id for flight in itinerary.flights]
            trips.append((others, booked, list(itinerary.cabins), can_be_stated(itinerary)))
        for size, names, cabins, arrives in trips:
            arrives = arrives and _is_accepted(instance, itinerary, [flown[n] for n in names])
            # Those who don't arrive keep only what they had flown: most may not set out at all.
            kept = names if arrives else names[: instance.legs_taken(itinerary)]
            legs = [(flown[name], cabin) for name, cabin in zip(kept, cabins, strict=False)]
            yield _Party(itinerary, size, legs, arrives)


def _is_accepted(instance: Instance, itinerary: Itinerary, trip: Sequence[Flight]) -> bool:
    """The request's limit on delay went by the hauls booked, and the challenge's by those flown."""
    if not trip:
        return False
    hauls = [instance.hauls[flight.origin, flight.destination] for flight in trip]
    most = most_delay(instance, itinerary, hauls)
    return most is None or trip[-1].arrival - itinerary.flights[-1].arrival <= most


def _flight_line(flight: Flight, aircraft: str) -> str:
    times = " ".join(_time(each - flight.day) for each in (flight.departure, flight.arrival))
    route = f"{flight.origin} {flight.destination}"
    return f"{flight.number} {route} {times} {flight.link} {_date(flight.day)} {aircraft}"


def _party_line(party: _Party) -> str:
    booked = party.itinerary
    fields = [booked.id, booked.direction, booked.price, str(party.count)]
    fields += [f"{flight.number} {_date(flight.day)} {cabin}" for flight, cabin in party.legs]
    return " ".join(fields if party.arrives else [*fields, _CANCELLED])


@cache
def _date(day: int) -> str:
    return f"{moment(day):%d/%m/%y}"


def _time(since_midnight: int) -> str:
    days, minutes = divmod(since_midnight, DAY)
    return f"{minutes // HOUR:02}:{minutes % HOUR:02}" + (f"+{days}" if days else "")
