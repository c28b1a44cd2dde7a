"""Settles what holds for one leg, from what was known and from reports in any order."""

from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta
from typing import NamedTuple

from drar.messages.movements import ARRIVALS, DELAYS, DEPARTURES, ESTIMATED_ARRIVALS, Event
from drar.messages.reports import Report
from drar.places.airports import airport_key
from drar_documents.request import FlightUpdate
from drar_documents.request.live import has_left

_LONGEST_TAXI = timedelta(hours=1)


class _Claim(NamedTuple):
    time: datetime
    report: Report


class Settlement:
    def __init__(self, known: FlightUpdate, returned: datetime | None, now: datetime) -> None:
        """`returned` is when the leg last came back to its stand, and `now` that of `known`."""
        self._known, self._now = known, now
        self.update, self.returned = known, returned
        self.sources: dict[str, Report] = {}
        """By field: the report that last set it."""

    def divert(self, reports: Sequence[Report], airports: dict[str, str]) -> None:
        """Comes first. `airports` has the request's own spellings, by `airport_key`."""
        self._take_returns(reports)
        diversions = [each for each in self._standing(reports) if each.movement.is_diversion]
        if not (claim := _latest(_claims(diversions, ESTIMATED_ARRIVALS))):
            return
        report, known = claim.report, self.update
        airport = airport_key(report.movement.bound_for or "")
        is_settled = known.actual_arrival or (known.diverted_to and self._may_be_old(claim))
        is_news = airport != airport_key(known.diverted_to or report.leg.destination)
        if is_news and (report.movement.is_correction or not is_settled):
            spelt = None if airport == report.leg.destination else airports.get(airport, airport)
            self._set(report, diverted_to=spelt, estimated_arrival=None)

    def settle(self, reports: Sequence[Report]) -> None:
        reports = self._standing(reports)
        self._take_actual("actual_departure", reports, *DEPARTURES)
        # With an estimate for its stand, a flight that has touched down is not there yet.
        landed = [r for r in reports if Event.ON_BLOCK in r.times or not _is_taxiing(r)]
        self._take_actual("actual_arrival", landed, *ARRIVALS)
        if not has_left(self.update):
            self._take_estimate("estimated_departure", _claims(reports, DELAYS))
        if not self.update.actual_arrival:
            self._take_estimate("estimated_arrival", self._arrival_estimates(reports))
        if has_left(self.update):
            self._take_tail(reports)
        if cause := self.sources.get("actual_departure") or self.sources.get("actual_arrival"):
            if has_left(self.update):
                self._set(cause, estimated_departure=None, cancelled=False)
            if self.update.actual_arrival:
                self._set(self.sources.get("actual_arrival", cause), estimated_arrival=None)
        if not (self.update.estimated_departure or self.update.estimated_arrival):
            self.update = self.update.model_copy(update={"estimate_sent": None})

    def _set(self, report: Report, **fields: object) -> None:
        changes = {k: value for k, value in fields.items() if value != getattr(self.update, k)}
        self.update = self.update.model_copy(update=changes)
        self.sources |= dict.fromkeys(changes, report)

    def _take_returns(self, reports: Sequence[Report]) -> None:
        claims = _claims(reports, [Event.RETURN])
        if not claims:
            return
        time, report = max(claims, key=lambda claim: claim.time)
        self.returned = max(time, self.returned or time)
        if (left := self.update.actual_departure) and left <= time:
            self._set(report, actual_departure=None, estimated_arrival=None, diverted_to=None)
            if not (landed := self.update.actual_arrival) or landed <= time:
                self._set(report, actual_arrival=None, aircraft=None)

    def _standing(self, reports: Sequence[Report]) -> list[Report]:
        """Without those of an attempt that ended in a return."""
        if not (returned := self.returned):
            return list(reports)

        def stands(report: Report) -> bool:
            if delay := report.time_of(DELAYS):
                return delay > returned
            time = report.time_of((*DEPARTURES, *ARRIVALS, Event.RETURN)) or report.sent
            return not time or time > returned

        return list(filter(stands, reports))

    def _take_actual(self, field: str, reports: list[Report], stand: Event, runway: Event) -> None:
        """A time on the runway stands in for that at the stand. Only a correction changes more."""
        claims = _claims(reports, [stand]) or _claims(reports, [runway])
        corrections = [claim for claim in claims if claim.report.movement.is_correction]
        if not (claim := _latest(corrections or claims)):
            return
        known, times = getattr(self.update, field), claim.report.times
        if known and stand in times and runway not in times and stand is Event.ON_BLOCK:
            is_sharper = timedelta(0) < claim.time - known < _LONGEST_TAXI
        else:
            is_sharper = known == times.get(runway)
        if not known or corrections or is_sharper:
            self._set(claim.report, **{field: claim.time})

    def _arrival_estimates(self, reports: list[Report]) -> list[_Claim]:
        left = self.update.actual_departure

        def counts(claim: _Claim) -> bool:
            report, movement = claim.report, claim.report.movement
            airport = airport_key(self.update.diverted_to or report.leg.destination)
            if airport_key(movement.bound_for or airport) != airport:
                return False
            if not (own := report.time_of(DEPARTURES)):
                return not movement.is_from_origin and (not left or claim.time > left)
            if self.update.diverted_to and not movement.bound_for:
                return False
            return own == left and claim.time > own and not self._is_overtaken(report)

        claims = list(filter(counts, _claims(reports, ESTIMATED_ARRIVALS)))
        furthest = max((_progress(claim.report) for claim in claims), default=0)
        return [claim for claim in claims if _progress(claim.report) == furthest]

    def _is_overtaken(self, departure: Report) -> bool:
        """Whether a known estimate is newer than that of a repeated or late departure."""
        if departure.movement.is_correction or not self.update.estimated_arrival:
            return False
        was_known = self._known.actual_departure in (None, departure.time_of(DEPARTURES))
        return was_known and (departure.latest_actual or self._now) <= self._now

    def _take_estimate(self, field: str, claims: list[_Claim]) -> None:
        if not (claim := _latest(claims)):
            return
        known, report = getattr(self.update, field), claim.report
        if known and self._is_older(claim, known):
            return
        if report.sent or claim.time != known:
            # One that was sent after the time that it foresees has a wrong clock.
            is_dated = report.sent and not report.movement.is_repeat and report.sent <= claim.time
            self._set(
                report, **{field: claim.time}, estimate_sent=report.sent if is_dated else None
            )

    def _is_older(self, claim: _Claim, known: datetime) -> bool:
        """Than the known estimate."""
        sent, known_sent = claim.report.sent, self.update.estimate_sent
        if sent and known_sent:
            if sent < known_sent:
                return True
            # A duplicate's envelope may have the time of its repetition.
            if sent > known_sent and not claim.report.movement.is_repeat:
                return False
        # Delays mostly grow, so of two estimates in doubt the later is the newer.
        return self._may_be_old(claim) and claim.time <= known

    def _may_be_old(self, claim: _Claim) -> bool:
        report = claim.report
        is_late = min(claim.time, report.sent or claim.time) < self._now
        return report.movement.is_repeat or (is_late and not report.movement.is_correction)

    def _take_tail(self, reports: list[Report]) -> None:
        named = [report for report in reports if report.tail]
        corrections = [report for report in named if report.movement.is_correction]
        for some in (corrections, [] if self.update.aircraft else named):
            if claim := _latest(_claims(some, DEPARTURES) or _claims(some, ARRIVALS)):
                self._set(claim.report, aircraft=claim.report.tail)
                return


