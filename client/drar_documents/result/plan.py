"""A plan, flight by flight and aircraft by aircraft."""

from datetime import datetime
from typing import Literal

from drar_documents.request import PlacedCheck, PlacedFerry, PlacedTask, ReserveCall, Route
from drar_documents.result.recovery import Hold, Rebooked
from drar_documents.result.values import Part


class FlightRisk(Part):
    """One flight in a routing."""

    id: str
    aircraft: str | None
    """Null if it is among the result's `cancelled`."""
    slack_minutes: float | None
    """Spare ground time before it; null for an aircraft's first flight."""
    mean_propagated_delay: float
    mean_crew_delay: float = 0.0
    """The part of that which it waits for a crew, once its aircraft could have left."""
    delay_source: Literal["aircraft", "crew"] | None = None
    """Which of the two parts is the larger. Null if it inherits no delay."""
    long_delay_probability: float
    shift_minutes: float = 0.0
    """How much later than in the request it leaves and lands; negative if earlier."""
    expected_departure: datetime | None = None
    """In a live plan: when it left, or leaves if no further delay arises."""
    expected_arrival: datetime | None = None
    """In a live plan: when it landed, or lands if no further delay arises."""
    current_expected_departure: datetime | None = None
    """`expected_departure` if nothing is done. Null if the current plan does not fly it."""
    held_until: datetime | None = None
    """In a live plan: it waits until then, for an airport's rate or for passengers."""


class Move(Part):
    """One flight at another time, or one number and route on all its days."""

    flights: list[str]
    shift_minutes: float
    worth_minutes: float
    """The propagated delay that would come back if this alone were taken back."""
    worth_cost: float | None = None
    """The same in money, with missed connections and overruns. Null without prices."""
    opens_connection: bool
    """Whether a turn of the plan would then be too short."""


class Change(Part):
    """A connection that the current plan does not have."""

    aircraft: str
    airport: str
    inbound: str
    outbound: str
    current_outbound: str | None
    """What follows `inbound` in the current plan, if anything."""


class Swap(Part):
    """One aircraft goes on otherwise than in the current plan."""

    aircraft: str
    airport: str
    time: datetime
    """When `outbound` leaves, or else `current_outbound`."""
    inbound: str | None
    """Null before the aircraft's first flight."""
    outbound: str | None
    """Null if it stays on the ground."""
    current_outbound: str | None
    """What the current plan has in the place of `outbound`, if anything."""


class Exchange(Part):
    """Swaps that belong together. After one, an aircraft flies on along the line it took over."""

    airport: str
    time: datetime
    """Of the first swap, like `airport`."""
    swaps: list[Swap]
    """In order of time."""
    stands_alone: bool
    """Whether it can be made with no other change, at the current times, and then gains."""
    worth_minutes: float
    """The fall in mean propagated delay if it alone is made, on the optimised scenarios. For one
    that does not stand alone: what the whole result saves beyond the worths of the others."""
    worth_cost: float | None = None
    """The same in money, with missed connections and overruns. Null without prices."""
    mended_violations: int
    """How many of the current plan's it ends, counted like `worth_minutes`."""


class Step(Part):
    """A few swaps, which break no rule once the steps before them are made. No time changes."""

    swaps: list[Swap]
    """In order of time. Each names its aircraft, and its `current_outbound`, as of this step."""
    routes: list[Route]
    """Of the aircraft that it changes, in whole. To make the step, put these in their place."""
    checks: list[PlacedCheck] = []
    """All of those aircraft's, like `tasks`."""
    tasks: list[PlacedTask] = []
    mended_violations: int
    """How many of the current plan's it ends."""
    worth_minutes: float
    """The fall in `risk.mean_propagated_delay`, from the plan that the steps before it leave."""
    worth_cost: float | None = None
    """The same in money, with flying and end positions. Null without prices."""
    out_of_sample_minutes: float | None = None
    """Like the next: the same on the scenarios that the search never saw, if there are any."""
    out_of_sample_cost: float | None = None
    """The fall in `cost.total`."""
    changes_so_far: int
    """How many connections differ from the current plan once it is made."""
    share_so_far: float | None = None
    """What it and the steps before it save, over what the result does: in money if there are
    prices, and out of sample if possible. Null if the result saves nothing."""


class TailChange(Part):
    """A flight on another aircraft than in the current plan."""

    flight: str
    aircraft: str
    current_aircraft: str


class Reassignment(Part):
    """A flight that changes hands. An aircraft is null where the flight is cancelled."""

    flight: str
    aircraft: str | None
    current_aircraft: str | None


class Action(Part):
    """Decisions of a live plan that belong together. It shares no aircraft with other actions."""

    deadline: datetime
    """The notice before the first of its flights leaves, or is due out if cancelled; or now."""
    minutes_saved: float
    """Of waiting, on average, against doing nothing."""
    cost_saved: float | None = None
    """In money, less what it costs itself. Null without prices."""
    flights: list[Reassignment]
    """Those that change hands."""
    aircraft: list[str] = []
    """Those whose routes, checks or holds it changes."""
    itineraries: list[str] = []
    """Those whose passengers it treats otherwise. One with no rebooking travels as booked again."""
    is_needed: bool = False
    """Whether it mends a rule that doing nothing would break."""
    holds: list[Hold] = []
    ferries: list[PlacedFerry] = []
    reserves: list[ReserveCall] = []
    withdrawn: list[str] = []
    """The ids of the current plan's ferries and reserves that it does without."""
    rebookings: list[Rebooked] = []
    """For each itinerary that it treats otherwise: all who leave their booking."""
    passengers: float = 0.0
    """How many are booked on the flights that it changes, or are rebooked by it."""
    duties: list[str] = []
    """Those with such a flight."""
