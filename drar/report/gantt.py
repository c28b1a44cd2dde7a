"""The rows of the Gantt chart."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import TypeVar

from drar.report.legs import RoutedLeg
from drar.report.maintenance.work import Work, placed_work
from drar.report.timeline import Slot, Timeline, zoned_time
from drar_documents.request import MaintenanceSlot, Request, listed_aircraft
from drar_documents.result import Result

TIGHT_SLACK_MINUTES = 10


@dataclass(frozen=True)
class Bar:
    start: float
    end: float
    details: str


@dataclass(frozen=True)
class LegBar(Bar):
    leg: RoutedLeg
    band: int
    is_tight: bool
    old_start: float
    old_end: float
    delay: float
    """What its shade stands for."""
    current_offset: float
    """How many minutes later the current plan has it."""
    marks: tuple[str, ...] = ()


@dataclass(frozen=True)
class WorkBar(Bar):
    kind: str
    label: str


_AnyBar = TypeVar("_AnyBar", bound=Bar)


@dataclass(frozen=True)
class Row:
    aircraft: str
    fleet: str | None
    is_assumed: bool
    legs: list[LegBar]
    maintenance: list[WorkBar]
    """Booked visits, and then checks and tasks."""

    @property
    def delay(self) -> float:
        return sum(bar.delay for bar in self.legs)


class Gantt:
    """An aircraft with neither flights nor maintenance has no row."""

    bands: tuple[int, ...] = (1, 5, 10, 20)
    """Minutes of delay at which a leg's shade changes. Fixed, so that reports compare."""

    def __init__(self, request: Request, result: Result, legs: Sequence[RoutedLeg]) -> None:
        listed = {aircraft.id: aircraft for aircraft in listed_aircraft(request)}
        slots = [slot for aircraft in listed.values() for slot in aircraft.maintenance]
        placed = placed_work(result)
        self.timeline = self._timeline(request, legs, [*slots, *placed])
        self.has_maintenance = bool(slots)
        self.has_assumed_flights = any(flight.assumed for flight in request.flights)
        self._threshold = result.settings.model.threshold_minutes
        self._current_shifts = request.current_plan.shifts if request.current_plan else {}
        self._in_steps = {route.aircraft for step in result.steps for route in step.routes}
        self._in_steps |= {leg.current_aircraft or "" for leg in legs if result.steps}
        flown = defaultdict(list)
        for leg in legs:
            flown[leg.risk.aircraft].append(leg)
        work = defaultdict(list)
        for each in placed:
            work[each.aircraft].append(self._work_bar(each))
        self.rows = []
        for route in result.routes:
            aircraft, own = listed.get(route.aircraft), flown[route.aircraft]
            maintenance = [self._slot_bar(s) for s in aircraft.maintenance] if aircraft else []
            if own or maintenance or self._has_more(route.aircraft):
                self.rows.append(
                    Row(
                        aircraft=route.aircraft,
                        fleet=aircraft.fleet if aircraft else None,
                        is_assumed=bool(aircraft and aircraft.assumed),
                        legs=[self._leg_bar(leg) for leg in own],
                        maintenance=[*maintenance, *work[route.aircraft]],
                    )
                )
        self.cancelled = in_lanes([self._leg_bar(leg) for leg in flown[None]])

    def _timeline(
        self, request: Request, legs: Sequence[RoutedLeg], slots: Sequence[Slot]
    ) -> Timeline:
        moved = [leg for leg in legs if leg.risk.shift_minutes]
        return Timeline([*request.flights, *moved], slots)

    def _has_more(self, aircraft: str) -> bool:
        """To show, beside flights and maintenance."""
        return aircraft in self._in_steps

    def _delay(self, leg: RoutedLeg) -> float:
        return leg.risk.mean_propagated_delay

    def _time(self, moment: datetime) -> str:
        return zoned_time(moment)

    def _band(self, delay: float) -> int:
        return bisect_right(self.bands, round(delay, 1))

    def bar(self, start: datetime, end: datetime, title: str) -> Bar:
        details = f"{title}\n{self._time(start)} to {self._time(end)}"
        return Bar(self.timeline.minute(start), self.timeline.minute(end), details)

    def _leg_bar(self, leg: RoutedLeg) -> LegBar:
        slack = leg.risk.slack_minutes
        return LegBar(
            start=self.timeline.minute(leg.departure),
            end=self.timeline.minute(leg.arrival),
            old_start=self.timeline.minute(leg.flight.departure),
            old_end=self.timeline.minute(leg.flight.arrival),
            details="\n".join(self._leg_details(leg)),
            leg=leg,
            delay=self._delay(leg),
            current_offset=self._current_shifts.get(leg.flight.id, 0) - leg.risk.shift_minutes,
            band=self._band(self._delay(leg)),
            is_tight=slack is not None and round(slack) < TIGHT_SLACK_MINUTES,
        )

    def _leg_details(self, leg: RoutedLeg) -> list[str]:
        flight, risk = leg.flight, leg.risk
        lines = [
            f"{flight.id} on {risk.aircraft}" if risk.aircraft else f"{flight.id} is not flown",
            f"Leaves {flight.origin} {zoned_time(leg.departure)}",
            f"Reaches {flight.destination} {zoned_time(leg.arrival)}",
        ]
        if shift := risk.shift_minutes:
            lines.append(
                f"Moved {abs(shift):g} min {'later' if shift > 0 else 'earlier'}: it was "
                f"{flight.departure:%H:%M} to {flight.arrival:%H:%M}"
            )
        if flight.assumed:
            lines.append("Assumed: this flight is not in the records")
        if leg.inbound:
            lines += [
                f"Follows {leg.inbound.id} with {risk.slack_minutes:,.0f} min of slack",
                f"Inherits {risk.mean_propagated_delay:,.1f} min on average",
            ]
        if risk.aircraft:
            share = f"{risk.long_delay_probability:.1%}"
            lines.append(f"Over {self._threshold:g} min late in {share} of scenarios")
        if leg.current_aircraft not in (None, risk.aircraft):
            lines.append(f"On {leg.current_aircraft} in the current plan")
        return lines

    def _slot_bar(self, slot: MaintenanceSlot) -> WorkBar:
        what = f"Booked check {slot.check}" if slot.check else "Maintenance"
        place = f"{slot.airport}, in {slot.hangar}" if slot.hangar else slot.airport
        bar = self.bar(slot.start, slot.end, f"{what} at {place}")
        return WorkBar(bar.start, bar.end, bar.details, "maintenance", slot.check or "")

    def _work_bar(self, work: Work) -> WorkBar:
        bar = self.bar(work.start, work.end, work.title)
        held = f"\n{work.held_flight} waits for it" if work.held_flight else ""
        return WorkBar(bar.start, bar.end, bar.details + held, work.kind, work.name)


def in_lanes(bars: list[_AnyBar]) -> list[list[_AnyBar]]:
    """As few as keep the bars apart."""
    lanes: list[list[_AnyBar]] = []
    for bar in sorted(bars, key=lambda bar: bar.start):
        if lane := next((lane for lane in lanes if lane[-1].end <= bar.start), None):
            lane.append(bar)
        else:
            lanes.append([bar])
    return lanes
