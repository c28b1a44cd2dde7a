"""What a plan does about maintenance, and where that leaves aircraft and hangars."""

from datetime import date, datetime

from drar_documents.result.values import Part


class PlannedCheck(Part):
    """A check, where and when the plan has it."""

    aircraft: str
    check: str
    airport: str
    start: datetime
    end: datetime
    hangar: str | None = None
    unused_share: float | None = None
    """Of its interval: what the counter that was nearest its limit still had left."""
    held_flight: str | None = None
    """In a live plan: the flight that waits for its end."""


class TaskStatus(Part):
    """One of an aircraft's tasks."""

    aircraft: str
    task: str
    due: datetime
    airport: str | None
    """Null, like `start` and `end`, if it is still open at the end of the plan."""
    start: datetime | None
    end: datetime | None
    held_flight: str | None = None


class Counters(Part):
    """Where one aircraft stands with one kind of check, after its last flight."""

    aircraft: str
    check: str
    at: datetime | None
    """When the last one ended. With the next two, the `since_check` of the following plan."""
    block_minutes: float
    cycles: int
    minutes_left: float | None
    """From the schedule's last landing. Null, like the next two, if the check has no such limit."""
    block_minutes_left: float | None
    cycles_left: int | None
    share_left: float | None = None
    """Of its interval, on the counter that is nearest its limit."""
    airport: str | None = None
    """Where the aircraft ends. Null if it flies nothing and may stand anywhere."""
    can_be_checked: bool | None = None
    """Whether this check, or one that includes it, can be done there."""


class HangarNight(Part):
    """One opening of a hangar. For one that is always open, that is from noon to noon."""

    hangar: str
    night: date
    """The local date on which it begins."""
    start: datetime
    end: datetime
    bays: int
    visits: int
    """How many checks and booked visits take a bay during it."""
    most_at_once: int
    bay_minutes: float
    """Those that they take within it."""
    load: float
    """That as a share of the minutes of all its bays."""


class EndCount(Part):
    """How a plan meets one of the request's `end_positions`."""

    airport: str
    fleet: str | None
    count: int
    requires: list[str] = []
    present: int
    short: int
