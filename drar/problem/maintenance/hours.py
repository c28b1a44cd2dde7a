"""A hangar's or a base's nights."""

from collections.abc import Iterator
from datetime import date, datetime, time, timedelta, tzinfo
from typing import NamedTuple

from drar.problem.clock import moment_at, seconds
from drar_documents.request import OpeningHours

_NOON = time(12)
_DAY = timedelta(days=1)


class Night(NamedTuple):
    day: date
    """On which it begins."""
    start: int
    end: int


class Hours(NamedTuple):
    clock: tzinfo
    daily: OpeningHours | None = None
    """None if it is always open."""

    def nights(self, since: int, until: int) -> Iterator[Night]:
        """Those that overlap this time: each an opening, or else from noon to noon."""
        opens, closes = (self.daily.start, self.daily.end) if self.daily else (_NOON, _NOON)
        day = moment_at(since, self.clock).date() - _DAY
        while (start := seconds(datetime.combine(day, opens, self.clock))) < until:
            end = seconds(datetime.combine(day + _DAY * (closes <= opens), closes, self.clock))
            if end > max(since, start):
                yield Night(day, start, end)
            day += _DAY

    def is_open(self, start: int, end: int) -> bool:
        nights = self.nights(start, start + 1)
        return not self.daily or any(night.start <= start and end <= night.end for night in nights)

    def words(self) -> str:
        assert self.daily
        return f"from {self.daily.start:%H:%M} to {self.daily.end:%H:%M} ({self.clock})"
