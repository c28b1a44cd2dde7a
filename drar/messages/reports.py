"""A matched message, with its times as moments."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import datetime, timedelta

from drar.messages.faults import MessageError
from drar.messages.legs import Leg
from drar.messages.movements import ARRIVALS, DELAYS, DEPARTURES, Event, Movement
from drar.messages.stamps import Stamp, written

# A flight is far more often late than early: a bare time is from 4 hours before to 20 after.
_LATENESS = timedelta(hours=8)
_NEAR_ENOUGH = timedelta(hours=3)
_FURTHEST = timedelta(days=3)
_LEAVING = (*DEPARTURES, *DELAYS, Event.ESTIMATED_TAKE_OFF)


@dataclass(frozen=True, slots=True, eq=False)
class Report:
    movement: Movement
    leg: Leg
    tail: str | None
    times: Mapping[Event, datetime]
    sent: datetime | None

    def time_of(self, events: Iterable[Event]) -> datetime | None:
        """Of the first of them that it has."""
        return next((self.times[event] for event in events if event in self.times), None)

    @property
    def latest_actual(self) -> datetime | None:
        actual = (*DEPARTURES, *ARRIVALS, Event.RETURN)
        return max((self.times[event] for event in actual if event in self.times), default=None)


def report_of(
    movement: Movement, leg: Leg, tail: str | None, leaves: datetime | None, *, is_diverted: bool
) -> Report:
    """`leaves` is the departure that is known or expected, if any. Raises `MessageError`."""
    times = {
        event: _leaving(stamp, leg, leaves)
        for event in _LEAVING
        if (stamp := movement.stamps.get(event))
    }
    start = next(iter(times.values()), leaves or leg.departure + _LATENESS / 2)
    block = leg.arrival - leg.departure
    for event, stamp in movement.stamps.items():
        is_cut_short = is_diverted or event is Event.RETURN
        times.setdefault(event, stamp.nearest(start + (block / 2 if is_cut_short else block)))
    if far := [time for time in times.values() if abs(time - leg.departure) > _FURTHEST]:
        cause = f"{written(far[0])} is days away from {movement}, due out {written(leg.departure)}"
        raise MessageError(movement.line, "implausible_time", cause)
    for first, second in (DEPARTURES, ARRIVALS[::-1]):
        if first in times and second in times and times[second] < times[first]:
            cause = f"The second time, {written(times[second])}, is before the first"
            raise MessageError(movement.line, "implausible_time", cause)
    return Report(movement, leg, tail, times, movement.sent and movement.sent.nearest(start))


def _leaving(stamp: Stamp, leg: Leg, expected: datetime | None) -> datetime:
    if expected and abs(stamp.nearest(expected) - expected) <= _NEAR_ENOUGH:
        return stamp.nearest(expected)
    return stamp.nearest(leg.departure + _LATENESS)
