"""Scheduled and past legs as arrays, with common codes and a common clock."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from datetime import datetime, timedelta
from typing import Self

import numpy as np

from drar.runtime.arrays import Flags, Floats, Ints
from drar_documents.request import Flight, PastFlight

DAY = 24 * 60
NO_NUMBER = -1
_DAYLIGHT_SAVING = 60


@dataclass(frozen=True)
class Legs:
    """One entry per leg. Times are minutes since 1970 on the airport's own clock."""

    origin: Ints
    destination: Ints
    route: Ints
    number: Ints
    departure: Floats
    arrival: Floats
    block: Floats
    """Scheduled minutes from gate to gate."""

    def __len__(self) -> int:
        return len(self.origin)

    def __getitem__(self, chosen: Ints | Flags) -> Self:
        return type(self)(*(getattr(self, field.name)[chosen] for field in fields(self)))

    def joined(self, other: Self) -> Self:
        names = [field.name for field in fields(self)]
        return type(self)(*(np.append(getattr(self, n), getattr(other, n)) for n in names))

    @property
    def day(self) -> Ints:
        return (self.departure // DAY).astype(np.int64)


@dataclass(frozen=True)
class Observations:
    """Primary delays that were seen: a leg, a delay and a day for each."""

    legs: Legs
    delay: Floats
    day: Ints


def tabulate(flights: Sequence[Flight], past: Sequence[PastFlight] = ()) -> tuple[Legs, Legs]:
    """The schedule and the past legs, coded alike."""
    times = [(flight.departure, flight.arrival) for flight in flights]
    times += [(leg.scheduled_departure, leg.scheduled_arrival) for leg in past]
    both: list[Flight | PastFlight] = [*flights, *past]
    airports = _codes([leg.origin for leg in both] + [leg.destination for leg in both])
    ends = airports.reshape(2, -1).T
    instants = np.array([(start.timestamp(), end.timestamp()) for start, end in times]) / 60
    offsets = np.array([(_offset(start), _offset(end)) for start, end in times])
    scheduled = np.arange(len(both)) < len(flights)
    local = instants + _in_schedule_zones(offsets, ends, scheduled)
    legs = Legs(
        origin=ends[:, 0],
        destination=ends[:, 1],
        route=ends[:, 0] * (airports.max() + 1) + ends[:, 1],
        number=_codes([leg.number for leg in both]),
        departure=local[:, 0],
        arrival=local[:, 1],
        block=instants[:, 1] - instants[:, 0],
    )
    return legs[scheduled], legs[~scheduled]


def _codes(names: Sequence[str | None]) -> Ints:
    # Sorted, so that the order of the records doesn't change the scenarios.
    code: dict[str | None, int] = {None: NO_NUMBER}
    code.update({name: n for n, name in enumerate(sorted(filter(None, set(names))))})
    return np.array([code[name] for name in names], dtype=np.int64)


def _offset(moment: datetime) -> float:
    return (moment.utcoffset() or timedelta()).total_seconds() / 60


def _in_schedule_zones(offsets: Floats, airports: Ints, scheduled: Flags) -> Floats:
    """Replace an offset from another zone, such as UTC, by the schedule's for that airport.

    A difference of an hour is kept: it is daylight saving, which timetables follow.
    """
    zone = np.full(airports.max() + 1, np.nan)
    zone[airports[scheduled]] = offsets[scheduled]
    foreign = np.abs(offsets - zone[airports]) > _DAYLIGHT_SAVING
    return np.where(foreign, zone[airports], offsets)
