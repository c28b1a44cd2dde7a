"""What differs between two results."""

from datetime import datetime

from pydantic import BaseModel, ConfigDict

from drar_documents.errors import Fault
from drar_documents.request import PlacedFerry, ReserveCall
from drar_documents.result import HangarNight, PlannedCheck, Rebooked, Substituted, TaskStatus


class _Part(BaseModel):
    model_config = ConfigDict(frozen=True, use_attribute_docstrings=True)


class FlightDifference(_Part):
    """What one flight has in each result: null for nothing, as in a result that lacks it."""

    flight: str
    before: str | None
    after: str | None


class TimeDifference(_Part):
    """One flight's `shift_minutes` in each result: null in a result that lacks the flight."""

    flight: str
    before: float | None
    after: float | None


class DepartureDifference(_Part):
    """When one flight leaves, or is held until, in each result: null where it has no such time."""

    flight: str
    before: datetime | None
    after: datetime | None


class CancellationDifferences(_Part):
    """The flights that only one result cancels."""

    before: list[str] = []
    after: list[str] = []


class CheckDifferences(_Part):
    """The checks that only one result has. One at another time or place is in both lists."""

    before: list[PlannedCheck] = []
    after: list[PlannedCheck] = []


class TaskDifferences(_Part):
    """The tasks that only one result has. One that is placed otherwise, or open, is in both."""

    before: list[TaskStatus] = []
    after: list[TaskStatus] = []


class HangarDifferences(_Part):
    """The hangars' nights that only one result has. One with another load is in both lists."""

    before: list[HangarNight] = []
    after: list[HangarNight] = []


class FerryDifferences(_Part):
    """The ferries that only one result has. One at another time is in both lists."""

    before: list[PlacedFerry] = []
    after: list[PlacedFerry] = []


class SubstitutionDifferences(_Part):
    """The flights that only one result gives to that other fleet."""

    before: list[Substituted] = []
    after: list[Substituted] = []


class ReserveDifferences(_Part):
    """The reserves that only one result calls. One that takes over elsewhere is in both lists."""

    before: list[ReserveCall] = []
    after: list[ReserveCall] = []


class RebookingDifferences(_Part):
    """The rebookings that only one result has. One for more or fewer people is in both lists."""

    before: list[Rebooked] = []
    after: list[Rebooked] = []


class ViolationDifferences(_Part):
    """The rules that only one result breaks. One broken by more or by less is in both lists."""

    before: list[Fault] = []
    after: list[Fault] = []


class FigureDifference(_Part):
    """One figure in each result: null in a result that lacks it."""

    before: float | None
    after: float | None
    change: float | None
    """`after` − `before`."""


class Differences(_Part):
    """From one result to another. Flights are matched by id."""

    tails: list[FlightDifference]
    """The flights whose aircraft differs."""
    connections: list[FlightDifference]
    """The flights after which the aircraft goes on to another flight, or to none."""
    times: list[TimeDifference] = []
    """The flights that are moved by more in one result than in the other."""
    departures: list[DepartureDifference] = []
    """The flights that are expected to leave at another time, in live plans."""
    holds: list[DepartureDifference] = []
    """The flights that are held until another time, or in only one result."""
    ferries: FerryDifferences = FerryDifferences()
    substitutions: SubstitutionDifferences = SubstitutionDifferences()
    reserves: ReserveDifferences = ReserveDifferences()
    rebookings: RebookingDifferences = RebookingDifferences()
    cancellations: CancellationDifferences = CancellationDifferences()
    checks: CheckDifferences = CheckDifferences()
    tasks: TaskDifferences = TaskDifferences()
    hangars: HangarDifferences = HangarDifferences()
    violations: ViolationDifferences = ViolationDifferences()
    figures: dict[str, FigureDifference]
    """Changed or not, by their path in a result, such as `risk.mean_propagated_delay`."""
