"""Booked visits, hangars, and the checks and tasks whose place and time the search chooses."""

from typing import Annotated, Self

from pydantic import Field, model_validator
from pydantic_core import PydanticCustomError

from drar_documents.request import limits
from drar_documents.request.local_time import TimeOfDay, Zone
from drar_documents.request.values import Identifier, Minutes, Moment, Money, Number, Part, Whole

_Use = Annotated[Number, Field(ge=0, le=1e9)]
_Count = Annotated[Whole, Field(ge=0, le=10**9)]


class MaintenanceSlot(Part):
    """The aircraft is on the ground at this airport for the whole slot."""

    airport: Identifier
    start: Moment
    end: Moment
    check: Identifier | None = None
    """The check that is done in it. Its counters are zeroed if the aircraft keeps the slot."""
    hangar: Identifier | None = None
    """Where it takes a bay. If left out, a hangar there that does its check, if there is one."""


class Reserve(Part):
    """What a check's counters must have left at the end, unless it can be done there."""

    minutes: _Use = 0.0
    """From the timetable's last landing."""
    block_minutes: _Use = 0.0
    cycles: _Count = 0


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
    includes: Annotated[list[Identifier], Field(max_length=limits.MOST_CHECKS)] = []
    """Doing it also zeroes the counters of these checks, and of those that they include."""
    reserve: Reserve | None = None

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


class Task(Part):
    """Work that one aircraft needs once, such as mending a deferred defect."""

    id: Identifier
    """Unique among its aircraft's tasks."""
    airports: Annotated[list[Identifier], Field(min_length=1)]
    """Where it can be done. It takes no bay."""
    duration_minutes: Annotated[Minutes, Field(ge=1)]
    due: Moment
    """Until it is done, no flight of the aircraft lands later."""


class OpeningHours(Part):
    """Each day from `start` until `end`, local time. They may run past midnight."""

    start: TimeOfDay
    end: TimeOfDay


class Hangar(Part):
    """Bays that checks share. A check that a hangar does needs a bay at that airport."""

    id: Identifier
    airport: Identifier
    bays: _Count = 1
    checks: Annotated[list[Identifier], Field(max_length=limits.MOST_CHECKS)] | None = None
    """The checks that it does. Leave out for all that have its airport as a base."""
    hours: OpeningHours | None = None
    """A check lies within one opening. Leave out if it is always open."""
    zone: Zone | None = None
    """Leave out for the airport's own, or for the flights' UTC offset if that is unknown."""


class EndPosition(Part):
    """How many aircraft should stand at an airport after their last flights."""

    airport: Identifier
    fleet: Identifier | None = None
    """Only aircraft of this fleet count. Leave out if all do."""
    requires: list[Identifier] = []
    """Only aircraft with all these capabilities count."""
    count: Annotated[Whole, Field(ge=0, le=limits.MOST_AIRCRAFT)]
    cost: Money | None = None
    """For each aircraft short. Without it, none may be."""
