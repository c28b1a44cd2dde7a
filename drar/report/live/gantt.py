"""What the chart adds on the day: outages, cancellations, ferries, holds, and doing nothing."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime

from drar.report.gantt import Bar, Gantt, LegBar
from drar.report.legs import RoutedLeg, minutes_between
from drar.report.live.airports import airport_lanes
from drar.report.live.day import Day
from drar.report.live.recovery_steps import HOLD_REASONS
from drar.report.timeline import Slot, Span, Timeline
from drar_documents.request import Request


@dataclass(frozen=True)
class ShadowBar(Bar):
    """A flight as it goes if nothing is done."""

    leg: RoutedLeg
    band: int


class LiveGantt(Gantt):
    """Flights are at their actual or expected times, and shaded by their wait."""

    bands = (1, 15, 60, 120)

    def __init__(self, day: Day) -> None:
        self._day = day
        self._unchanged = defaultdict(list)
        for leg in day.legs:
            leaves = leg.risk.current_expected_departure
            if leaves and _is_changed(leg):
                lands = leaves + (leg.flight.arrival - leg.flight.departure)
                self._unchanged[leg.current_aircraft].append((leg, Span(leaves, lands)))
        super().__init__(day.request, day.result, day.legs)
        self.shadows = {
            name: [self._shadow(leg, span) for leg, span in own]
            for name, own in self._unchanged.items()
        }
        self.airports, self.outages = airport_lanes(day, self), defaultdict(list)
        for outage in day.live.outages:
            bar = self.bar(outage.start, outage.end, f"{outage.aircraft} is out of service")
            self.outages[outage.aircraft].append(bar)
        lanes = (lane for own in self.airports.values() for lane in own)
        self.kinds = {bar.kind for lane in lanes for bar in lane}
        self.kinds |= {mark for leg in day.legs for mark in self._marks(leg)}
        """Of the bars, for the legend."""

    def _timeline(
        self, request: Request, legs: Sequence[RoutedLeg], slots: Sequence[Slot]
    ) -> Timeline:
        shadows = [span for own in self._unchanged.values() for _, span in own]
        return Timeline([*legs, *shadows], slots, self._day.live.now)

    def _has_more(self, aircraft: str) -> bool:
        is_out = any(outage.aircraft == aircraft for outage in self._day.live.outages)
        return is_out or aircraft in self._unchanged

    def _delay(self, leg: RoutedLeg) -> float:
        return leg.wait or 0.0

    def _time(self, moment: datetime) -> str:
        return self._day.time(moment)

    def _leg_bar(self, leg: RoutedLeg) -> LegBar:
        # Slack is by the timetable, which says little once flights wait.
        return replace(super()._leg_bar(leg), is_tight=False, marks=tuple(self._marks(leg)))

    def _marks(self, leg: RoutedLeg) -> Iterator[str]:
        name, aircraft = leg.flight.id, leg.risk.aircraft
        is_ahead = bool(aircraft) and not leg.has_left
        marks = {
            "departed": leg.has_left,
            "added": leg.is_added and bool(aircraft),
            "taken": is_ahead and not leg.is_added and leg.current_aircraft != aircraft,
            "on-hold": name in self._day.holds,
            "substituted": name in self._day.substituted,
            "diverted": bool(leg.diverted_from),
        }
        return (mark for mark, applies in marks.items() if applies)

    def _leg_details(self, leg: RoutedLeg) -> list[str]:
        flight, risk = leg.flight, leg.risk
        return [
            f"{flight.id} on {risk.aircraft}" if risk.aircraft else f"{flight.id} is cancelled",
            *(self._added(leg) if leg.is_added else self._listed(leg)),
        ]

    def _added(self, leg: RoutedLeg) -> Iterator[str]:
        flight = leg.flight
        yield f"Takes the diverted {leg.continues} onward" if leg.continues else "A ferry"
        if leg.risk.aircraft:
            yield (
                f"{'Left' if leg.has_left else 'Leaves'} {flight.origin} "
                f"{self._time(leg.departure)}, into {flight.destination} {self._time(leg.arrival)}"
            )

    def _listed(self, leg: RoutedLeg) -> Iterator[str]:
        flight, day = leg.flight, self._day
        yield (
            f"Due out of {flight.origin} {self._time(flight.departure)}, and into "
            f"{leg.diverted_from or flight.destination} {self._time(flight.arrival)}"
        )
        if leg.diverted_from:
            yield f"Diverted to {flight.destination}"
        yield from self._progress(leg) if leg.has_left else self._outlook(leg)
        if hold := day.holds.get(flight.id):
            yield f"Held {hold.minutes:,.0f} min for {HOLD_REASONS[hold.reason]}"
        if other := day.substituted.get(flight.id):
            yield f"Type {other.by} in place of {other.fleet}"
        if not leg.has_left and (update := day.live.flights.get(flight.id)) and update.not_after:
            yield f"Its take-off window ends {self._time(update.not_after)}"

    def _progress(self, leg: RoutedLeg) -> Iterator[str]:
        if left := leg.risk.expected_departure:
            yield f"Left {self._time(left)}, {_lateness(leg.flight.departure, left)}"
        has_landed = self._day.live.flights[leg.flight.id].actual_arrival
        late = _lateness(leg.flight.arrival, leg.arrival)
        if leg.diverted_from:
            late = f"at {leg.flight.destination}"
        yield f"{'Landed' if has_landed else 'Expected in'} {self._time(leg.arrival)}, {late}"

    def _outlook(self, leg: RoutedLeg) -> Iterator[str]:
        due, risk = leg.flight.departure, leg.risk
        if risk.aircraft:
            yield f"Expected out {self._time(leg.departure)}, {_lateness(due, leg.departure)}"
            yield f"With further delays, it waits {risk.mean_propagated_delay:,.0f} min on average"
        if (leaves := risk.current_expected_departure) and _is_changed(leg):
            yield f"Doing nothing: on {leg.current_aircraft} at {self._time(leaves)}"

    def _shadow(self, leg: RoutedLeg, span: Span) -> ShadowBar:
        flight = leg.flight
        bar = self.bar(*span, f"Doing nothing: {flight.id} on {leg.current_aircraft}")
        details = f"{bar.details}, {_lateness(flight.departure, span.departure)}"
        return ShadowBar(bar.start, bar.end, details, leg, self._band(leg.current_wait or 0))


def _is_changed(leg: RoutedLeg) -> bool:
    return leg.current_aircraft != leg.risk.aircraft or leg.wait != leg.current_wait


def _lateness(due: datetime, moment: datetime) -> str:
    late = round(minutes_between(due, moment))
    return f"{abs(late):,} min {'late' if late > 0 else 'early'}" if late else "on time"
