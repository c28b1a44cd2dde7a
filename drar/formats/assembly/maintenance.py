"""Which of a planner's slots bear on a schedule, and which aircraft gets each."""

from collections import defaultdict
from collections.abc import Container, Sequence
from dataclasses import replace
from datetime import datetime, time, timedelta

from drar.formats.assembly.bookings import Bookings
from drar.formats.assembly.plan import Plan
from drar.formats.assembly.tail_fleets import TailFleets
from drar.formats.faults import Tally, caution, stop_for_bad_rows
from drar.formats.legs import DayRange
from drar.formats.rules.slots import BadSlot, Slot, SlotFile
from drar.formats.values import codes
from drar.wording.phrases import counted, listed
from drar_documents.errors import quoted
from drar_documents.imports.readings import take_back
from drar_documents.request import Aircraft, Flight

_DAY = timedelta(days=1)
# The last day's flights decide where an aircraft is for a check that starts after midnight.
_NIGHT_ENDS = time(6)


class SlotPlacer:
    """Gives a file's slots to the aircraft of one plan. Its methods raise `FileError`."""

    def __init__(
        self,
        file: SlotFile,
        plan: Plan,
        days: DayRange,
        fleets: TailFleets,
        bookings: Bookings,
        skip_bad_rows: bool,
    ) -> None:
        self._file = file
        self._plan = plan
        self._days = days
        self._fleets, self._bookings = fleets, bookings
        self._skip_bad_rows = skip_bad_rows
        self._left_out = Tally(file.name, "left out")
        self._skipped = Tally(file.name, "left out", "maintenance")
        self._kept = Tally(file.name, "kept")
        self._faults: list[str] = []
        self._placed = 0

    def warnings(self) -> list[str]:
        unused = [] if self._placed else [f"{self._file.name}: no slot applies to this schedule"]
        tallies = self._left_out, self._skipped, self._kept, self._bookings.doubts
        return self._file.warnings + [one for tally in tallies for one in tally.warnings()] + unused

    def on_own_tails(self) -> list[Aircraft]:
        """The schedule's own aircraft, with their slots."""
        flights = {flight.id: flight for flight in self._plan.flights}
        routes = {
            route.aircraft: [flights[f] for f in route.flights] for route in self._plan.routes
        }
        tails = {codes.tail_key(tail.id): tail for tail in self._plan.tails if not tail.assumed}
        placed = {}
        for key, slots in self._slots_by_tail(tails).items():
            name, start = tails[key].id, tails[key].start_airport
            placed[name] = [slot for slot in slots if self._is_in_reach(slot, start)]
            for slot in placed[name]:
                if not _keeps(start, routes[name], slot):
                    example = f"{slot.row.place()}, {name}"
                    self._kept.add("the tail's current route misses the slot", example)
        stop_for_bad_rows(self._faults)
        return [self._with_slots(one, placed.get(one.id, [])) for one in self._plan.tails]

    def on_free_aircraft(self, grounded: Container[str]) -> list[Aircraft]:
        """For a schedule with no tails: an aircraft for each tail with a slot, if in service."""
        airports = {end for f in self._plan.flights for end in (f.origin, f.destination)}
        aircraft = []
        for key, slots in self._slots_by_tail(None).items():
            if key in grounded:
                for slot in slots:
                    self._leave_out(slot, "the tail is out of service")
                continue
            fleet = next(filter(None, map(self._fleet_of, slots)), None)
            if not (tail := self._fleets.free_aircraft(slots[0].tail, fleet)):
                reason = "the tail's fleet is unknown; give it with --fleets or a fleet column"
                for slot in slots:
                    self._refuse(slot, "aircraft", reason)
                continue
            for slot in slots:
                if slot.airport not in airports:
                    reason = "no flight serves the airport, so the aircraft stays there"
                    self._kept.add(reason, f"{slot.row.place()}, {slot.airport}")
            aircraft.append(self._with_slots(tail, slots))
        stop_for_bad_rows(self._faults)
        return aircraft

    def _slots_by_tail(self, flying: Container[str] | None) -> dict[str, list[Slot]]:
        """The slots that count, in time order and without overlaps."""
        faults = [bad for bad in self._file.bad_rows if self._may_matter(bad, flying)]
        if not self._skip_bad_rows:
            self._faults += [bad.row.cell_message(bad.error) for bad in faults]
        elif faults:
            rows = counted(len(faults), "row")
            what = f"{rows} that could not be read may be slots on these days"
            self._file.warnings.append(caution(f"{self._file.name}: {what}", what, "maintenance"))
        by_tail: dict[str, list[Slot]] = defaultdict(list)
        idle = []
        for slot in sorted(self._file.slots, key=lambda slot: (slot.start, slot.row.number)):
            key = codes.tail_key(slot.tail)
            flies = flying is not None and key in flying
            if not self._is_on_the_days(slot):
                self._leave_out(slot, f"the slot is outside {self._days}")
            elif not flies and self._fleets.is_other(fleet := self._fleet_of(slot)):
                self._leave_out(slot, "the tail is of another fleet", f", {slot.tail}, {fleet}")
            elif flying is not None and not flies:
                idle.append(slot)
            elif reason := self._bookings.misplaced(slot):
                self._refuse(slot, "hangar", reason)
            else:
                self._append(slot, by_tail[key])
        # All by name, as a misspelt tail looks the same as one that stays in the hangar.
        tails = sorted({slot.tail for slot in idle})
        for slot in idle:
            reason = f"no flight in the request for {counted(len(tails), 'tail')}, {listed(tails)}"
            take_back(slot.reading, reason)
            self._skipped.add(reason, slot.row.place())
        return by_tail

    def _append(self, slot: Slot, earlier: list[Slot]) -> None:
        if not earlier or earlier[-1].end <= slot.start:
            earlier.append(slot)
        elif (last := earlier[-1]).airport != slot.airport:
            reason = f"{last.row.place()} has the tail at {last.airport} at the same time"
            self._refuse(slot, "airport", reason)
        elif last.hangar and slot.hangar.upper() not in ("", last.hangar.upper()):
            reason = f"{last.row.place()} has the tail in {quoted(last.hangar)} at the same time"
            self._bookings.doubts.add(f"the slot's hangar is left out: {reason}", slot.row.place())
            self._append(replace(slot, hangar=""), earlier)
        else:
            if slot.end <= last.end:
                self._leave_out(slot, "another slot of the tail covers it")
            else:
                self._kept.add("joined to a slot that it overlaps", slot.row.place())
            earlier[-1] = replace(
                last,
                end=max(last.end, slot.end),
                checks=last.checks + slot.checks,
                hangar=last.hangar or slot.hangar,
            )

    def _fleet_of(self, slot: Slot) -> str | None:
        return self._fleets.of(slot.tail) or slot.fleet

    def _is_on_the_days(self, slot: Slot) -> bool:
        opens = datetime.combine(self._days.first, time(), slot.end.tzinfo)
        closes = datetime.combine(self._days.last + _DAY, _NIGHT_ENDS, slot.start.tzinfo)
        return slot.end > opens and slot.start < closes

    def _may_matter(self, bad: BadSlot, flying: Container[str] | None) -> bool:
        if bad.tail and flying is not None and codes.tail_key(bad.tail) not in flying:
            return False
        # With a day to spare, since the dates may be in UTC.
        is_later = bad.days and min(bad.days) > self._days.last + 2 * _DAY
        is_over = len(bad.days) == 2 and max(bad.days) < self._days.first - _DAY
        return not (is_later or is_over)

    def _is_in_reach(self, slot: Slot, start_airport: str | None) -> bool:
        if slot.airport == start_airport or any(
            flight.destination == slot.airport and flight.arrival <= slot.start
            for flight in self._plan.flights
        ):
            return True
        reason = (
            f"the tail starts at {start_airport}, and no flight lands at {slot.airport} in time"
        )
        self._refuse(slot, "airport", reason)
        return False

    def _leave_out(self, slot: Slot, reason: str, more: str = "") -> None:
        take_back(slot.reading, reason)
        self._left_out.add(reason, slot.row.place() + more)

    def _refuse(self, slot: Slot, field: str, reason: str) -> None:
        if self._skip_bad_rows:
            take_back(slot.reading, reason)
            self._skipped.add(reason, slot.row.place())
        else:
            self._faults.append(slot.row.message(reason, field))

    def _with_slots(self, aircraft: Aircraft, slots: Sequence[Slot]) -> Aircraft:
        self._placed += len(slots)
        held = [self._bookings.visit(slot, aircraft) for slot in slots]
        return aircraft.model_copy(update={"maintenance": held}) if held else aircraft


def _keeps(start_airport: str | None, route: Sequence[Flight], slot: Slot) -> bool:
    begun = [flight for flight in route if flight.departure < slot.end]
    if not begun:
        return start_airport == slot.airport
    return begun[-1].arrival <= slot.start and begun[-1].destination == slot.airport
