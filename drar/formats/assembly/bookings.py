"""The check that is done in a slot and the hangar that it takes, by the request's ids."""

from collections.abc import Iterable, Iterator, Mapping

from drar.formats.assembly.checks import FleetChecks, distinct_checks
from drar.formats.faults import Tally
from drar.formats.rules.checks import all_included, check_names
from drar.formats.rules.slots import Slot
from drar.formats.tables.counter_names import check_key
from drar.formats.values.unset import given
from drar_documents.errors import quoted
from drar_documents.request import Aircraft, Check, Hangar, MaintenanceSlot


class Bookings:
    """A slot holds its aircraft even if what it names is unknown, such as a wash."""

    def __init__(self, source: str, checks: FleetChecks, hangars: Iterable[Hangar]) -> None:
        self._checks = checks
        self._includes = {check.id: check.includes for check in distinct_checks(checks)}
        self._hangars = {hangar.id.upper(): hangar for hangar in hangars}
        self.doubts = Tally(source, "kept", "maintenance")

    def misplaced(self, slot: Slot) -> str | None:
        """Why the slot can't be in its hangar."""
        hangar = self._hangars.get(slot.hangar.upper())
        if hangar and hangar.airport != slot.airport:
            return f"hangar {hangar.id} is at {hangar.airport}, and the slot at {slot.airport}"
        return None

    def visit(self, slot: Slot, aircraft: Aircraft) -> MaintenanceSlot:
        hangar = self._hangars.get(slot.hangar.upper())
        if slot.hangar and not hangar:
            reason = "the slot's hangar is unknown, and is left out; give it in --hangars"
            self.doubts.add(reason, f"{slot.row.place()}, {quoted(slot.hangar)}")
        # A request with one fleet doesn't name it.
        own = self._checks.get(aircraft.fleet, next(iter(self._checks.values())))
        named = given(check=self._check(slot, own), hangar=hangar and hangar.id)
        return MaintenanceSlot.model_validate(
            {"airport": slot.airport, "start": slot.start, "end": slot.end, **named}
        )

    def _check(self, slot: Slot, own: Mapping[str, Check]) -> str | None:
        """Of several, the one that zeroes the most of them, and then the longest."""
        done = {check.id: check for check in self._known(slot, own)}
        if not done:
            return None
        zeroed = {name: {name, *all_included(name, self._includes)} & done.keys() for name in done}
        best = max(done, key=lambda name: (len(zeroed[name]), done[name].duration_minutes))
        for name in sorted(done.keys() - zeroed[best]):
            reason = f"a slot counts as one check, so {name} is left out beside {best}"
            self.doubts.add(reason, slot.row.place())
        return best

    def _known(self, slot: Slot, own: Mapping[str, Check]) -> Iterator[Check]:
        for name in (name for cell in slot.checks for name in check_names(cell, own)):
            if check := own.get(check_key(name)):
                yield check
            else:
                reason = "the slot's check is not one of the tail's fleet, and zeroes no counter"
                self.doubts.add(reason, f"{slot.row.place()}, {quoted(name)}")
