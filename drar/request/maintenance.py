"""Fixed slots, and the checks whose place and time the search chooses."""

from typing import Annotated, Self

from pydantic import Field, model_validator
from pydantic_core import PydanticCustomError

from drar.request.values import Identifier, Minutes, Moment, Number, Part, Whole

_Use = Annotated[Number, Field(ge=0, le=1e9)]
_Count = Annotated[Whole, Field(ge=0, le=10**9)]


class MaintenanceSlot(Part):
    """The aircraft is on the ground at this airport for the whole slot."""

    airport: Identifier
    start: Moment
    end: Moment


class Check(Part):
    """A kind of check. It falls due by whichever of its limits comes first."""

    id: Identifier
    airports: Annotated[list[Identifier], Field(min_length=1)]
    """The bases that can do it."""
    duration_minutes: Annotated[Minutes, Field(ge=1)]
    fleet: Identifier | None = None
    """Only aircraft of this fleet need it. Leave out if all do."""
    every_minutes: Annotated[_Use, Field(gt=0)] | None = None
    """No flight lands later than this after the last one ended."""
    every_block_minutes: Annotated[_Use, Field(gt=0)] | None = None
    every_cycles: Annotated[_Count, Field(gt=0)] | None = None
    capacity: dict[Identifier, _Count] = {}
    """By base: at most so many are under way at once. A base that is left out has no limit."""

    @model_validator(mode="after")
    def _falls_due(self) -> Self:
        if not (self.every_minutes or self.every_block_minutes or self.every_cycles):
            raise PydanticCustomError(
                "one_of", "Give every_minutes, every_block_minutes or every_cycles"
            )
        return self


class SinceCheck(Part):
    """When an aircraft's last check of one kind ended, and its use since."""

    at: Moment | None = None
    """Needed if the check falls due by the calendar."""
    block_minutes: _Use = 0.0
    cycles: _Count = 0
