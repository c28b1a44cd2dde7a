"""The dated flight leg, which every file format is read into."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from typing import NamedTuple, Self

from drar.formats.faults import Tally
from drar.formats.values.codes import tail_key


class Terms(NamedTuple):
    """What a leg's row asks of its aircraft and allows of its time, named as in a request."""

    requires: tuple[str, ...]
    earlier_minutes: float | None
    later_minutes: float | None


# Never changed once made, but not frozen: that would take four times as long to make one.
@dataclass(slots=True)
class Leg:
    """One leg on one day. Times carry fixed offsets, so differences hold when clocks change."""

    carrier: str
    """Empty if the file names none."""
    number: str | None
    """With the carrier's prefix and no leading zeros: `F9106`."""
    aircraft: str | None
    fleet: str | None
    origin: str
    destination: str
    day: date
    """The local date of departure."""
    departure: datetime
    arrival: datetime
    actual_arrival: datetime | None
    """None if the leg was cancelled or diverted, or the file doesn't say."""
    id: str | None = None
    """The file's own name for the leg, if it has one."""
    assumed: bool = False
    """It is in no file, and takes its tail to where that next leaves from."""
    turn_minutes: float | None = None
    """The least time on the ground after it, if its row gives one."""
    continues: bool = False
    """It is a later leg of a through flight."""
    onward: tuple[str, int] | None = None
    """The number of its aircraft's next flight, and the whole days on the ground before that."""
    terms: Terms | None = None
    actual_departure: datetime | None = None
    """A diverted leg has one, and in BTS so has a cancelled one that came back to the gate."""
    outcome: str = "flown"
    """Or cancelled or diverted, if the file says so."""

    def __hash__(self) -> int:
        # Legs are keys throughout, and these few fields tell nearly all apart.
        return hash((self.departure, self.number, self.origin, self.aircraft))

    def label(self) -> str:
        name = self.number or self.id or self.aircraft or "the flight"
        return f"{name} {self.origin}-{self.destination} on {self.day}"


@dataclass(frozen=True, slots=True)
class DayRange:
    """Days from `first` to `last`, both included."""

    first: date
    last: date

    @classmethod
    def starting(cls, first: date, count: int) -> Self:
        return cls(first, first + timedelta(days=count - 1))

    @classmethod
    def covering(cls, days: Iterable[date]) -> Self | None:
        distinct = set(days)
        return cls(min(distinct), max(distinct)) if distinct else None

    def widened(self) -> Self:
        """With a day more each way, as a date in UTC can be that far from the local one."""
        return type(self)(self.first - timedelta(days=1), self.last + timedelta(days=1))

    def __iter__(self) -> Iterator[date]:
        return map(date.fromordinal, range(self.first.toordinal(), self.last.toordinal() + 1))

    def __contains__(self, day: date) -> bool:
        return self.first <= day <= self.last

    def __str__(self) -> str:
        return str(self.first) if self.first == self.last else f"{self.first} to {self.last}"


@dataclass(frozen=True, slots=True)
class BadRow:
    """A row that may be a flight but could not be read."""

    message: str
    days: DayRange | None
    """Those on which it may depart; None for any."""

    def may_be_on(self, days: DayRange) -> bool:
        return self.days is None or any(day in days for day in self.days)


@dataclass(frozen=True, slots=True)
class LegFile:
    """What a file holds."""

    name: str
    legs: list[Leg]
    warnings: list[str]
    bad_rows: list[BadRow]
    """Also counted in `warnings`."""
    has_outcomes: bool
    """Whether it says when flights really arrived, and so can serve as history."""
    span: DayRange | None
    """The days that it covers."""
    has_departures: bool = False
    """Whether it says when they really left."""


def with_one_spelling_per_tail(legs: Iterable[Leg]) -> Iterator[Leg]:
    """The first spelling of each tail stands for the others."""
    spellings: dict[str, str] = {}
    for leg in legs:
        tail = leg.aircraft and spellings.setdefault(tail_key(leg.aircraft), leg.aircraft)
        yield leg if tail == leg.aircraft else replace(leg, aircraft=tail)


def without_repeats(legs: Iterable[Leg], source: str) -> tuple[list[Leg], list[str]]:
    """Keeps one record of each departure, the flown one if there is a choice, and warns."""
    kept: dict[tuple[object, ...], Leg] = {}
    repeats = Tally(source, "set aside")
    for leg in legs:
        name = leg.number or leg.id or leg.aircraft
        key = (leg.carrier, name, leg.origin, leg.destination, leg.departure)
        first = kept.setdefault(key, leg)
        if first is leg:
            continue
        differs = "" if first == leg else " with other details"
        repeats.add(f"a leg is listed again{differs}", leg.label())
        if first.actual_arrival is None and leg.actual_arrival is not None:
            kept[key] = leg
    return list(kept.values()), repeats.warnings()
