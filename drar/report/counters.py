"""How near each aircraft ends to its next checks."""

from collections.abc import Sequence
from dataclasses import dataclass

from drar.report.legs import RoutedLeg
from drar.request import Check, Request, listed_aircraft
from drar.result import Counters, Result


@dataclass(frozen=True)
class Standing:
    counters: Counters
    airport: str | None
    """Where the aircraft ends, if that is known."""
    is_away: bool
    """From the check's bases."""
    share_left: float
    """Of the interval, by the limit that is nearest."""


def nearest_due_first(
    request: Request, result: Result, legs: Sequence[RoutedLeg]
) -> list[Standing]:
    checks = {check.id: check for check in request.checks}
    ends = {aircraft.id: aircraft.start_airport for aircraft in listed_aircraft(request)}
    ends |= {leg.risk.aircraft: leg.flight.destination for leg in legs if leg.risk.aircraft}
    standings = [
        _standing(each, checks[each.check], ends.get(each.aircraft)) for each in result.counters
    ]
    return sorted(standings, key=lambda standing: standing.share_left)


def _standing(counters: Counters, check: Check, airport: str | None) -> Standing:
    limits = (
        (counters.minutes_left, check.every_minutes),
        (counters.block_minutes_left, check.every_block_minutes),
        (counters.cycles_left, check.every_cycles),
    )
    share = min(left / interval for left, interval in limits if left is not None and interval)
    return Standing(counters, airport, airport not in (None, *check.airports), share)
