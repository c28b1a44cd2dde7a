"""From a text of MVT and DIV messages to the patch of a revision."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from datetime import datetime, timedelta
from functools import cached_property
from typing import Any

from drar.messages.faults import MessageError
from drar.messages.matching import Matcher
from drar.messages.movements import ARRIVALS, DELAYS, DEPARTURES, Movement, read_movement
from drar.messages.notes import noted_returns, renewed
from drar.messages.reports import Report, report_of
from drar.messages.settling import Settlement
from drar.messages.stamps import written
from drar.messages.telegrams import split_messages
from drar.places.airports import airport_key
from drar.problem.plan import whole_plan_of
from drar.problem.recovery.events import with_ferries
from drar_documents.errors import MOST_FAULTS, InvalidRequestError, fault_at, quoted
from drar_documents.receipt import AppliedMessage, Receipt
from drar_documents.request import FlightUpdate, Live, Request
from drar_documents.request.whole import current_plan_of
from drar_documents.result import Result

# `now` never goes back, so a wrong day must not take it a day ahead.
_LONGEST_SILENCE = timedelta(hours=18)
_NO_NEWS = FlightUpdate()


def movement_patch(
    content: bytes, request: Request, result: Result | None, now: datetime | None = None
) -> tuple[dict[str, Any], Receipt]:
    """The merge patch for a revision of `request`, and what became of each message.

    Raises `InvalidRequestError` if the request is not live, or if no message can be used.
    """
    if not (live := request.live):
        message = "Movements need a live job, and this job's request has no `live`"
        raise InvalidRequestError([fault_at("not_live", message, "live")])
    if now and now < live.now:
        message = f"The job's now is {live.now.isoformat()} already, and it never goes back"
        raise InvalidRequestError([fault_at("out_of_range", message, "query", "now")])
    feed = _Feed(request, live, result, now)
    feed.take(content)
    faults = [error.fault for error in feed.errors]
    if not feed.reports:
        nothing = fault_at("no_messages", "The text has no line MVT or DIV to begin a message")
        raise InvalidRequestError(faults or [nothing])
    receipt = Receipt(applied=feed.applied(), faults=faults[:MOST_FAULTS], fault_count=len(faults))
    return feed.patch(), receipt


class _Feed:
    def __init__(
        self, request: Request, live: Live, result: Result | None, now: datetime | None
    ) -> None:
        self._request, self._live, self._given_now, self._now = request, live, now, now or live.now
        plans = [p for p in (current_plan_of(request), result and whole_plan_of(result)) if p]
        self._matcher = Matcher(request, plans, self._now)
        self._planned = {leg for p in plans for legs in with_ferries(p).values() for leg in legs}
        self._returns = noted_returns(request.assumptions)
        self._settlements: dict[str, Settlement] = {}
        self.reports: list[Report] = []
        self.errors: list[MessageError] = []

    def take(self, content: bytes) -> None:
        movements = []
        for telegram in split_messages(content):
            with self._noting_faults():
                movements.append(read_movement(telegram))
        # Diversions come first, as they decide which leg lands at a station.
        self._note_diversions(self._live.flights.items())
        first = [each for each in movements if each.is_diversion or each.is_from_origin]
        self._divert(first)
        self.reports = self._timely(self._reports(movements))
        for name, reports in _by_leg(self.reports).items():
            self._settlements[name] = self._diverted(name, reports)
            self._settlements[name].settle(reports)
        self._note_unknown_tails()
        self.errors.sort(key=lambda error: error.line)

    def applied(self) -> list[AppliedMessage]:
        changed = defaultdict(list)
        for name, settlement in self._settlements.items():
            for field in self._changes(name):
                if field != "estimate_sent":  # That is no news of the flight.
                    changed[settlement.sources[field]].append(field)
        return [
            AppliedMessage(line=report.movement.line, flight=report.leg.id, changed=changed[report])
            for report in self.reports
        ]

    def patch(self) -> dict[str, Any]:
        flights = {name: own for name in self._settlements if (own := self._changes(name))}
        returns = self._returns | {
            name: each.returned for name, each in self._settlements.items() if each.returned
        }
        updates = self._live.flights | {name: s.update for name, s in self._settlements.items()}
        returns = {k: t for k, t in returns.items() if not updates.get(k, _NO_NEWS).actual_arrival}
        return {
            "live": {"now": self._now.isoformat(), "flights": flights},
            "assumptions": renewed(self._request.assumptions, returns, self.errors) or None,
        }

    @contextmanager
    def _noting_faults(self) -> Iterator[None]:
        try:
            yield
        except MessageError as error:
            self.errors.append(error.with_traceback(None))

    def _known(self, name: str) -> FlightUpdate:
        return self._live.flights.get(name, _NO_NEWS)

    def _changes(self, name: str) -> dict[str, Any]:
        old, new = self._known(name), self._settlements[name].update
        fields = {field for field, value in new if value != getattr(old, field)}
        return new.model_dump(mode="json", include=fields)

    def _note_diversions(self, updates: Iterable[tuple[str, FlightUpdate]]) -> None:
        for name, update in updates:
            self._matcher.diversions.pop(name, None)
            if update.diverted_to:
                self._matcher.diversions[name] = airport_key(update.diverted_to)

    def _divert(self, movements: list[Movement]) -> None:
        """A trial, whose faults are met again when all the messages are matched."""
        errors, self.errors = self.errors, []
        legs = _by_leg(self._reports(movements))
        self._note_diversions((name, self._diverted(name, legs[name]).update) for name in legs)
        self.errors = errors

    def _diverted(self, name: str, reports: list[Report]) -> Settlement:
        settlement = Settlement(self._known(name), self._returns.get(name), self._live.now)
        settlement.divert(reports, self._airports)
        return settlement

    @cached_property
    def _airports(self) -> dict[str, str]:
        names = {name for f in self._request.flights for name in (f.origin, f.destination)}
        names.update(airport.id for airport in self._request.airports)
        return {airport_key(name): name for name in sorted(names)}

    def _reports(self, movements: list[Movement]) -> list[Report]:
        """Departures come first, as they tell the day of an arrival's bare time."""
        reports, leaves = [], dict[str, datetime]()
        for movement in sorted(movements, key=lambda each: not each.is_from_origin):
            with self._noting_faults():
                leg, tail = self._matcher.leg(movement), self._matcher.tail(movement)
                known = self._known(leg.id)
                expected = known.actual_departure or known.estimated_departure
                if not movement.is_from_origin:
                    expected = leaves.get(leg.id, expected)
                is_diverted = movement.is_diversion or leg.id in self._matcher.diversions
                report = report_of(movement, leg, tail, expected, is_diverted=is_diverted)
                self._check_aircraft(report)
                reports.append(report)
                if time := report.time_of((*DEPARTURES, *DELAYS)):
                    leaves[leg.id] = max(time, leaves.get(leg.id, expected or time))
        return reports

    def _check_aircraft(self, report: Report) -> None:
        """One departed flight with no aircraft would have the whole revision refused."""
        name = report.leg.continues or report.leg.id
        has_aircraft = report.tail or name in self._planned or self._known(name).aircraft
        if report.time_of((*DEPARTURES, *ARRIVALS)) and not has_aircraft:
            cause = f"No aircraft has {quoted(name)} in the plan, and none has this registration"
            raise MessageError(report.movement.line, "unknown_aircraft", cause)

    def _timely(self, reports: list[Report]) -> list[Report]:
        """Moves now on, and leaves out what is reported of the future."""
        kept = []
        for report in sorted(reports, key=lambda each: each.latest_actual or self._live.now):
            time = report.latest_actual or self._now
            if time <= (self._given_now or self._now + _LONGEST_SILENCE):
                self._now = max(self._now, time)
                kept.append(report)
                continue
            when = "after" if self._given_now else "long after"
            cause = (
                f"The actual time {written(time)} is {when} now, {written(self._now)}. "
                "If it is right, give a later now"
            )
            self.errors.append(MessageError(report.movement.line, "implausible_time", cause))
        return sorted(kept, key=lambda report: report.movement.line)

    def _note_unknown_tails(self) -> None:
        lines: dict[str, int] = {}
        for report in self.reports:
            registration = report.movement.registration
            if registration and not report.tail and report.time_of((*DEPARTURES, *ARRIVALS)):
                lines.setdefault(registration, report.movement.line)
        for registration, line in lines.items():
            cause = (
                f"The registration {registration} is not that of one aircraft. Its times are "
                "applied, and its flights keep their planned aircraft"
            )
            self.errors.append(MessageError(line, "unknown_registration", cause))


def _by_leg(reports: Iterable[Report]) -> dict[str, list[Report]]:
    legs = defaultdict(list)
    for report in sorted(reports, key=lambda each: each.movement.line):
        legs[report.leg.id].append(report)
    return legs
