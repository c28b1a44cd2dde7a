"""The maintenance programme: the kinds of check, and the limits that they put on each aircraft.

A task is a kind of check too. One aircraft needs it, by a date, and never again.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain
from typing import Literal

from drar.problem.clock import EVER, NEVER, duration, seconds
from drar.problem.maintenance.bases import Bases, Path, Site
from drar.problem.plan import Visit, task_numbers
from drar.runtime.arrays import NONE
from drar_documents.errors import quoted
from drar_documents.request import Aircraft, Check, MaintenanceSlot, Request, Reserve, SinceCheck

CounterName = Literal["at", "block_minutes", "cycles"]
COUNTERS: tuple[CounterName, ...] = ("at", "block_minutes", "cycles")


@dataclass(frozen=True)
class Kind:
    id: str
    path: Path
    seconds: int
    airports: Sequence[str]
    zeroes: frozenset[int]
    """The kinds whose counters it zeroes, itself among them."""
    fleet: str | None = None
    owner: str | None = None
    """The aircraft, if it is a task."""

    @property
    def name(self) -> str:
        return f"{'task' if self.owner else 'check'} {quoted(self.id)}"

    def may_meet(self, other: "Kind") -> bool:
        """Whether one aircraft could have both."""
        pairs = (self.fleet, other.fleet), (self.owner, other.owner)
        return all(None in pair or pair[0] == pair[1] for pair in pairs)


@dataclass(frozen=True)
class Limit:
    """One counter of one check on one aircraft, in seconds or in cycles."""

    check: int
    """The index of its `kind`."""
    kind: Kind = field(compare=False)
    counter: CounterName
    interval: int
    left: int
    """At the start. For the calendar, the time by which a flight must have landed."""
    last_ended: int
    """When the last check did, if that is known."""
    reserve: int = EVER
    """What must be left at the end, away from a base. For the calendar that is a time too."""

    def path(self, aircraft: int) -> Path:
        own = "aircraft", aircraft, "since_check", self.kind.id, self.counter
        return self.kind.path if self.kind.owner else own

    def after(self, visit: Visit) -> int:
        """What is left once a visit has zeroed it."""
        return self.interval + (visit.end if self.counter == "at" else 0)

    def amount(self, units: int) -> str:
        if self.counter == "cycles":
            return f"{units:,} cycles"
        return f"{units / 60:,.10g} {'minutes' if self.counter == 'at' else 'block minutes'}"


@dataclass(frozen=True)
class Programme:
    kinds: Sequence[Kind] = ()
    """The request's checks, and then its tasks."""
    by_aircraft: Mapping[str, Sequence[Limit]] = field(default_factory=dict)
    not_before: Mapping[str, Mapping[int, int]] = field(default_factory=dict)
    """By aircraft, for each kind that it can have: when that may begin."""
    bases: Bases = field(default_factory=Bases)
    booked: Mapping[str, Sequence[Visit]] = field(default_factory=dict)
    """By aircraft: its slots, as the request gives them. The `check` of a plain one is NONE."""

    @classmethod
    def of(cls, request: Request, aircraft: Sequence[Aircraft]) -> "Programme":
        kinds = list(_kinds(request, aircraft))
        if not (kinds or request.hangars):
            return cls()
        bases, tasks = Bases.of(request), task_numbers(request)
        limits, not_before = {}, {}
        for tail in aircraft:
            own = limits[tail.id] = list(_limits(request.checks, kinds, tail, bases))
            for task in tail.tasks:
                number = tasks[tail.id, task.id]
                own.append(Limit(number, kinds[number], "at", NEVER, seconds(task.due), EVER))
            ended = {limit.check: limit.last_ended for limit in own}
            not_before[tail.id] = {
                kind: max(ended.get(each, EVER) for each in kinds[kind].zeroes) for kind in ended
            }
        numbers = {check.id: number for number, check in enumerate(request.checks)}
        visits = [_as_visit(slot, numbers) for tail in aircraft for slot in tail.maintenance]
        visits = bases.housed(visits, heeds_hours=False)
        in_turn = iter(visits)
        booked = {tail.id: [next(in_turn) for _ in tail.maintenance] for tail in aircraft}
        return cls(kinds, limits, not_before, bases.with_booked(visits), booked)

    def limits(self, aircraft: str) -> Sequence[Limit]:
        return self.by_aircraft.get(aircraft, ())

    def providers(self, aircraft: str, check: int) -> list[int]:
        """The kinds that the aircraft can have which zero this check's counters, itself first."""
        return [kind for kind in self._providers[check] if kind in self.not_before[aircraft]]

    def sites(self, kind: int) -> Mapping[str, Sequence[Site]]:
        """By each airport at which it can be done."""
        if kind not in self._sites:
            own = self.kinds[kind]
            every = {base: self.bases.sites(kind, base, own.seconds) for base in own.airports}
            self._sites[kind] = {base: sites for base, sites in every.items() if sites}
        return self._sites[kind]

    def can_check(self, aircraft: str, check: int, airport: str | None) -> bool:
        """An aircraft at no airport may stand anywhere."""
        kinds = self.providers(aircraft, check)
        return airport is None or any(airport in self.sites(kind) for kind in kinds)

    def booked_check(self, aircraft: str, slot: MaintenanceSlot) -> Visit | None:
        """If the slot names a check."""
        if not slot.check:
            return None
        return self._booked_checks.get((aircraft, seconds(slot.start)))

    def is_zeroed_by(self, limit: Limit, visit: Visit) -> bool:
        return limit.check in self.kinds[visit.check].zeroes and visit.end > limit.last_ended

    @cached_property
    def ties_fleets(self) -> bool:
        """Whether aircraft of different fleets could want the same bays."""
        users = defaultdict(set)
        for number, kind in enumerate(self.kinds):
            for site in chain.from_iterable(self.sites(number).values()):
                for path in site.bays:
                    users[path].add(kind.fleet)
        return any(len(fleets) > 1 or None in fleets for fleets in users.values())

    @cached_property
    def _providers(self) -> list[list[int]]:
        providers = [[number] for number in range(len(self.kinds))]
        for number, kind in sorted(enumerate(self.kinds), key=lambda each: len(each[1].zeroes)):
            for other in kind.zeroes - {number}:
                providers[other].append(number)
        return providers

    @cached_property
    def _sites(self) -> dict[int, Mapping[str, Sequence[Site]]]:
        return {}

    @cached_property
    def _booked_checks(self) -> dict[tuple[str, int], Visit]:
        return {(name, visit.start): visit for name, own in self.booked.items() for visit in own}


