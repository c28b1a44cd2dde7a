"""The rules of retiming for one schedule."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta, tzinfo
from functools import cached_property

from drar.places.local_clock import local_clock
from drar.problem.clock import duration
from drar.problem.spells import Spell, first_free, merged
from drar_documents.errors import quoted
from drar_documents.request import Curfew, Flight, Retiming

_DAY_MINUTES = 24 * 60


@dataclass(frozen=True)
class Windows:
    rules: Retiming
    opening: frozenset[str] = frozenset()
    """The flights that open an aircraft's day, and those that close one, if days are kept."""
    closing: frozenset[str] = frozenset()
    options: Mapping[str, tuple[int, ...]] = field(default_factory=dict)
    """By flight id: the shifts that are left for it, in seconds and in order."""
    current_shifts: Mapping[str, int] = field(default_factory=dict)
    """By flight id. A day may stay as long as they have made it."""

    def own_options(self, flight: Flight) -> list[int]:
        """Those that no rule forbids it on its own."""
        step, (earlier, later) = duration(self.rules.step_minutes), self._reach(flight)
        shifts = range(-(earlier // step) * step, later + 1, step)
        return [shift for shift in shifts if not self.objection(flight, shift)]

    def objection(self, flight: Flight, shift: int) -> tuple[str, str] | None:
        """A code, and why the flight may not move by so many seconds."""
        if not shift:
            return None
        earlier, later = self._reach(flight)
        if not -earlier <= shift <= later or shift % duration(self.rules.step_minutes):
            return "outside_window", "that is no step within its window"
        if fixed := self._fixed.intersection([flight.origin, flight.destination]):
            return "fixed_airport", f"times at {quoted(min(fixed))} are fixed"
        is_longer = self.current_shifts.get(flight.id, 0) / shift < 1
        if is_longer and flight.id in (self.opening if shift < 0 else self.closing):
            return "day_lengthened", "that lengthens its aircraft's day"
        for airport, moment in (
            (flight.origin, flight.departure),
            (flight.destination, flight.arrival),
        ):
            for curfew, spells in self._curfews.get(airport, ()):
                minute = _minute_of_day(moment, shift, clock_of(curfew, moment))
                if first_free(minute, spells) != minute:
                    return "curfew", f"that is within the curfew at {quoted(airport)}"
        return None

    def alike(self, flights: Sequence[Flight]) -> Iterator[list[int]]:
        """The sets of flights that move as one. Each flight is in exactly one."""
        sets: dict[object, list[int]] = defaultdict(list)
        for j, flight in enumerate(flights):
            is_daily = self.rules.same_each_day and flight.number
            sets[(flight.number, flight.origin, flight.destination) if is_daily else j].append(j)
        return iter(sets.values())

    def _reach(self, flight: Flight) -> tuple[int, int]:
        earlier, later = flight.earlier_minutes, flight.later_minutes
        return (
            duration(self.rules.earlier_minutes if earlier is None else earlier),
            duration(self.rules.later_minutes if later is None else later),
        )

    @cached_property
    def _fixed(self) -> frozenset[str]:
        return frozenset(self.rules.fixed_airports)

    @cached_property
    def _curfews(self) -> dict[str, list[tuple[Curfew, list[Spell]]]]:
        """By airport, for each clock: one of its curfews, and the minutes of the day of all."""
        by_clock, by_airport = defaultdict(list), defaultdict(list)
        for curfew in self.rules.curfews:
            by_clock[curfew.airport, curfew.zone].append(curfew)
        for (airport, _), alike in by_clock.items():
            spells = merged(spell for curfew in alike for spell in _spells(curfew))
            by_airport[airport].append((alike[0], spells))
        return dict(by_airport)


def clock_of(curfew: Curfew, moment: datetime) -> tzinfo:
    return local_clock(curfew.airport, curfew.zone, moment)


def _minute_of_day(moment: datetime, shift: int, clock: tzinfo) -> int:
    # In UTC, since adding to a local time ignores a change of clocks.
    local = (moment.astimezone(UTC) + timedelta(seconds=shift)).astimezone(clock)
    return 60 * local.hour + local.minute


def _spells(curfew: Curfew) -> list[Spell]:
    start, end = (60 * time.hour + time.minute for time in (curfew.start, curfew.end))
    return [(start, end)] if start < end else [(0, end), (start, _DAY_MINUTES)]
