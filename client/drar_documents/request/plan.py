"""A plan with every decision in it, as a result gives it and a request takes it back."""

from typing import Annotated

from pydantic import Field

from drar_documents.request import limits
from drar_documents.request.flying import Route
from drar_documents.request.values import Identifier, Moment, Number, Part


class PlacedCheck(Part):
    """One check of one aircraft, with its base and time."""

    aircraft: Identifier
    check: Identifier
    airport: Identifier
    start: Moment
    end: Moment
    hangar: Identifier | None = None
    """If left out, one there that does the check and has room."""
    held_flight: Identifier | None = None
    """In a live plan: the flight that waits for its end. If left out, the one that leaves from
    there and that the timetable has in the air during it."""


class PlacedTask(Part):
    """One task of one aircraft, with its airport and time."""

    aircraft: Identifier
    task: Identifier
    airport: Identifier
    start: Moment
    end: Moment
    held_flight: Identifier | None = None


class PlacedFerry(Part):
    """A flight that the plan adds. Its `id` may stand in `live.flights` and in rebookings."""

    id: Identifier
    aircraft: Identifier
    after: Identifier | None = None
    """The flight or ferry that its aircraft flies before it. Null if it is the first."""
    origin: Identifier
    destination: Identifier
    departure: Moment
    arrival: Moment
    continues: Identifier | None = None
    """The diverted flight whose crew and passengers it takes on to their destination."""


class ReserveCall(Part):
    """A reserve crew flies a duty from this flight on."""

    reserve: Identifier
    duty: Identifier
    flight: Identifier


class Rebooking(Part):
    """Some of an itinerary's passengers leave their booking."""

    itinerary: Identifier
    count: Annotated[Number, Field(gt=0, le=limits.MOST_PASSENGERS)]
    flights: Annotated[list[Identifier], Field(max_length=2 * limits.MOST_ITINERARY_FLIGHTS)]
    """Their whole trip, with any flights that they have taken already. Those who are stranded
    have only those."""
    cabins: Annotated[list[Identifier], Field(max_length=2 * limits.MOST_ITINERARY_FLIGHTS)] = []
    """One for each flight. Leave out for the itinerary's best."""


class WholePlan(Part):
    """Routes, and all else that a plan decides."""

    routes: list[Route]
    shifts: dict[Identifier, Annotated[Number, Field(ge=-240, le=240)]] = {}
    """By flight id: how many minutes later than in `flights` it flies; negative if earlier."""
    checks: list[PlacedCheck] | None = None
    """Leave out, with `tasks`, to have both placed. An empty list is a plan with none."""
    tasks: list[PlacedTask] = []
    cancelled: list[Identifier] | None = None
    """If given, it must list exactly the flights that are in no route. A current plan may add
    a diverted flight's way onward, which otherwise stays with that flight's aircraft."""
    holds: dict[Identifier, Moment] | None = None
    """By flight id, in a live plan: it leaves no earlier. Leave out to have flights wait for the
    airports' rates, first come, first served."""
    ferries: Annotated[list[PlacedFerry], Field(max_length=limits.MOST_FERRIES)] = []
    reserves: Annotated[list[ReserveCall], Field(max_length=limits.MOST_RESERVES)] = []
    rebookings: Annotated[list[Rebooking], Field(max_length=limits.MOST_REBOOKINGS)] | None = None
    """Leave out to strand those whose booking fails, or who find no seat."""
