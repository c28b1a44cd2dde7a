"""The checks and tasks that a plan places."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import datetime
from statistics import fmean
from typing import Literal, NamedTuple

from drar.wording.phrases import counted
from drar_documents.result import PlannedCheck, Result, TaskStatus


@dataclass(frozen=True)
class Work:
    kind: Literal["check", "task"]
    name: str
    aircraft: str
    airport: str
    start: datetime
    end: datetime
    hangar: str | None
    held_flight: str | None

    @property
    def words(self) -> str:
        return f"{self.kind} {self.name}"

    @property
    def title(self) -> str:
        place = f"{self.airport}, in {self.hangar}" if self.hangar else self.airport
        return f"{self.kind.capitalize()} {self.name} at {place}"


class Tally(NamedTuple):
    """Of the checks of one kind that the plan places."""

    check: str
    placed: int
    mean_unused_share: float | None
    """None if the result gives none, as those of earlier versions don't."""


def placed_work(result: Result) -> list[Work]:
    """In order of time. Booked visits are not placed, and neither are open tasks."""
    checks = [
        Work("check", c.check, c.aircraft, c.airport, c.start, c.end, c.hangar, c.held_flight)
        for c in result.checks
    ]
    tasks = [
        Work("task", t.task, t.aircraft, t.airport, t.start, t.end, None, t.held_flight)
        for t in result.tasks
        if t.airport and t.start and t.end
    ]
    return sorted([*checks, *tasks], key=lambda work: work.start)


def amount_to_book(result: Result) -> str:
    counts = {"check": len(result.checks), "task": len(done_tasks(result))}
    return " and ".join(counted(count, noun) for noun, count in counts.items() if count)


def every_check(result: Result) -> list[tuple[PlannedCheck, bool]]:
    """In order of time, each with whether it is booked already."""
    checks = [(c, False) for c in result.checks] + [(c, True) for c in result.booked_checks]
    return sorted(checks, key=lambda pair: pair[0].start)


def tallies(result: Result) -> list[Tally]:
    shares = defaultdict(list)
    for check in result.checks:
        shares[check.check].append(check.unused_share)
    known = {kind: [share for share in own if share is not None] for kind, own in shares.items()}
    return [
        Tally(kind, len(own), fmean(known[kind]) if known[kind] else None)
        for kind, own in shares.items()
    ]


def done_tasks(result: Result) -> list[TaskStatus]:
    """In order of time."""
    return sorted((task for task in result.tasks if task.start), key=lambda t: t.start or t.due)


def open_tasks(result: Result) -> list[TaskStatus]:
    """Nearest due first."""
    return sorted((task for task in result.tasks if not task.start), key=lambda task: task.due)
