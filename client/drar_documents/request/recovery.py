"""Ways to recover a bad day, besides swaps, waits and cancellations."""

from typing import Annotated

from pydantic import Field

from drar_documents.request import limits
from drar_documents.request.values import Flag, Identifier, Minutes, Money, Part, Whole

BlockMinutes = Annotated[Minutes, Field(ge=1)]


class FerryTime(Part):
    """How long a ferry takes. It holds for the way back too, unless that has its own."""

    origin: Identifier
    destination: Identifier
    minutes: BlockMinutes


class Ferries(Part):
    """Lets a live plan add flights that bring aircraft to where they are needed."""

    cost: Money | None = None
    """For each, on top of its aircraft's `cost_per_hour`."""
    block_minutes: Annotated[list[FerryTime], Field(max_length=100_000)] = []
    """Any other pair takes as long as in the schedule, or else as its distance suggests."""
    only_listed: Flag = False
    """Whether a ferry may fly only between the pairs of `block_minutes`."""
    fleets: Annotated[list[Identifier], Field(min_length=1, max_length=1000)] | None = None
    """Only aircraft of these fleets may fly one. Leave out to allow any."""
    most: Annotated[Whole, Field(ge=0, le=limits.MOST_FERRIES)] | None = None
    """How many new ones a plan may have. The default is 4, and one more for each 20 flights."""
    carry_passengers: Flag = False
    """Whether passengers may be rebooked on them, which makes them extra sections."""


class Substitution(Part):
    """In a live plan, an aircraft of the fleet `by` may fly the flights of `fleet`."""

    fleet: Identifier
    by: Identifier
    cost: Money | None = None
    """For each flight."""
