"""How near each aircraft ends to its next checks."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from drar.report.legs import RoutedLeg, minutes_between
from drar_documents.request import Check, Request, Reserve, listed_aircraft
from drar_documents.result import Counters, Result


@dataclass(frozen=True)
class Margin:
    counters: Counters
    airport: str | None
    """Where the aircraft ends, if that is known."""
    is_away: bool
    """From every place where it could have the check."""
    is_under_reserve: bool
    """That breaks a rule only if it is away too."""
    share_left: float
    """Of the interval, by the limit that is nearest."""


def tightest_first(
    request: Request, result: Result, legs: Sequence[RoutedLeg]
) -> list[tuple[Check, list[Margin]]]:
    """Each kind of check with its aircraft. `legs` are those that are flown."""
    checks = {check.id: check for check in request.checks}
    ends = {aircraft.id: aircraft.start_airport for aircraft in listed_aircraft(request)}
    ends |= {leg.risk.aircraft: leg.flight.destination for leg in legs if leg.risk.aircraft}
    due_in = max(flight.arrival for flight in request.flights)
    overrun = minutes_between(due_in, max((leg.arrival for leg in legs), default=due_in))
    margins = [
        _margin(each, checks[each.check], ends.get(each.aircraft), overrun)
        for each in result.counters
    ]
    by_check = defaultdict(list)
    for margin in sorted(margins, key=lambda margin: margin.share_left):
        by_check[margin.counters.check].append(margin)
    return [(checks[name], own) for name, own in by_check.items()]


def _margin(counters: Counters, check: Check, last_stop: str | None, overrun: float) -> Margin:
    """What the results of earlier versions lack is worked out from the request."""
    airport, share = counters.airport or last_stop, counters.share_left
    can_be_checked = counters.can_be_checked
    if can_be_checked is None:
        can_be_checked = airport in (None, *check.airports)
    return Margin(
        counters=counters,
        airport=airport,
        is_away=not can_be_checked,
        is_under_reserve=bool(check.reserve and _is_under(counters, check.reserve, overrun)),
        share_left=_share_left(counters, check) if share is None else share,
    )


def _is_under(counters: Counters, reserve: Reserve, overrun: float) -> bool:
    """A reserve counts from the timetable's last landing, and the plan's is `overrun` later."""
    minutes = None if counters.minutes_left is None else counters.minutes_left + overrun
    limits = (
        (minutes, reserve.minutes),
        (counters.block_minutes_left, reserve.block_minutes),
        (counters.cycles_left, reserve.cycles),
    )
    return any(left is not None and round(left - least, 3) < 0 for left, least in limits if least)


def _share_left(counters: Counters, check: Check) -> float:
    limits = (
        (counters.minutes_left, check.every_minutes),
        (counters.block_minutes_left, check.every_block_minutes),
        (counters.cycles_left, check.every_cycles),
    )
    return min(left / interval for left, interval in limits if left is not None and interval)
