"""What a planner can ask for, beside an import's choices. A field's title is its label."""

from collections.abc import Iterable
from datetime import datetime
from typing import Annotated, Any, Literal, Self
from urllib.parse import parse_qsl

from fastapi import Depends, Request
from pydantic import AfterValidator, BaseModel, ConfigDict, Field, NaiveDatetime, ValidationError
from pydantic_core import PydanticCustomError

from drar_app.http.body import read_small
from drar_app.http.multipart import Part
from drar_app.http.problems import refusal
from drar_app.imports.tasks import faults_of
from drar_documents.errors import InvalidRequestError
from drar_documents.request.limits import MOST_MONEY, WEEK_MINUTES
from drar_documents.request.local_time import TimeOfDay
from drar_documents.request.values import Identifier, Title

_MODEL = {"change_penalty", "threshold_minutes", "long_delay_penalty"}


def _plausible(moment: datetime) -> datetime:
    if not 1900 <= moment.year <= 2200:
        raise PydanticCustomError("invalid_time", "The year must be from 1900 to 2200")
    return moment


_WallTime = Annotated[NaiveDatetime, AfterValidator(_plausible)]
_Cost = Annotated[float, Field(ge=0, le=MOST_MONEY)]
_Movements = Annotated[int, Field(ge=0, le=100_000)]
_THERE = "Local time at that airport."
_PICKED = "Type its number, and pick it."


class _Form(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)

    @classmethod
    def read(cls, fields: Iterable[tuple[str, str]]) -> Self:
        """A blank field is one that is left out."""
        try:
            return cls.model_validate({name: text.strip() for name, text in fields if text.strip()})
        except ValidationError as error:
            raise refusal(InvalidRequestError(faults_of(error))) from None

    @classmethod
    def of_parts(cls, parts: Iterable[Part]) -> Self:
        """From its own among the parts of an upload."""
        own = (part for part in parts if part.name in cls.model_fields)
        return cls.read((part.name, part.content.decode(errors="replace")) for part in own)


class _Search(_Form):
    change_penalty: float | None = Field(
        default=None,
        ge=0,
        le=10**6,
        title="A swap must save",
        description="Minutes of delay for each new connection. Try 1, then 5.",
    )
    time_limit_seconds: float | None = Field(
        default=None,
        gt=0,
        le=86_400,
        title="Search for at most",
        description="Seconds. You can stop sooner.",
    )
    best_effort: bool = Field(
        default=False,
        title="Bend rules if need be",
        description="If no plan keeps every rule, find the nearest, and list what it breaks.",
    )

    def patch(self) -> dict[str, Any]:
        """On a request."""
        patch: dict[str, Any] = {"model": self.model_dump(include=_MODEL, exclude_none=True)}
        if self.time_limit_seconds:
            patch["solver"] = {"time_limit_seconds": self.time_limit_seconds}
        if self.best_effort:
            patch.setdefault("solver", {})["best_effort"] = True
        return patch


class RunSettings(_Search):
    name: Title | None = Field(
        default=None, title="Name of the run", description="The airline and days, if left empty."
    )
    threshold_minutes: float | None = Field(
        default=None, ge=0, le=10_080, title="A long delay is over", description="Minutes."
    )
    long_delay_penalty: float | None = Field(
        default=None,
        ge=0,
        le=10**6,
        title="A long delay costs an extra",
        description="Minutes. Raise it for fewer very late flights.",
    )


class GoingOn(_Search):
    continue_from: _WallTime = Field(
        title="Continue from", description="What has left by then counts as flown."
    )


