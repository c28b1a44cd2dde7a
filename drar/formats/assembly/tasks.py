"""Which aircraft gets each task."""

from collections.abc import Container, Iterator, Sequence

from drar.formats.assembly.airports import AirportSpellings
from drar.formats.assembly.checks import FleetChecks
from drar.formats.assembly.plan import Plan
from drar.formats.assembly.tail_fleets import TailFleets
from drar.formats.faults import CellError, Tally, caution
from drar.formats.rules.tasks import read_tasks
from drar.formats.tables.account import NoRecordError
from drar.formats.tables.declared import RecordReader
from drar.formats.text import Source
from drar.formats.values.codes import tail_key
from drar.problem.maintenance.faults import MOST_KINDS
from drar.wording.phrases import listed
from drar_documents.request import Aircraft
from drar_documents.request.limits import MOST_TASKS


class TaskOwners:
    """Reads the tasks of the tails that fly the plan. Raises `FileError`.

    Unless the plan `keeps_tails`, a tail becomes one of its aircraft by having a task.
    """

    def __init__(
        self, plan: Plan, fleets: TailFleets, grounded: Container[str], *, keeps_tails: bool
    ) -> None:
        self._plan, self._fleets, self._grounded = plan, fleets, grounded
        self._keeps_tails = keeps_tails
        self._known = {tail_key(tail.id): tail for tail in plan.tails if keeps_tails}
        self._idle: set[str] = set()

    def read(
        self, source: Source, reader: RecordReader, airports: AirportSpellings, checks: FleetChecks
    ) -> list[Aircraft]:
        """The aircraft that have tasks, with them."""
        most = min(MOST_TASKS, MOST_KINDS - max(map(len, checks.values())))
        tasks = read_tasks(source, reader, self._owner_of, airports.of, most)
        served = {end for f in self._plan.flights for end in (f.origin, f.destination)}
        first = min(flight.arrival for flight in self._plan.flights)
        doubts = Tally(str(source), "kept", "tasks")
        for task, row, _ in (entry for own in tasks.values() for entry in own.entries()):
            if served.isdisjoint(task.airports):
                doubts.add("no flight of the request serves the task's airports", row.place())
            if task.due < first:
                doubts.add("the task is due before any flight lands", row.place())
        reader.log.warnings.extend([*self._idle_warnings(source), *doubts.warnings()])
        return [
            tail.model_copy(update={"tasks": tasks[tail.id].values()})
            for tail in self._known.values()
            if tail.id in tasks
        ]

    def _owner_of(self, tail: str) -> str:
        if known := self._known.get(key := tail_key(tail)):
            return known.id
        if self._fleets.is_other(fleet := self._fleets.of(tail)):
            raise NoRecordError("the tail is of another fleet", "aircraft")
        if self._keeps_tails:
            self._idle.add(tail)
            raise NoRecordError("the tail has no flight in the request", is_expected=True)
        if key in self._grounded:
            raise NoRecordError("the tail is out of service", "aircraft")
        if not (aircraft := self._fleets.free_aircraft(tail, fleet)):
            raise CellError("the tail's fleet is unknown; give it with --fleets", "aircraft")
        return self._known.setdefault(key, aircraft).id

    def _idle_warnings(self, source: Source) -> Iterator[str]:
        # All by name, as a misspelt tail looks the same as one that stays in the hangar.
        if self._idle:
            what = f"tasks are left out for tails with no flight: {listed(sorted(self._idle))}"
            yield caution(f"{source}: {what}", what, "tasks")


def with_tasks(aircraft: Sequence[Aircraft], owners: Sequence[Aircraft]) -> list[Aircraft]:
    tasks = {tail_key(owner.id): owner.tasks for owner in owners}
    return [
        tail.model_copy(update={"tasks": own}) if (own := tasks.get(tail_key(tail.id))) else tail
        for tail in aircraft
    ]
