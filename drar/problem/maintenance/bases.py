"""Where and when checks can be done: hangars, their hours, and the bays that checks share."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from typing import NamedTuple

from drar.places.local_clock import local_clock
from drar.problem.clock import DAY_SECONDS, EVER, NEVER, seconds
from drar.problem.maintenance.hours import Hours
from drar.problem.plan import Visit
from drar.problem.spells import Spell, crowded, gaps, meets, peak
from drar_documents.errors import quoted
from drar_documents.request import Request

Path = tuple[str | int, ...]
"""Into the request. Bays are known by theirs."""

_MARGIN = 14 * DAY_SECONDS
"""So long before and after the schedule, hangars' openings are listed."""


class Bays(NamedTuple):
    """A hangar's, or a base's room for one kind of check."""

    size: int
    airport: str
    name: str
    """Of the hangar, or of the check."""
    hours: Hours
    booked: tuple[Spell, ...] = ()
    """Each takes one of them."""
    unlimited: tuple[Spell, ...] = ()
    """Times at which a proof may not count on their limit."""

    def binding(self) -> list[Spell]:
        return [spell for spell in self.booked if not meets(*spell, self.unlimited)]

    def has_room(self, others: Iterable[Spell], start: int, end: int) -> bool:
        near = [(a, b) for a, b in (*self.booked, *others) if a < end and start < b]
        return peak(near)[0] < self.size


class Building(NamedTuple):
    """A hangar, but for its bays."""

    number: int
    airport: str
    checks: frozenset[int]
    hours: Hours

    @property
    def path(self) -> Path:
        return "hangars", self.number, "bays"


class Site(NamedTuple):
    """One way to do a kind of check at an airport."""

    airport: str
    hangar: str | None
    bays: tuple[Path, ...]
    """It takes one of each."""
    openings: tuple[Spell, ...]
    """When it is open, and not full of booked visits."""

    @property
    def is_free(self) -> bool:
        return not self.bays and self.openings == ((EVER, NEVER),)


@dataclass(frozen=True)
class Bases:
    bays: Mapping[Path, Bays] = field(default_factory=dict)
    hangars: Mapping[str, Building] = field(default_factory=dict)
    span: Spell = 0, 0
    """From the timetable's first departure to its last landing."""

    @classmethod
    def of(cls, request: Request) -> "Bases":
        """With nothing booked."""
        moments = {flight.destination: flight.arrival for flight in request.flights}
        moments |= {flight.origin: flight.departure for flight in request.flights}
        first = min(flight.departure for flight in request.flights)

        def hours_at(airport: str, zone: str | None = None) -> Hours:
            moment: datetime = moments.get(airport, first.astimezone(UTC))
            return Hours(local_clock(airport, zone, moment))

        bays, hangars = dict[Path, Bays](), {}
        for number, check in enumerate(request.checks):
            for base, count in check.capacity.items():
                bays["checks", number, "capacity", base] = Bays(
                    count, base, check.id, hours_at(base)
                )
        for number, hangar in enumerate(request.hangars):
            hours = hours_at(hangar.airport, hangar.zone)
            if hangar.hours and hangar.hours.start != hangar.hours.end:
                hours = hours._replace(daily=hangar.hours)
            done = frozenset(
                kind
                for kind, check in enumerate(request.checks)
                if check.id in (hangar.checks or ())
                or (hangar.checks is None and hangar.airport in check.airports)
            )
            building = hangars[hangar.id] = Building(number, hangar.airport, done, hours)
            bays[building.path] = Bays(hangar.bays, hangar.airport, hangar.id, hours)
        last = max(flight.arrival for flight in request.flights)
        return cls(bays, hangars, (seconds(first), seconds(last)))

    def claimed(self, kind: int, airport: str, hangar: str | None) -> tuple[Path, ...]:
        """The bays of which such a visit takes one."""
        paths: list[Path] = [("checks", kind, "capacity", airport)]
        paths += [self.hangars[hangar].path] if hangar and hangar in self.hangars else []
        return tuple(path for path in paths if path in self.bays)

    def hangars_for(self, kind: int, airport: str) -> list[str]:
        """If there are any, the check needs one of them."""
        buildings = self.hangars.items()
        return [
            name
            for name, building in buildings
            if building.airport == airport and kind in building.checks
        ]

    def sites(self, kind: int, airport: str, length: int) -> list[Site]:
        """Those that have a bay and an opening of this length."""
        found = []
        names: Sequence[str | None] = self.hangars_for(kind, airport) or [None]
        for name in names:
            paths, openings = self.claimed(kind, airport, name), [(EVER, NEVER)]
            if name and (hours := self.hangars[name].hours).daily:
                nights = hours.nights(self.span[0] - _MARGIN, self.span[1] + _MARGIN)
                openings = [(start, end) for _, start, end in nights if end - start >= length]
            if openings and all(self.bays[path].size for path in paths):
                for bays in map(self.bays.__getitem__, paths):
                    full = crowded(bays.binding(), bays.size)
                    openings = [gap for opening in openings for gap in gaps(*opening, full)]
                long_enough = tuple(
                    (start, end) for start, end in openings if end - start >= length
                )
                found.append(Site(airport, name, paths, long_enough))
        return found

    def housed(self, visits: Sequence[Visit], heeds_hours: bool) -> list[Visit]:
        """Each that needs a hangar and names none gets the first with room, or else the first."""
        taken: dict[str | None, list[Spell]] = {name: [] for name in self.hangars}
        found = list(visits)
        for n in sorted(range(len(found)), key=lambda n: (not found[n].hangar, found[n].start)):
            visit, times = found[n], found[n][:2]
            if not visit.hangar and (names := self.hangars_for(visit.check, visit.airport)):
                roomy = (
                    name
                    for name in names
                    if self.bays[self.hangars[name].path].has_room(taken[name], *times)
                    and (not heeds_hours or self.hangars[name].hours.is_open(*times))
                )
                found[n] = visit._replace(hangar=next(roomy, names[0]))
            taken.setdefault(found[n].hangar, []).append(times)
        return found

    def uses(self, visits: Iterable[Visit]) -> dict[Path, list[Spell]]:
        """By bays: when each booked visit and each of these takes one."""
        uses = {path: list(bays.booked) for path, bays in self.bays.items()}
        for visit in visits:
            for path in self.claimed(visit.check, visit.airport, visit.hangar):
                uses[path].append((visit.start, visit.end))
        return uses

    def with_booked(self, visits: Iterable[Visit]) -> "Bases":
        uses = self.uses(visits)
        bays = {path: own._replace(booked=tuple(uses[path])) for path, own in self.bays.items()}
        return replace(self, bays=bays)

    def crowding(self, path: Path, spells: Sequence[Spell]) -> str | None:
        """In words, if these overfill the bays."""
        bays, (most, time) = self.bays[path], peak(spells)
        if most <= bays.size:
            return None
        moment = datetime.fromtimestamp(time, bays.hours.clock).isoformat()
        if path[0] == "hangars":
            what = f"Hangar {quoted(bays.name)} has {most} aircraft in it"
        else:
            what = f"{quoted(bays.airport)} has {most} of check {quoted(bays.name)} under way"
        return f"{what} at {moment}, and room for {bays.size}"
