"""The Gantt chart's clock, and the stretches of time that it can show."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta, timezone
from itertools import count
from typing import NamedTuple

from drar.report.legs import RoutedLeg
from drar.report.maintenance.work import Work
from drar_documents.request import Flight, MaintenanceSlot

_HOUR, _DAY = 60, 24 * 60
_SHIFT = 8 * _HOUR
_LONGEST_SINGLE_DAY = 36 * _HOUR
_USUAL_QUIET_HOUR = 4
_MOST_TICKS = 16

Slot = MaintenanceSlot | Work


class Span(NamedTuple):
    departure: datetime
    arrival: datetime


@dataclass(frozen=True)
class View:
    """Times are minutes on the timeline."""

    label: str
    start: int
    length: int
    step: int
    ticks: list[str]
    """Their labels, a step apart from the start."""


class Timeline:
    """One clock for all airports: that of `now`, or else of most departures."""

    def __init__(
        self,
        flights: Sequence[Flight | RoutedLeg | Span],
        slots: Sequence[Slot],
        now: datetime | None = None,
    ) -> None:
        [(offset, _)] = Counter(f.departure.utcoffset() for f in flights).most_common(1)
        self.zone = timezone((now.utcoffset() if now else offset) or timedelta())
        first = min(flight.departure for flight in flights).astimezone(self.zone)
        self._midnight = first.replace(hour=0, minute=0, second=0, microsecond=0)
        self._spans = [(self.minute(f.departure), self.minute(f.arrival)) for f in flights]
        start, end = self.minute(first), max(arrival for _, arrival in self._spans)
        # A slot in the night before or after decides where its aircraft stands, so its edge shows.
        edges = [(self.minute(s.end) - _HOUR, self.minute(s.start) + _HOUR) for s in slots]
        self.now = None if now is None else self.minute(now)
        if self.now is not None:
            edges.append((self.now - _HOUR, self.now + _HOUR))
        self._start = min([start, *(early for early, _ in edges if early > start - _DAY / 2)])
        self._end = max([end, *(late for _, late in edges if late < end + _DAY / 2)])

    @property
    def is_long(self) -> bool:
        """Whether it has several days."""
        return self._end - self._start > _LONGEST_SINGLE_DAY

    def minute(self, moment: datetime) -> float:
        return (moment - self._midnight) / timedelta(minutes=1)

    def views(self) -> list[View]:
        """The whole schedule first; then each day of a longer one, and the parts of each day.

        Only the day ahead comes before it, if a live plan has several days.
        """
        views = [self.view("Whole schedule", self._start, self._end)]
        if self.now is not None and self._start < self.now < self._end:
            ahead = _DAY if self.is_long else _SHIFT
            view = self.view(f"The next {ahead // _HOUR} hours", self.now - _HOUR, self.now + ahead)
            views.insert(0 if self.is_long else 1, view)
        for start, end in self._days():
            if self.is_long:
                views.append(self.view(self._date(start), start, end))
            views += self._shifts(start, end)
        return views

    def _days(self) -> list[tuple[float, float]]:
        if not self.is_long:
            return [(self._start, self._end)]
        cut = self._quietest_hour() * _HOUR
        days = sorted({(departure - cut) // _DAY for departure, _ in self._spans})
        return [(cut + day * _DAY, cut + (day + 1) * _DAY) for day in days]

    def _quietest_hour(self) -> int:
        flying = Counter(
            hour % 24
            for start, end in self._spans
            for hour in range(int(start // _HOUR), math.ceil(min(end, start + _DAY) / _HOUR))
        )
        return min(range(24), key=lambda hour: (flying[hour], abs(hour - _USUAL_QUIET_HOUR)))

    def _shifts(self, start: float, end: float) -> Iterator[View]:
        if end - start <= _SHIFT:
            return
        for begin in range(int(start // _HOUR) * _HOUR, math.ceil(end), _SHIFT):
            finish = begin + _SHIFT
            if any(begin < arrival and departure < finish for departure, arrival in self._spans):
                label = f"{self._date(begin)}, {self._time(begin)} to {self._time(finish)}"
                yield self.view(label, begin, finish)

    def view(self, label: str, start: float, end: float) -> View:
        step = next(step for step in _steps() if end - start <= _MOST_TICKS * step)
        grain = min(step, _HOUR) if step < _DAY / 4 else step
        first, last = math.floor(start / grain) * grain, math.ceil(end / grain) * grain
        ticks = [
            self._tick(minute, minute == first or minute % _DAY < step, step)
            for minute in range(first, last, step)
        ]
        return View(label, first, last - first, step, ticks)

    def _tick(self, minute: int, opens_day: bool, step: int) -> str:
        day = self._date(minute) if opens_day else ""
        return day if step >= _DAY else f"{day}\n{self._time(minute)}"

    def _date(self, minute: float) -> str:
        return short_date(self._midnight + timedelta(minutes=minute))

    def _time(self, minute: float) -> str:
        return f"{self._midnight + timedelta(minutes=minute):%H:%M}"


def short_date(moment: date) -> str:
    return f"{moment:%a} {moment.day} {moment:%b}"


def local_time(moment: datetime) -> str:
    """On the clock that the request gave it in."""
    return f"{short_date(moment)} {moment:%H:%M}"


def zoned_time(moment: datetime) -> str:
    return f"{local_time(moment)} {timezone(moment.utcoffset() or timedelta())}"


def _steps() -> Iterator[int]:
    yield from (15, 30, _HOUR, 2 * _HOUR, 3 * _HOUR, 6 * _HOUR, 12 * _HOUR)
    yield from (_DAY * 2**power for power in count())
