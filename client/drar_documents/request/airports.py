"""When an airport takes flights, and how many."""

from typing import Annotated, Self

from pydantic import Field, model_validator
from pydantic_core import PydanticCustomError

from drar_documents.request import limits
from drar_documents.request.local_time import TimeOfDay, Zone
from drar_documents.request.values import Identifier, Moment, Part, Whole

_Movements = Annotated[Whole, Field(ge=0, le=100_000)]


class AirportCurfew(Part):
    """Each day, nothing leaves or lands from `start` until before `end`, local time."""

    start: TimeOfDay
    end: TimeOfDay


class AirportRate(Part):
    """The most of the request's flights that may leave and land in each period."""

    start: Moment
    end: Moment
    minutes: Annotated[Whole, Field(ge=1, le=limits.WEEK_MINUTES)] = 60
    """The length of a period. The first begins at `start`, and the last ends at `end`."""
    departures: _Movements | None = None
    arrivals: _Movements | None = None

    @model_validator(mode="after")
    def _limits_something(self) -> Self:
        if self.departures is None and self.arrivals is None:
            raise PydanticCustomError("one_of", "Give departures, arrivals or both")
        return self


class Airport(Part):
    """Its limits hold for retimed and live plans."""

    id: Identifier
    zone: Zone | None = None
    """Leave out for the airport's own, or for the flights' UTC offset if that is unknown."""
    curfews: Annotated[list[AirportCurfew], Field(max_length=24)] = []
    rates: Annotated[list[AirportRate], Field(max_length=limits.MOST_RATES)] = []
    """Where they overlap, all hold."""
