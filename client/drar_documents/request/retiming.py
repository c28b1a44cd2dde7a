"""How far departures may move, and what must hold if they do."""

from typing import Annotated

from pydantic import Field

from drar_documents.request.local_time import TimeOfDay, Zone
from drar_documents.request.values import Flag, Identifier, Minutes, Part, Weight, Whole, Window


class Curfew(Part):
    """No flight is moved to leave or land there from `start` until before `end`, local time."""

    airport: Identifier
    start: TimeOfDay
    end: TimeOfDay
    zone: Zone | None = None
    """Leave out for the airport's own, or for the flight's UTC offset if that is unknown."""


class KeptConnection(Part):
    """Passengers or crew need so long from one flight's arrival to the other's departure."""

    inbound: Identifier
    outbound: Identifier
    minutes: Minutes


class Retiming(Part):
    """Lets flights move. Each moves whole: its block time and its primary delay stay."""

    earlier_minutes: Window = 10.0
    later_minutes: Window = 10.0
    step_minutes: Annotated[Whole, Field(ge=1, le=240)] = 5
    keep_day: Flag = True
    """An aircraft's first flight of a day does not move earlier, nor its last one later."""
    minute_penalty: Weight = 0.01
    """Minutes charged for each minute moved."""
    move_penalty: Weight = 0.0
    """Minutes charged for each flight moved."""
    fixed_airports: list[Identifier] = []
    """Nothing that leaves or lands there moves."""
    curfews: list[Curfew] = []
    keep_connections: list[KeptConnection] = []
    same_each_day: Flag = True
    """Flights with the same number, origin and destination move alike."""
