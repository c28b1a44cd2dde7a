"""The dates for which an SSIM record holds."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from typing import Self

from drar.formats.legs import DayRange

_WEEK = 7


@dataclass(frozen=True, slots=True)
class Period:
    start: date | None
    end: date | None
    """None for an open end; likewise `start`."""
    weekdays: frozenset[int]
    """Monday is 1."""
    every_weeks: int = 1

    def __contains__(self, day: date) -> bool:
        week = (day - (self.start or day)).days // _WEEK
        is_within = (self.start or day) <= day <= (self.end or day)
        return is_within and day.isoweekday() in self.weekdays and week % self.every_weeks == 0

    def dates(self, within: DayRange) -> Iterator[date]:
        first, last = self.start or within.first, self.end or within.last
        days = DayRange(max(first, within.first), min(last, within.last))
        return (day for day in days if day in self)

    def moved(self, days: int) -> Self:
        start, end = (day and day + timedelta(days) for day in (self.start, self.end))
        weekdays = frozenset((day + days - 1) % _WEEK + 1 for day in self.weekdays)
        return replace(self, start=start, end=end, weekdays=weekdays)

    def around(self, days: DayRange) -> tuple[list["Period"], list[date]]:
        """Its parts before and after these days, and its dates that neither part has."""
        resumes = days.last + timedelta(1)
        if self.start and self.every_weeks > 1:
            # Weeks are counted from the start, so the later part must start in step.
            resumes += timedelta((self.start - resumes).days % (_WEEK * self.every_weeks))
        parts = (replace(self, end=days.first - timedelta(1)), replace(self, start=resumes))
        between = self.dates(DayRange(days.first, resumes - timedelta(1)))
        return [tight for part in parts if (tight := part._tightened())], list(between)

    def _tightened(self) -> Self | None:
        """With each end on a date that it holds, and no weekday that it lacks. None if empty."""
        cycle = timedelta(_WEEK * self.every_weeks)
        start, end = self.start, self.end
        firsts = list(self.dates(DayRange(start, start + cycle))) if start else []
        lasts = list(self.dates(DayRange(end - cycle, end))) if end else []
        if not (seen := firsts + lasts):
            return None
        if firsts and self.every_weeks == 1:
            start = firsts[0]
        weekdays = frozenset(day.isoweekday() for day in seen)
        return replace(self, start=start, end=lasts[-1] if lasts else None, weekdays=weekdays)


def periods_of(dates: Sequence[date]) -> Iterator[Period]:
    """Weekly periods that hold exactly these dates, which are in order."""
    run: list[date] = []
    for day in dates:
        longer = [*run, day]
        if list(_spanning(longer).dates(DayRange(longer[0], day))) != longer:
            yield _spanning(run)
            longer = [day]
        run = longer
    if run:
        yield _spanning(run)


def _spanning(dates: Sequence[date]) -> Period:
    return Period(dates[0], dates[-1], frozenset(day.isoweekday() for day in dates))
