"""What every file of flights is read into: its legs, and the rows that are none."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from typing import Self

from drar.formats.faults import Tally
from drar.formats.values.codes import tail_key
from drar.tails.leg import Leg, News
from drar_documents.imports.readings import FileReading, take_back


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
    """A row that may be a flight, but could not be read in full."""

    message: str
    days: DayRange | None
    """Those on which it may depart; None for any."""
    dropped: str = ""
    """The field of the one cell that is left out, if the flight is kept."""
    source: tuple[str, int] = ("", 0)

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


def without_repeats(
    legs: Iterable[Leg], source: str, readings: Sequence[FileReading] = ()
) -> tuple[list[Leg], list[str]]:
    """Keeps one record of each departure, the one with the latest news, and warns."""
    kept: dict[tuple[object, ...], Leg] = {}
    dropped = []
    for leg in legs:
        name = leg.number or leg.id or leg.aircraft
        key = (leg.carrier, name, leg.origin, leg.destination, leg.departure)
        first = kept.setdefault(key, leg)
        if first is not leg:
            older, kept[key] = sorted((first, leg), key=_recency)
            is_settled = _recency(older) != _recency(kept[key])
            how = ", with later news" if is_settled else " with other details, and the last counts"
            dropped.append((older, f"a leg is listed again{how * (first != leg)}"))
            if first != leg and not is_settled:
                kept[key] = replace(leg, news=(leg.news or News())._replace(is_contested=True))
    legs = list(kept.values())
    return legs, set_aside(dropped, legs, source, readings)


def set_aside(
    dropped: Sequence[tuple[Leg, str]],
    kept: Iterable[Leg],
    source: str,
    readings: Sequence[FileReading],
) -> list[str]:
    """Warns of legs, each with its reason, and counts the rows that have none left."""
    tally = Tally(source, "set aside")
    by_name = {reading.name: reading for reading in readings}
    counted = {leg.source for leg in kept} if dropped else set()
    for leg, reason in dropped:
        tally.add(reason, leg.label())
        if leg.source not in counted and leg.source[0] in by_name:
            counted.add(leg.source)
            take_back(by_name[leg.source[0]], reason)
    return tally.warnings()


def _recency(leg: Leg) -> tuple[float, bool, bool]:
    """By the time of its row, and else by how far the flight has come."""
    news = leg.news or News()
    has_landed = bool(leg.actual_arrival) or news.stage == "landed"
    has_left = bool(leg.actual_departure) or news.stage == "left"
    updated = news.updated.timestamp() if news.updated else 0
    return updated, has_landed, has_left