def free_from(aircraft: Aircraft) -> int:
    return seconds(aircraft.available_from) if aircraft.available_from else EVER


def zeroed_by(checks: Sequence[Check]) -> dict[str, set[str]]:
    """By the id of each check: the ids of those whose counters it zeroes, itself among them."""
    zeroed = {check.id: {check.id, *check.includes} for check in checks}
    for middle in zeroed:
        for own in zeroed.values():
            own |= zeroed[middle] if middle in own else set()
    return zeroed


def _kinds(request: Request, aircraft: Sequence[Aircraft]) -> Iterator[Kind]:
    numbers = {check.id: number for number, check in enumerate(request.checks)}
    zeroed, tasks = zeroed_by(request.checks), task_numbers(request)
    for number, check in enumerate(request.checks):
        zeroes = frozenset(numbers[name] for name in zeroed[check.id])
        length = duration(check.duration_minutes)
        yield Kind(check.id, ("checks", number), length, check.airports, zeroes, check.fleet)
    for number, tail in enumerate(aircraft):
        for place, task in enumerate(tail.tasks):
            path, zeroes = (
                ("aircraft", number, "tasks", place),
                frozenset([tasks[tail.id, task.id]]),
            )
            length = duration(task.duration_minutes)
            yield Kind(task.id, path, length, task.airports, zeroes, tail.fleet, tail.id)


def _limits(
    checks: Sequence[Check], kinds: Sequence[Kind], aircraft: Aircraft, bases: Bases
) -> Iterator[Limit]:
    begins, ends = bases.span
    for number, (check, kind) in enumerate(zip(checks, kinds, strict=False)):
        if check.fleet not in (None, aircraft.fleet):
            continue
        since = aircraft.since_check.get(check.id) or SinceCheck()
        ended, reserve = seconds(since.at) if since.at else EVER, check.reserve or Reserve()
        if check.every_minutes:
            interval = duration(check.every_minutes)
            due = (ended if since.at else begins) + interval
            kept = ends + duration(reserve.minutes) if reserve.minutes else EVER
            yield Limit(number, kind, "at", interval, due, ended, kept)
        if check.every_block_minutes:
            interval = duration(check.every_block_minutes)
            left, kept = interval - duration(since.block_minutes), duration(reserve.block_minutes)
            yield Limit(number, kind, "block_minutes", interval, left, ended, kept or EVER)
        if cycles := check.every_cycles:
            left = cycles - since.cycles
            yield Limit(number, kind, "cycles", cycles, left, ended, reserve.cycles or EVER)


def _as_visit(slot: MaintenanceSlot, numbers: Mapping[str, int]) -> Visit:
    check = numbers[slot.check] if slot.check else NONE
    return Visit(seconds(slot.start), seconds(slot.end), check, slot.airport, slot.hangar)
