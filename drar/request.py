"""The request: its fields, their types and their defaults. Durations are minutes."""

import re
import unicodedata
from datetime import datetime
from typing import Annotated, Literal, Self

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Discriminator,
    Field,
    Tag,
    model_validator,
)
from pydantic_core import PydanticCustomError

_CONTROL_CHARACTER = re.compile(r"[\x00-\x1f\x7f]")
_DATE_THEN_TIME = re.compile(r"\d{4}-?\d\d-?\d\d[T ]\d\d")
_WEEK_MINUTES = 7 * 24 * 60


def _plain_text(text: str) -> str:
    if _CONTROL_CHARACTER.search(text):
        raise PydanticCustomError("invalid_text", "Text can't hold control characters")
    return text


def _identifier(text: str) -> str:
    # Fixed-width exports pad their codes, and "DEN " is not another airport. Nor is a name
    # whose accents were saved as separate characters.
    if not text.strip():
        raise PydanticCustomError("blank", "This can't be blank")
    return _plain_text(unicodedata.normalize("NFC", text.strip()))


def _moment(value: object) -> datetime:
    # Pydantic's own parser reads "2400" as a time in 1970.
    if isinstance(value, str) and _DATE_THEN_TIME.match(text := value.strip().upper()):
        try:
            value = datetime.fromisoformat(text)
        except ValueError as error:
            raise PydanticCustomError(
                "invalid_time", "Not a valid time: {why}", {"why": str(error)[:80]}
            ) from None
    if not isinstance(value, datetime):
        raise PydanticCustomError(
            "invalid_time", "Expected an ISO 8601 time such as 2026-03-17T09:40:00-06:00"
        )
    if value.utcoffset() is None:
        raise PydanticCustomError(
            "missing_offset", "The time needs a UTC offset, such as Z or -06:00"
        )
    if not 1900 <= value.year <= 2200:
        raise PydanticCustomError("invalid_time", "The year must be from 1900 to 2200")
    return value


def _whole(value: object) -> object:
    return int(value) if isinstance(value, float) and value.is_integer() else value


Identifier = Annotated[str, Field(max_length=200), AfterValidator(_identifier)]
Title = Annotated[str, Field(max_length=200), AfterValidator(_plain_text)]
Sentence = Annotated[str, Field(max_length=500), AfterValidator(_plain_text)]
Flag = Annotated[bool, Field(strict=True)]
Moment = Annotated[datetime, BeforeValidator(_moment)]
Number = Annotated[float, Field(strict=True, allow_inf_nan=False)]
Whole = Annotated[int, Field(strict=True), BeforeValidator(_whole)]
Delay = Annotated[Number, Field(ge=-_WEEK_MINUTES, le=_WEEK_MINUTES)]
Distribution = Literal["truncated_normal", "lognormal", "gamma", "pooled"]
Weight = Annotated[Number, Field(ge=0, le=1e6)]
# One fault for a flight is enough: millions of bad values must not become millions of faults.
Samples = dict[Identifier, Annotated[list[Delay | None], Field(min_length=1, fail_fast=True)]]


class _Part(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, use_attribute_docstrings=True)


class Flight(_Part):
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
    turn_minutes: Annotated[Delay, Field(ge=0)] | None = None
    """The least time on the ground after this flight. It beats `turn_times`."""
    assumed: Flag = False
    """It is not in the records, and stands in for flying that they leave out."""


class MaintenanceSlot(_Part):
    """The aircraft is on the ground at this airport for the whole slot."""

    airport: Identifier
    start: Moment
    end: Moment


class Aircraft(_Part):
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
    assumed: Flag = False
    """It is not in the records, and was added because the others can't fly the schedule."""


class TurnTime(_Part):
    """A minimum turn. An entry for airport and fleet beats one for the airport, then the fleet."""

    airport: Identifier | None = None
    fleet: Identifier | None = None
    minutes: Annotated[Delay, Field(ge=0)]

    @model_validator(mode="after")
    def _has_a_scope(self) -> Self:
        if self.airport is None and self.fleet is None:
            raise PydanticCustomError("one_of", "Give an airport, a fleet or both")
        return self


class Connections(_Part):
    """Pairs of flight ids: an inbound flight, and the next flight of the same aircraft."""

    required: list[tuple[Identifier, Identifier]] = []
    forbidden: list[tuple[Identifier, Identifier]] = []


class Route(_Part):
    """The flights of one aircraft, in the order flown."""

    aircraft: Identifier
    flights: list[Identifier]


class PastFlight(_Part):
    """One leg as it was operated."""

    number: Identifier | None = None
    aircraft: Identifier | None = None
    origin: Identifier
    destination: Identifier
    scheduled_departure: Moment
    scheduled_arrival: Moment
    actual_arrival: Moment | None
    """Null if the leg was cancelled or diverted."""


class AssumedDelays(_Part):
    """One law of primary delay for all flights, each on its own: a shifted lognormal."""

    mean_minutes: Annotated[Number, Field(ge=-60, le=600)] = 4.0
    deviation_minutes: Annotated[Number, Field(ge=0, le=600)] = 28.0


