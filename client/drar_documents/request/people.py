"""Crews and passengers."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator
from pydantic_core import PydanticCustomError

from drar_documents.request import limits
from drar_documents.request.values import Flag, Identifier, Minutes, Moment, Money, Number, Part


class Duty(Part):
    """The flights of one crew, from reporting to release."""

    id: Identifier
    flights: Annotated[list[Identifier], Field(min_length=1, max_length=limits.MOST_DUTY_FLIGHTS)]
    """In the order flown."""
    available_from: Moment | None = None
    """Its first flight leaves no earlier."""
    latest_end: Moment | None = None
    """Its last flight lands no later, on the timetable or in a live plan's forecast."""
    overrun_cost: Money | None = None
    """Charged in each scenario in which the last flight lands after `latest_end`."""


class ReserveCrew(Part):
    """In a live plan it may take over the rest of one duty, at its airport."""

    id: Identifier
    airport: Identifier
    fleet: Identifier | None = None
    """It flies only the flights of this fleet. Leave out if it may fly any."""
    available_from: Moment | None = None
    latest_end: Moment | None = None
    cost: Money | None = None
    """If it is called."""


class Crews(Part):
    """A flight waits for each of its crews, as it does for its aircraft."""

    change_minutes: Minutes = 45.0
    """From landing to leaving on another aircraft. On the same one, its turn is enough."""
    duties: Annotated[list[Duty], Field(max_length=100_000)] = []
    assume: Literal["follow_current_plan"] | None = None
    """In place of `duties`: a crew flies each aircraft's day in the current plan."""
    reserves: Annotated[list[ReserveCrew], Field(max_length=limits.MOST_RESERVES)] = []

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if self.assume and self.duties:
            raise PydanticCustomError("one_of", "Give either duties or assume")
        return self


class Itinerary(Part):
    """Passengers who take the same flights."""

    id: Identifier
    flights: Annotated[
        list[Identifier], Field(min_length=1, max_length=limits.MOST_ITINERARY_FLIGHTS)
    ]
    """In the order flown."""
    count: Annotated[Number, Field(ge=0, le=limits.MOST_PASSENGERS)] = 1.0
    """How many passengers. A forecast need not be a whole number."""
    connection_minutes: Minutes | None = None
    """In place of `passengers.connection_minutes`."""
    delay_curve: Identifier | None = None
    """Prices each passenger's last arrival."""
    missed_cost: Money | None = None
    """For each passenger who misses a connection, or whose flight is cancelled."""
    cabin: Identifier | Annotated[list[Identifier], Field(min_length=1)] | None = None
    """One for all its flights, or one for each. The default is the lowest."""
    stranded_cost: Money | None = None
    """In a live plan: all that a passenger costs for whom no seat is found."""
    max_delay_minutes: Minutes | None = None
    """In a live plan: a passenger who would arrive later than this counts as stranded."""
    downgrade_costs: Annotated[dict[Identifier, Money], Field(max_length=limits.MOST_CABINS)] = {}
    """By lower cabin: for each passenger and flight in it. Nobody is put into any other."""


class Passengers(Part):
    """Who is booked on which flights."""

    connection_minutes: Minutes = 30.0
    """From landing to leaving on another aircraft."""
    itineraries: Annotated[list[Itinerary], Field(max_length=500_000)] = []
    stay_on_board: Flag = True
    """Whether those whose aircraft flies both flights in a row need no time to connect."""
    rebook: Flag = False
    """Whether a live plan may put passengers on other flights."""
    cabins: Annotated[list[Identifier], Field(max_length=limits.MOST_CABINS)] = []
    """Their names, the best first. The default order is F, J, C, B, W, Y, M, E."""
