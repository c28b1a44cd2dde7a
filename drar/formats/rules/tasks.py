"""The table of tasks, with a row for each."""

from collections import defaultdict
from collections.abc import Callable
from datetime import datetime, timedelta

from drar.formats.faults import CellError, Tally
from drar.formats.rules.checks import WorkLength
from drar.formats.tables.declared import RecordReader, Records
from drar.formats.tables.row import Row
from drar.formats.tables.table import Table
from drar.formats.tables.times import TableTimes
from drar.formats.text import Source
from drar.formats.values import codes
from drar.formats.values.clock_times import Stamp, split_date
from drar.formats.values.moments import moments_of
from drar_documents.imports.readings import FileReading
from drar_documents.request import Task


def read_tasks(
    source: Source,
    reader: RecordReader,
    owner_of: Callable[[str], str],
    spelt: Callable[[str], str],
    most: int,
) -> dict[str, Records[Task]]:
    """By the id of their aircraft, which may have `most`. Raises `FileError`.

    `owner_of` gives that id for a tail, or raises `NoRecordError` or `CellError`. `spelt` gives an
    airport's code as the other files have it.
    """
    tasks: dict[str, Records[Task]] = defaultdict(lambda: Records("task of the tail", most))
    deadlines: list[_Deadlines] = []

    def reader_of(table: Table, reading: FileReading) -> Callable[[Row], None]:
        length = WorkLength(table, reading)
        deadlines.append(own := _Deadlines(TableTimes(table, reader.options), reading))

        def add(row: Row) -> None:
            if (tail := row.require("aircraft", codes.tail)) is None:
                raise CellError("no tail", "aircraft")
            owner = owner_of(tail)
            airports = list(dict.fromkeys(map(spelt, row.require("airports", codes.airports))))
            task = Task(
                id=row.require("task", codes.name),
                airports=airports,
                duration_minutes=row.require("duration", length.minutes),
                due=own.moment(row, airports[0]),
            )
            tasks[owner].add(task.id.upper(), task, row, reading, "task")

        return add

    reader.read("tasks", "task", source, reader_of)
    for one in deadlines:
        reader.log.warnings.extend(one.warnings())
    return dict(tasks)


class _Deadlines:
    def __init__(self, times: TableTimes, reading: FileReading) -> None:
        self._times = times
        self._doubts = Tally(reading.name, "kept", reading.role)

    def moment(self, row: Row, airport: str) -> datetime:
        """Local at the airport, unless marked. In the hour that clocks repeat, the first."""
        if not row.get("due"):
            raise CellError("no time at which it is due", "due")
        day, clock = split_date(row.get("due"))
        if day and not clock:
            stamp = Stamp(timedelta(days=1), self._times.day(row, "due"))
            self._doubts.add("the task has no time, so it is due as its day ends", row.place("due"))
        else:
            stamp = self._times.stamp(row, "due")
        if stamp.day is None:
            raise CellError("no date; write it as 2026-03-20 18:00", "due")
        zone = self._times.zone(stamp, self._times.mode("due"), airport, "airports")
        return self._times.localised(moments_of(stamp, stamp.day, zone)[0], airport)

    def warnings(self) -> list[str]:
        return self._doubts.warnings() + self._times.warnings()
