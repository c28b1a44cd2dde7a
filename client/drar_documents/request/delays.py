"""What is known of past delays."""

from typing import Annotated, Self
from uuid import UUID

from pydantic import Field, model_validator
from pydantic_core import PydanticCustomError

from drar_documents.request import limits
from drar_documents.request.values import Identifier, Moment, Number, Part, Samples

SOURCES = ("samples", "history", "history_id")
"""A request has only one of these."""


class PastFlight(Part):
    """One leg as it was operated."""

    number: Identifier | None = None
    aircraft: Identifier | None = None
    crews: Annotated[tuple[Identifier, ...], Field(max_length=limits.MOST_CREWS)] = ()
    """A name for each crew on board, which it keeps from leg to leg. A wait for one of them is
    then not taken for primary delay."""
    origin: Identifier
    destination: Identifier
    scheduled_departure: Moment
    scheduled_arrival: Moment
    actual_departure: Moment | None = None
    """Tells delay at the gate from delay on the way, for a live plan."""
    actual_arrival: Moment | None
    """Null if the leg was cancelled or diverted."""


class AssumedDelays(Part):
    """One law of primary delay for all flights, each on its own: a shifted lognormal."""

    mean_minutes: Annotated[
        Number, Field(ge=limits.LEAST_MEAN_DELAY, le=limits.MOST_MEAN_DELAY)
    ] = 4.0
    deviation_minutes: Annotated[Number, Field(ge=0, le=limits.MOST_DELAY_DEVIATION)] = 28.0


class Delays(Part):
    """What is known of delays: `samples`, `history` or `history_id`, or else `assumed`."""

    samples: Samples | None = None
    """Primary delays by flight id. Position n is the same day for all; null means not flown."""
    history: Annotated[list[PastFlight], Field(min_length=1)] | None = None
    """Operated legs, from which primary delays are worked out."""
    history_id: UUID | None = None
    """A history that the service has stored. Only that service can solve such a request."""
    assumed: AssumedDelays | None = None
    """Used only if there is no sample and no history. The result then warns of it."""

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        sources = sum(getattr(self, source) is not None for source in SOURCES)
        if sources > 1 or not (sources or self.assumed):
            raise PydanticCustomError(
                "one_of", "Give one of samples, history and history_id, or else assumed"
            )
        return self