class _BadDay(_Form):
    timed_flight: Identifier | None = Field(
        default=None, title="Flight yet to leave", description=_PICKED
    )
    estimated_departure: _WallTime | None = Field(
        default=None, title="Estimated departure", description="Local time at its origin."
    )
    not_after: _WallTime | None = Field(
        default=None, title="Take-off window ends", description="Local time at its origin."
    )
    departed_flight: Identifier | None = Field(
        default=None, title="Flight that has left", description=_PICKED
    )
    departed_on: Identifier | None = Field(
        default=None, title="Aircraft that it took", description="If empty, as planned."
    )
    departed_at: _WallTime | None = Field(
        default=None,
        title="It left at",
        description="Local time at its origin. Only if the run does not know.",
    )
    diverted_to: Identifier | None = Field(
        default=None, title="It diverts to", description="Any airport's code."
    )
    diverted_arrival: _WallTime | None = Field(
        default=None,
        title="It lands there at",
        description=f"{_THERE} If empty, when it was expected in.",
    )
    rate_airport: Identifier | None = Field(default=None, title="Airport with a rate")
    rate_start: _WallTime | None = Field(default=None, title="Rate starts", description=_THERE)
    rate_end: _WallTime | None = Field(default=None, title="Rate ends")
    rate_departures: _Movements | None = Field(
        default=None, title="Most departures", description="In each period. 0 lets none leave."
    )
    rate_arrivals: _Movements | None = Field(
        default=None, title="Most arrivals", description="In each period. 0 lets none land."
    )
    rate_minutes: int | None = Field(
        default=None,
        ge=1,
        le=WEEK_MINUTES,
        title="A period lasts",
        description="Minutes. If empty, 60.",
    )
    curfew_airport: Identifier | None = Field(default=None, title="Airport with a curfew")
    curfew_start: TimeOfDay | None = Field(
        default=None, title="Curfew starts", description="Each day, in local time."
    )
    curfew_end: TimeOfDay | None = Field(default=None, title="Curfew ends")
    allow_ferries: bool = Field(
        default=False,
        title="Allow ferries",
        description="An aircraft may fly empty to where it is needed.",
    )
    ferry_cost: _Cost | None = Field(
        default=None, title="A ferry costs", description="On top of its block hours."
    )
    rebook: bool = Field(
        default=False,
        title="Rebook passengers",
        description="On other flights, where there are seats.",
    )
    substituted_fleet: Identifier | None = Field(default=None, title="Flights of the fleet")
    substitute_fleet: Identifier | None = Field(default=None, title="May be flown by")
    substitution_cost: _Cost | None = Field(default=None, title="Each such flight costs")
    reserve_airport: Identifier | None = Field(default=None, title="Reserve crew at")
    reserve_from: _WallTime | None = Field(
        default=None, title="Available from", description=f"{_THERE} If empty, at once."
    )
    reserve_until: _WallTime | None = Field(default=None, title="Must land by")
    reserve_fleet: Identifier | None = Field(
        default=None, title="Flies only the fleet", description="If empty, any."
    )
    reserve_cost: _Cost | None = Field(default=None, title="Calling it costs")


class WhatIf(_Search, _BadDay):
    move_minutes: int | None = Field(
        default=None,
        ge=0,
        le=240,
        title="Departures may move by",
        description="Minutes, earlier or later. 0 keeps the timetable.",
    )
    max_changes: int | None = Field(
        default=None,
        ge=0,
        le=10**6,
        title="At most so many new connections",
        description="Against this run's routing. If empty, any number.",
    )
    grounded: Identifier | None = Field(default=None, title="Aircraft to ground")
    grounded_from: _WallTime | None = Field(
        default=None,
        title="Grounded from",
        description="Local time where it then is. If empty, it flies nothing.",
    )
    spare_airport: Identifier | None = Field(
        default=None,
        title="A spare stands in at",
        description="If empty, the others must fly it all.",
    )
    slot_aircraft: Identifier | None = Field(default=None, title="Aircraft for the slot")
    slot_airport: Identifier | None = Field(default=None, title="Airport")
    slot_start: _WallTime | None = Field(default=None, title="Slot starts", description=_THERE)
    slot_end: _WallTime | None = Field(default=None, title="Slot ends")
    pinned: Identifier | None = Field(default=None, title="Flight to pin", description=_PICKED)
    pinned_to: Identifier | None = Field(default=None, title="Aircraft to fly it")


class Choice(_Form):
    kind: Literal["step", "action", "alternative"]
    place: int = Field(ge=0)
    """In the result's list."""
    verdict: Literal["accept", "reject"]


async def _posted_fields(request: Request) -> list[tuple[str, str]]:
    return parse_qsl((await read_small(request)).decode(errors="replace"))


PostedFields = Annotated[list[tuple[str, str]], Depends(_posted_fields)]
