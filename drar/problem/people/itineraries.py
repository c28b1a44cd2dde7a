"""The passengers' itineraries as arrays. An itinerary is known by its index in the request."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from drar.problem.clock import duration
from drar.runtime.arrays import Floats, Ints
from drar.runtime.ragged import offsets
from drar_documents.request import Passengers


@dataclass(frozen=True)
class Itineraries:
    ids: list[str]
    count: Floats
    price: Floats
    """If it is missed, for all its passengers, in the objective's minutes."""
    connection: Ints
    """The seconds that it needs to change aircraft."""
    first_leg: Ints
    flights: Ints
    """By leg."""
    stay_on_board: bool

    @classmethod
    def of(
        cls, passengers: Passengers, index: Mapping[str, int], minutes_for_money: float
    ) -> "Itineraries":
        listed, usual = passengers.itineraries, passengers.connection_minutes
        minutes = (usual if i.connection_minutes is None else i.connection_minutes for i in listed)
        count = np.array([each.count for each in listed], np.float64)
        return cls(
            ids=[each.id for each in listed],
            count=count,
            price=count * [each.missed_cost or 0 for each in listed] * minutes_for_money,
            connection=np.array([duration(each) for each in minutes], np.int64),
            first_leg=offsets(np.array([len(each.flights) for each in listed], np.int64)),
            flights=np.array([index[name] for each in listed for name in each.flights], np.int64),
            stay_on_board=passengers.stay_on_board,
        )

    @cached_property
    def owner(self) -> Ints:
        """By leg: its itinerary."""
        return np.repeat(np.arange(len(self.ids)), np.diff(self.first_leg))

    @cached_property
    def last_flights(self) -> Ints:
        return self.flights[self.first_leg[1:] - 1]

    @cached_property
    def connections(self) -> tuple[Ints, Ints, Ints]:
        """Each one's itinerary, inbound flight and outbound flight, in order of itinerary."""
        legs = np.flatnonzero(self.owner[:-1] == self.owner[1:])
        return self.owner[legs], self.flights[legs], self.flights[legs + 1]
