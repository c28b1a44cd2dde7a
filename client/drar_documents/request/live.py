"""The state of the day of operations."""

from drar_documents.request.values import Flag, Identifier, Minutes, Moment, Part, Weight


class FlightUpdate(Part):
    """What is known of one flight. It has departed if it has either actual time."""

    actual_departure: Moment | None = None
    estimated_arrival: Moment | None = None
    """For a flight that is in the air."""
    actual_arrival: Moment | None = None
    not_before: Moment | None = None
    """It can't leave earlier, whichever aircraft flies it."""
    cancelled: Flag = False
    aircraft: Identifier | None = None
    """The tail that it departed on. It beats the current plan."""
    estimated_departure: Moment | None = None
    """For a flight that has not left. It leaves no earlier, as with `not_before`."""
    not_after: Moment | None = None
    """Its take-off window ends then."""
    diverted_to: Identifier | None = None
    """Where it lands instead. Its arrival times are those there."""
    estimate_sent: Moment | None = None
    """When the message with its estimate was sent. One that was sent earlier can't replace that."""


def has_left(update: FlightUpdate) -> bool:
    return bool(update.actual_departure or update.actual_arrival)


class Outage(Part):
    """The aircraft stays where it is from `start` until `end`."""

    aircraft: Identifier
    start: Moment
    end: Moment


class Closure(Part):
    """Nothing leaves or lands there from `start` until before `end`."""

    airport: Identifier
    start: Moment
    end: Moment


class Live(Part):
    """Re-plans from `now`. What has departed stays, and other flights may wait or be cancelled."""

    now: Moment
    notice_minutes: Minutes = 30.0
    """A flight that the current plan has leaving sooner than this keeps its aircraft."""
    max_delay_minutes: Minutes | None = None
    """No flight is planned to wait longer."""
    max_hold_minutes: Minutes | None = None
    """No flight is held for passengers until later than this after its scheduled departure."""
    reorder: Flag = False
    """Whether an aircraft may fly a flight after one that is due later."""
    min_saving_minutes: Weight | None = None
    """An action that saves less is left out, unless a rule needs it."""
    replan_minutes: Minutes | None = None
    """How soon the next re-plan comes. A swap must then save more, above all one that can wait."""
    alternatives: Flag = True
    """Whether to look for plans with fewer changes or cancellations too."""
    flights: dict[Identifier, FlightUpdate] = {}
    outages: list[Outage] = []
    closures: list[Closure] = []
