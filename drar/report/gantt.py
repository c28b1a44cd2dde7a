"""The rows of the Gantt chart."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from drar.report.legs import RoutedLeg
from drar.report.timeline import Timeline, zoned_time
from drar.request import MaintenanceSlot, Request, listed_aircraft
from drar.result import PlannedCheck, Result

TIGHT_SLACK_MINUTES = 10
DELAY_BANDS = (1, 5, 10, 20)
"""Minutes of inherited delay at which a leg's shade changes. Fixed, so that reports compare."""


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


@dataclass(frozen=True)
class CheckBar(Bar):
    check: str


@dataclass(frozen=True)
class Row:
    aircraft: str
    fleet: str | None
    is_assumed: bool
    legs: list[LegBar]
    maintenance: list[Bar]
    checks: list[CheckBar]
    inherited_delay: float


class Gantt:
    """An aircraft with neither flights nor maintenance has no row."""

    def __init__(self, request: Request, result: Result, legs: Sequence[RoutedLeg]) -> None:
        listed = {aircraft.id: aircraft for aircraft in listed_aircraft(request)}
        slots = [slot for aircraft in listed.values() for slot in aircraft.maintenance]
        moved = [leg for leg in legs if leg.risk.shift_minutes]
        self.timeline = Timeline([*request.flights, *moved], [*slots, *result.checks])
        self.has_maintenance = bool(slots)
        self.has_assumed_flights = any(flight.assumed for flight in request.flights)
        self._threshold = result.settings.model.threshold_minutes
        flown = defaultdict(list)
        for leg in legs:
            flown[leg.risk.aircraft].append(leg)
        checks = defaultdict(list)
        for check in result.checks:
            checks[check.aircraft].append(self._check_bar(check))
        self.rows = []
        for route in result.routes:
            aircraft, own = listed.get(route.aircraft), flown[route.aircraft]
            maintenance = [self._slot_bar(s) for s in aircraft.maintenance] if aircraft else []
            if own or maintenance:
                self.rows.append(
                    Row(
                        aircraft=route.aircraft,
                        fleet=aircraft.fleet if aircraft else None,
                        is_assumed=bool(aircraft and aircraft.assumed),
                        legs=[self._leg_bar(leg) for leg in own],
                        maintenance=maintenance,
                        checks=checks[route.aircraft],
                        inherited_delay=sum(leg.risk.mean_propagated_delay for leg in own),
                    )
                )

    def _leg_bar(self, leg: RoutedLeg) -> LegBar:
        slack = leg.risk.slack_minutes
        return LegBar(
            start=self.timeline.minute(leg.departure),
            end=self.timeline.minute(leg.arrival),
            old_start=self.timeline.minute(leg.flight.departure),
            old_end=self.timeline.minute(leg.flight.arrival),
            details="\n".join(self._leg_details(leg)),
            leg=leg,
            band=bisect_right(DELAY_BANDS, round(leg.risk.mean_propagated_delay, 1)),
            is_tight=slack is not None and round(slack) < TIGHT_SLACK_MINUTES,
        )

    def _leg_details(self, leg: RoutedLeg) -> list[str]:
        flight, risk = leg.flight, leg.risk
        lines = [
            f"{flight.id} on {risk.aircraft}",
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
        share = f"{risk.long_delay_probability:.1%}"
        lines.append(f"Over {self._threshold:g} min late in {share} of scenarios")
        if leg.current_aircraft not in (None, risk.aircraft):
            lines.append(f"On {leg.current_aircraft} in the current plan")
        return lines

    def _slot_bar(self, slot: MaintenanceSlot) -> Bar:
        return Bar(
            start=self.timeline.minute(slot.start),
            end=self.timeline.minute(slot.end),
            details=f"Maintenance at {slot.airport}\n"
            f"{zoned_time(slot.start)} to {zoned_time(slot.end)}",
        )

    def _check_bar(self, check: PlannedCheck) -> CheckBar:
        return CheckBar(
            start=self.timeline.minute(check.start),
            end=self.timeline.minute(check.end),
            details=f"Check {check.check} at {check.airport}\n"
            f"{zoned_time(check.start)} to {zoned_time(check.end)}",
            check=check.check,
        )
