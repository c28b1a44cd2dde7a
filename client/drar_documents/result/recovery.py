"""What a live plan does on a bad day, besides swaps and cancellations."""

from datetime import datetime
from typing import Literal

from drar_documents.result.values import Part


class Hold(Part):
    """A flight that leaves later than its aircraft and crews would let it."""

    flight: str
    until: datetime | None
    """Null in an action that lifts the current plan's hold."""
    minutes: float
    """How much later than without it."""
    reason: Literal["rate", "passengers"]


class Substituted(Part):
    """A flight on an aircraft of another fleet than its own."""

    flight: str
    fleet: str
    by: str


class Rebooked(Part):
    """Some of an itinerary's passengers, who leave their booking."""

    itinerary: str
    count: float
    flights: list[str]
    """Their whole trip, with any flights that they have taken already."""
    cabins: list[str]
    """One for each flight."""
    stranded_at: str | None
    """Where they are left, if they don't reach their destination."""
    delay_minutes: float | None
    """How much later than booked they arrive, on the forecast. Null if they are stranded."""
    cost: float | None
    """In money, for all of them. Null without prices."""
