"""Where a cut leaves each aircraft: its place, counters, booked visits and open tasks."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime, timedelta

from drar.continuation.cut import Cut, Leg
from drar.continuation.notes import Notes
from drar.problem.aircraft import aircraft_of
from drar.problem.maintenance.programme import zeroed_by
from drar.problem.turns import TurnTable
from drar_documents.request import Aircraft, Check, MaintenanceSlot, SinceCheck
from drar_documents.result import PlannedCheck


def carried_aircraft(cut: Cut, notes: Notes) -> list[Aircraft]:
    """Counted ones become a list."""
    useful, surplus = aircraft_of(cut.parent)
    carrier = _Carrier(cut, notes)
    spares = (Aircraft(id=name, fleet=useful[0].fleet) for name in surplus)
    return [carrier.carried(tail) for tail in (*useful, *spares)]


class _Carrier:
    def __init__(self, cut: Cut, notes: Notes) -> None:
        self._cut, self._notes, parent = cut, notes, cut.parent
        self._turns = TurnTable(parent.min_turn_minutes, parent.turn_times)
        self._zeroed = zeroed_by(parent.checks)
        self._begins = min(flight.departure for flight in parent.flights)
        self._placed = defaultdict[str, list[PlannedCheck]](list)
        self._ended = defaultdict[str, list[PlannedCheck]](list)
        for check in cut.result.checks:
            self._placed[check.aircraft].append(check)
        for check in (*cut.result.checks, *cut.result.booked_checks):
            if check.end <= cut.time:
                self._ended[check.aircraft].append(check)

    def carried(self, tail: Aircraft) -> Aircraft:
        cut, legs = self._cut, self._cut.flown_by.get(tail.id, [])
        ready = max(cut.time, tail.available_from or cut.time)
        if legs:
            turn = self._turns.after(legs[-1].flight, tail.fleet)
            ready = max(ready, legs[-1].arrival + timedelta(minutes=turn))
        place = legs[-1].flight.destination if legs else self._place_of_unflown(tail)
        visits = self._booked(tail, place, ready, legs[-1].arrival if legs else None)
        visits += [
            MaintenanceSlot(**each.model_dump(include=set(MaintenanceSlot.model_fields)))
            for each in self._placed[tail.id]
            if each.start < ready and each.end > cut.time
        ]
        closed = set()
        for task in cut.tasks_of.get(tail.id, ()):
            if task.airport and task.start and task.end and task.start < ready:
                closed.add(task.task)
                visits.append(MaintenanceSlot(airport=task.airport, start=task.start, end=task.end))
        counters = {
            check.id: self._since(tail, check, legs)
            for check in cut.parent.checks
            if check.fleet in (None, tail.fleet)
        }
        changes = {
            "start_airport": place,
            "available_from": ready,
            "maintenance": sorted((v for v in visits if v.end > cut.time), key=lambda v: v.start),
            "since_check": tail.since_check | counters,
            "tasks": [task for task in tail.tasks if task.id not in closed],
        }
        return tail.model_copy(update=changes)

    def _place_of_unflown(self, tail: Aircraft) -> str | None:
        if tail.start_airport:
            return tail.start_airport
        if first := self._cut.next_of.get(tail.id):
            return first.flight.origin
        begun = (visit for visit in tail.maintenance if visit.start < self._cut.time)
        return next((visit.airport for visit in begun), None)

    def _booked(
        self, tail: Aircraft, place: str | None, ready: datetime, landed: datetime | None
    ) -> list[MaintenanceSlot]:
        """The next request can't tell that the aircraft has missed one, or come late for it."""
        kept = []
        for visit in (visit for visit in tail.maintenance if visit.end > self._cut.time):
            if visit.start < ready and place not in (None, visit.airport):
                self._notes.count("missed_visits", tail.id)
            elif visit.check and landed and visit.start < landed:
                self._notes.count("late_visits", tail.id)
                kept.append(visit.model_copy(update={"check": None}))
            else:
                kept.append(visit)
        return kept

    def _since(self, tail: Aircraft, check: Check, legs: Sequence[Leg]) -> SinceCheck:
        since = tail.since_check.get(check.id, SinceCheck())
        ends = [each.end for each in self._ended[tail.id] if check.id in self._zeroed[each.check]]
        if ends and (since.at is None or max(ends) > since.at):
            since = SinceCheck(at=max(ends))
            legs = [leg for leg in legs if leg.departure >= max(ends)]
        elif self._cut.parent.live and since.at:
            # A live request's counters hold what had flown before that check.
            legs = [leg for leg in legs if max(leg.departure, leg.flight.departure) >= since.at]
        block = sum((leg.block for leg in legs), timedelta()) / timedelta(minutes=1)
        return SinceCheck(
            at=since.at or (self._begins if check.every_minutes else None),
            block_minutes=since.block_minutes + block,
            cycles=since.cycles + len(legs),
        )
