"""The flights that leave late on the forecast, why they do, and what the actions change."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import datetime, timedelta

from drar.problem.clock import seconds
from drar.report.legs import RoutedLeg
from drar.report.live.day import Day
from drar.report.live.recovery_steps import HOLD_REASONS
from drar.report.maintenance.work import Work, placed_work
from drar.wording.phrases import counted
from drar_documents.request import Aircraft, Crews, listed_aircraft
from drar_documents.result import CrewChange

_LEAST_WAIT_MINUTES = 0.5


@dataclass(frozen=True)
class Totals:
    """Of one plan's forecast, over the flights that have yet to leave."""

    waiting: int
    minutes: float
    longest: float
    cancelled: int

    def __str__(self) -> str:
        waits = "no flight waits"
        if self.waiting:
            waits = (
                f"{counted(self.waiting, 'flight')} {'waits' if self.waiting == 1 else 'wait'} "
                f"{counted(round(self.minutes), 'minute')}"
            )
        if self.waiting > 1:
            waits += f" in all, the longest {self.longest:,.0f}"
        are = "is" if self.cancelled == 1 else "are"
        return f"{waits}, and {self.cancelled:,} {are} cancelled" if self.cancelled else waits


def totals(day: Day) -> tuple[Totals, Totals]:
    """With the actions, and if nothing is done."""
    ahead = [leg for leg in day.flights if not leg.has_left]
    return _totals([leg.wait for leg in ahead]), _totals([leg.current_wait for leg in ahead])


def forecast_words(day: Day) -> str:
    planned, current = totals(day)
    if not day.result.actions:
        return f"On the forecast, {planned}."
    return f"With the actions, {planned}. Without them, {current}."


def waits_of(day: Day) -> list[tuple[RoutedLeg, str]]:
    """In order of departure, each with its cause."""
    aircraft = {each.id: each for each in listed_aircraft(day.request)}
    changes = defaultdict(list)
    for duty in day.result.duties:
        for change in duty.changes:
            changes[change.outbound].append((duty.id, change))
    work = defaultdict(list)
    for each in placed_work(day.result):
        work[each.aircraft].append(each)
    legs = [leg for leg in day.legs if (leg.wait or 0) > _LEAST_WAIT_MINUTES]
    return [
        (leg, next(_causes(day, leg, aircraft.get(leg.risk.aircraft or ""), changes, work)))
        for leg in sorted(legs, key=lambda leg: leg.departure)
    ]


def _totals(waits: list[float | None]) -> Totals:
    late = [wait for wait in waits if wait and wait > _LEAST_WAIT_MINUTES]
    return Totals(len(late), sum(late), max(late, default=0), waits.count(None))


def _causes(
    day: Day,
    leg: RoutedLeg,
    aircraft: Aircraft | None,
    changes: Mapping[str, list[tuple[str, CrewChange]]],
    work: Mapping[str, list[Work]],
) -> Iterator[str]:
    """A flight leaves at the very moment when the last thing that holds it ends."""
    live, flight, name = day.live, leg.flight, leg.risk.aircraft

    def ends_wait(moment: datetime | None, own: datetime = leg.departure) -> bool:
        return moment is not None and seconds(moment) == seconds(own)

    if hold := day.holds.get(flight.id):
        yield f"It is held {hold.minutes:,.0f} min for {HOLD_REASONS[hold.reason]}"
    for airport, own in ((flight.origin, leg.departure), (flight.destination, leg.arrival)):
        for closure in live.closures:
            if closure.airport == airport and ends_wait(closure.end, own):
                yield f"{airport} is closed until {day.time(closure.end)}"
        for _, end in day.curfews.get(airport, ()):
            if ends_wait(end, own):
                yield f"{airport} has a curfew until {day.time(end)}"
    if any(outage.aircraft == name and ends_wait(outage.end) for outage in live.outages):
        yield f"{name} is out of service"
    if aircraft and any(ends_wait(slot.end) for slot in aircraft.maintenance):
        yield f"{name} is in maintenance"
    for placed in work.get(name or "", ()):
        if ends_wait(placed.end):
            yield f"{name} has {placed.words}"
    if (update := live.flights.get(flight.id)) and ends_wait(update.not_before):
        is_estimate = ends_wait(update.estimated_departure)
        yield "That is its estimated departure" if is_estimate else "It may not leave sooner"
    for duty, change in changes.get(flight.id, ()):
        lands = day.by_id[change.inbound].arrival
        if day.request.crews and ends_wait(
            lands + timedelta(minutes=day.request.crews.change_minutes)
        ):
            yield f"The crew of {duty} comes in on {change.inbound} at {day.time(lands)}"
    for each in day.request.crews.duties if day.request.crews else ():
        if flight.id in each.flights and ends_wait(each.available_from):
            yield f"The crew of {each.id} is not available sooner"
    called = {call.reserve for call in day.result.reserves if call.flight == flight.id}
    for reserve in (day.request.crews or Crews()).reserves if called else ():
        if reserve.id in called and ends_wait(reserve.available_from):
            yield f"Reserve {reserve.id} is not available sooner"
    if ends_wait(live.now):
        yield "It is overdue, and has not left"
    if leg.inbound:
        lands = day.by_id[leg.inbound.id].arrival
        yield f"{name} comes in on {leg.inbound.id} at {day.time(lands)}"
    yield f"{name} is not available sooner"