class Delays(_Part):
    """What is known of delays: either `samples` or `history`, or failing those `assumed`."""

    samples: Samples | None = None
    """Primary delays by flight id. Position n is the same day for all; null means not flown."""
    history: Annotated[list[PastFlight], Field(min_length=1)] | None = None
    """Operated legs, from which primary delays are worked out."""
    assumed: AssumedDelays | None = None
    """Used only if there is no sample and no history. The result then warns of it."""

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        sources = (self.samples is not None) + (self.history is not None)
        if sources > 1 or not (sources or self.assumed):
            raise PydanticCustomError("one_of", "Give either samples or history, or else assumed")
        return self


class ModelSettings(_Part):
    """What to minimise."""

    method: Literal["drar", "sp", "ro", "fifo"] = "drar"
    scenarios: Literal["pooled", "observed"] = "pooled"
    """`pooled` estimates scenarios across similar flights; `observed` takes the days as given."""
    radius: Weight = 1.0
    """Wasserstein radius: how many minutes of delay a day the worst case may add."""
    gamma: Annotated[Number, Field(ge=0, le=100)] = 3.6
    """A flight's delay can rise to its mean plus this many standard deviations."""
    threshold_minutes: Annotated[Delay, Field(ge=0)] = 90.0
    """A total delay above this is a long delay."""
    risk_weight: Weight = 100.0
    """Minutes charged for a worst-case long-delay probability of 1."""
    long_delay_penalty: Weight = 0.0
    """Minutes charged for each flight with a long delay."""
    change_penalty: Weight = 0.0
    """Minutes charged for each connection that `current_routes` does not have."""
    tail_change_penalty: Weight = 0.0
    """Minutes charged for each flight on another aircraft than in `current_routes`."""


class SolverSettings(_Part):
    """How to search, and when to stop."""

    formulation: Literal["routes", "affine"] = "routes"
    """`routes` is exact and fast; `affine` is the paper's MILP, for small schedules."""
    backend: Literal["scip", "cp-sat"] = "scip"
    """Solves the integer stage."""
    time_limit_seconds: Annotated[Number, Field(gt=0, le=86_400)] = 60.0
    gap: Annotated[Number, Field(ge=0, le=1)] = 0.005
    """Stop once the routing is proven within this share of the best possible."""
    seed: Annotated[Whole, Field(ge=0, lt=2**31)] = 0


class EvaluationSettings(_Part):
    """The scenarios behind `out_of_sample`: either `samples`, or draws from a distribution."""

    samples: Samples | None = None
    """Primary delays that the search does not see, laid out like `delays.samples`."""
    distribution: Distribution | None = None
    """Without `samples`, the default is `truncated_normal`."""
    scenarios: Annotated[Whole, Field(ge=1, le=100_000)] = 2000
    """How many to draw."""
    mean_multiplier: Annotated[Number, Field(ge=0, le=100)] = 1.0
    """Scales each flight's mean delay."""
    deviation_multiplier: Annotated[Number, Field(ge=0, le=100)] = 1.0
    """Scales each flight's standard deviation."""

    @model_validator(mode="before")
    @classmethod
    def _draws_by_default(cls, given: object) -> object:
        if isinstance(given, dict) and given.get("samples") is given.get("distribution") is None:
            return given | {"distribution": "truncated_normal"}
        return given

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if self.samples is not None and (
            drawing := self.model_dump(exclude={"samples"}, exclude_defaults=True)
        ):
            raise PydanticCustomError(
                "one_of",
                "Samples are used as given, so leave out {fields}",
                {"fields": " and ".join(drawing)},
            )
        return self


class Request(_Part):
    """A schedule, the aircraft that fly it and what is known of its delays."""

    name: Title | None = None
    flights: Annotated[list[Flight], Field(min_length=1)]
    aircraft: Annotated[
        Annotated[list[Aircraft], Field(min_length=1), Tag("list")]
        | Annotated[Whole, Field(ge=1, le=100_000), Tag("count")],
        Discriminator(lambda value: "list" if isinstance(value, list | tuple) else "count"),
    ]
    """The aircraft, or how many there are if all may start anywhere."""
    min_turn_minutes: Annotated[Delay, Field(ge=0)] = 35.0
    """The least time on the ground between two flights, where `turn_times` has none."""
    turn_times: list[TurnTime] = []
    connections: Connections = Connections()
    current_routes: list[Route] | None = None
    """Today's plan: a baseline, and a start for the search."""
    delays: Delays
    model: ModelSettings = ModelSettings()
    solver: SolverSettings = SolverSettings()
    evaluation: EvaluationSettings | None = None
    assumptions: Annotated[list[Sentence], Field(max_length=50)] = []
    """What was assumed in making the request. The result and the report repeat it."""


def listed_aircraft(request: Request) -> list[Aircraft]:
    """Empty if the request only counts them."""
    return request.aircraft if isinstance(request.aircraft, list) else []