def _is_taxiing(report: Report) -> bool:
    return Event.TOUCH_DOWN in report.times and Event.ESTIMATED_ON_BLOCK in report.times


def _progress(report: Report) -> int:
    """How far the flight had come when this was reported: off the stand, off, on its way, down."""
    if report.time_of(DEPARTURES):
        return int(Event.AIRBORNE in report.times)
    return 3 if _is_taxiing(report) else 2


def _claims(reports: Iterable[Report], events: Sequence[Event]) -> list[_Claim]:
    return [_Claim(time, report) for report in reports if (time := report.time_of(events))]


def _latest(claims: list[_Claim]) -> _Claim | None:
    """By the time of sending if all have one, and otherwise by their order in the text."""
    originals = {_content(claim) for claim in claims if not claim.report.movement.is_repeat}
    distinct: dict[object, _Claim] = {}
    for claim in claims:
        if not (claim.report.movement.is_repeat and _content(claim) in originals):
            distinct.setdefault((_content(claim), claim.report.sent), claim)
    claims = list(distinct.values())
    if all(claim.report.sent for claim in claims):
        claims.sort(key=lambda c: (c.report.sent, c.report.movement.is_correction, c.time))
        return claims[-1] if claims else None
    # A correction does not name what it corrects, which is taken to be the nearest time.
    plain = [claim for claim in claims if not claim.report.movement.is_correction]
    for correction in [claim for claim in claims if claim.report.movement.is_correction]:
        if plain:
            corrected = min(plain, key=lambda claim: abs(claim.time - correction.time))
            plain.remove(corrected)
            claims.remove(corrected)
    return claims[-1]


def _content(claim: _Claim) -> object:
    report = claim.report
    return claim.time, report.tail, report.movement.bound_for, report.movement.is_correction
