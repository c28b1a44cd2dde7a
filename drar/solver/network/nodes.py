"""The flights, slots and starts of a layer, as nodes that are not yet linked."""

from dataclasses import dataclass, fields
from typing import NamedTuple

import numpy as np

from drar.problem.airports import Airports
from drar.problem.clock import seconds
from drar.problem.schedule import Schedule
from drar.runtime.arrays import NONE, Flags, Ints
from drar.solver.network.graph import DAWN, FLIGHT, SLOT, START
from drar_documents.request import Aircraft


class Starter(NamedTuple):
    """One aircraft that stands for its group."""

    aircraft: Aircraft
    row: int
    first_slot_row: int


@dataclass(frozen=True)
class Nodes:
    """The network's columns of the same names."""

    kind: Ints
    row: Ints
    check: Ints
    origin: Ints
    destination: Ints
    begin: Ints
    end: Ints
    ready: Ints
    queued: Ints
    next_from: Ints
    resume: Ints

    @classmethod
    def of(cls, count: int, *columns: Ints | list[int] | int) -> "Nodes":
        """From the columns up to `ready`. Nothing waits."""
        *others, begin, end, ready = columns
        every = *others, begin, end, ready, begin, ready, DAWN
        return cls(*(np.full(count, column, np.int64) for column in every))

    @classmethod
    def joined(cls, pieces: list["Nodes"]) -> "Nodes":
        names = [column.name for column in fields(cls)]
        return cls(*(np.concatenate([getattr(piece, name) for piece in pieces]) for name in names))

    def __getitem__(self, chosen: Ints) -> "Nodes":
        return Nodes(*(column[chosen] for column in vars(self).values()))


class Visits(NamedTuple):
    """Flights first."""

    nodes: Nodes
    may_wait: Flags
    """Whether the aircraft may stay on afterwards. If not, it goes on at once."""


def flight_nodes(schedule: Schedule, flights: Ints, fleet: str | None, airports: Airports) -> Nodes:
    legs = [schedule.flights[j] for j in flights.tolist()]
    origin = airports.numbers([leg.origin for leg in legs])
    destination = airports.numbers([leg.destination for leg in legs])
    times, shifts = (
        (schedule.departure, schedule.arrival, schedule.ready(fleet)),
        schedule.shifts[flights],
    )
    leg, option = np.nonzero(np.diff(shifts, prepend=DAWN))
    own = (each[flights[leg]] + shifts[leg, option] for each in times)
    return Nodes.of(len(leg), FLIGHT, flights[leg], NONE, origin[leg], destination[leg], *own)


def slot_nodes(starters: list[Starter], airports: Airports) -> Nodes:
    slots = [
        (row, airports[slot.airport], seconds(slot.start), seconds(slot.end))
        for aircraft, _, first_row in starters
        for row, slot in enumerate(sorted(aircraft.maintenance, key=lambda s: s.start), first_row)
    ]
    row, place, begin, end = np.array(slots, dtype=np.int64).reshape(-1, 4).T
    return Nodes.of(len(row), SLOT, row, NONE, place, place, begin, end, end)


def start_nodes(starters: list[Starter], airports: Airports) -> Nodes:
    aircraft = [starter.aircraft for starter in starters]
    place = [airports[a.start_airport] if a.start_airport else NONE for a in aircraft]
    ready = [seconds(a.available_from) if a.available_from else DAWN for a in aircraft]
    rows = [starter.row for starter in starters]
    return Nodes.of(len(rows), START, rows, NONE, place, place, DAWN, DAWN, ready)
