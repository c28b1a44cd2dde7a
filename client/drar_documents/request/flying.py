"""Flights, aircraft, and the rules that join them."""

from typing import Annotated, Self

from pydantic import Field, model_validator
from pydantic_core import PydanticCustomError

from drar_documents.request import limits
from drar_documents.request.maintenance import MaintenanceSlot, SinceCheck, Task
from drar_documents.request.values import (
    Flag,
    Identifier,
    Minutes,
    Moment,
    Money,
    Part,
    Weight,
    Whole,
    Window,
)

_Seats = Annotated[Whole, Field(ge=0, le=limits.MOST_PASSENGERS)]


class Flight(Part):
    """One leg of the schedule."""

    id: Identifier
    """Unique in the request."""
    origin: Identifier
    destination: Identifier
    departure: Moment
    arrival: Moment
    number: Identifier | None = None
    """The flight number, which matches the leg to past ones."""
    fleet: Identifier | None = None
    """Only aircraft of this fleet may fly it. Leave out to allow any."""
    allowed_aircraft: Annotated[list[Identifier], Field(min_length=1)] | None = None
    """Only these aircraft may fly it; one is a pin."""
    turn_minutes: Minutes | None = None
    """The least time on the ground after this flight. It beats `turn_times`."""
    requires: list[Identifier] = []
    """Only aircraft with all these capabilities may fly it."""
    earlier_minutes: Window | None = None
    """How far it may move, in place of what `retiming` says. Likewise `later_minutes`."""
    later_minutes: Window | None = None
    cancel_penalty: Weight | None = None
    """In place of `model.cancel_penalty`."""
    cancel_cost: Money | None = None
    """The same in money. It beats both penalties."""
    must_fly: Flag = False
    """A live plan may not cancel it, whatever its price."""
    delay_curve: Identifier | None = None
    """The name of the curve that prices its arrival delay."""
    assumed: Flag = False
    """It is not in the records, and stands in for flying that they leave out."""


class Aircraft(Part):
    """One tail."""

    id: Identifier
    start_airport: Identifier | None = None
    """Where it stands before its first flight. Leave out to let it start anywhere."""
    end_airport: Identifier | None = None
    """Where it must stand after its last flight."""
    fleet: Identifier | None = None
    """Needed if the request names several fleets."""
    available_from: Moment | None = None
    """Its first flight leaves no earlier."""
    available_until: Moment | None = None
    """Its last flight lands no later."""
    maintenance: list[MaintenanceSlot] = []
    since_check: dict[Identifier, SinceCheck] = {}
    """By the id of a check. One that is left out counts as done just before the schedule."""
    tasks: Annotated[list[Task], Field(max_length=limits.MOST_TASKS)] = []
    capabilities: list[Identifier] = []
    cost_per_hour: Money | None = None
    """For a block hour. The objective charges the excess over the cheapest of its fleet."""
    seats: Annotated[dict[Identifier, _Seats], Field(max_length=limits.MOST_CABINS)] | None = None
    """By cabin, for a live plan. Leave out if it has room for everyone."""
    max_block_minutes: Minutes | None = None
    """Its range: the longest flight that it can fly."""
    assumed: Flag = False
    """It is not in the records, and was added because the others can't fly the schedule."""


class TurnTime(Part):
    """A minimum turn. An entry for airport and fleet beats one for the airport, then the fleet."""

    airport: Identifier | None = None
    fleet: Identifier | None = None
    minutes: Minutes

    @model_validator(mode="after")
    def _has_a_scope(self) -> Self:
        if self.airport is None and self.fleet is None:
            raise PydanticCustomError("one_of", "Give an airport, a fleet or both")
        return self


class PreferredConnection(Part):
    """A connection worth keeping, such as one on which the crew stays on board."""

    inbound: Identifier
    outbound: Identifier
    minutes: Weight
    """Charged if it is broken."""


class Connections(Part):
    """Pairs of flight ids: an inbound flight, and the next flight of the same aircraft."""

    required: list[tuple[Identifier, Identifier]] = []
    forbidden: list[tuple[Identifier, Identifier]] = []
    preferred: list[PreferredConnection] = []


class Route(Part):
    """The flights of one aircraft, in the order flown."""

    aircraft: Identifier
    flights: list[Identifier]
