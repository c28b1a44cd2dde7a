"""The maintenance programme as the evaluator reads it. Times are seconds.

An aircraft's kinds of check are numbered from 0, in the order of its `limits`, so that a set of
them is one number with a bit for each. Aircraft of one fleet number their checks alike.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from drar.evaluator.airfields import SPELL
from drar.problem.airports import Airports
from drar.problem.clock import EVER, NEVER
from drar.problem.end_positions import counts_for
from drar.problem.linking import Linking
from drar.problem.maintenance.bases import Site
from drar.problem.maintenance.programme import COUNTERS, Programme
from drar.problem.plan import Visit
from drar.problem.schedule import Schedule
from drar.runtime.arrays import NONE, Flags, Ints, Records, record
from drar.runtime.ragged import offsets
from drar.runtime.references import by_reference
from drar_documents.request import Aircraft, MaintenanceSlot

_LIMIT = record(
    "seconds not_before places providers first_peer peers has_reserve "
    + " ".join(f"{counter} every_{counter} reserve_{counter}" for counter in COUNTERS)
)
"""One kind on one aircraft: what its counters have left, their intervals and their reserves. Its
`providers` are the kinds that zero them. Its `peers` lie as deep within other checks."""
_SITE = record("resource other_resource first_opening")
_POSITION = record("kind wanted is_rule", "cost")


@by_reference
class Maintenance(NamedTuple):
    begins: int
    ends: int
    """The timetable's first departure and last landing."""
    limits: Records
    """Each aircraft's lie together. A check comes before those that it includes."""
    first_site: Ints
    """By a limit's `places`, and airport."""
    sites: Records
    openings: Records
    first_position: Ints
    """By airport."""
    positions: Records
    """The end positions."""
    is_counted: Flags
    """By a position's `kind`, and aircraft."""


class MaintenanceTables:
    def __init__(self, schedule: Schedule, linking: Linking, airports: Airports) -> None:
        """All of the schedule's airports must have their numbers."""
        self._schedule, self._programme = schedule, schedule.programme
        self._linking, self._airports = linking, airports
        self.kinds = {tail.id: _in_order(self._programme, tail) for tail in schedule.aircraft}
        """By aircraft, and then by bit."""
        self.sites: list[Site] = []
        self._places: dict[int, int] = {}
        self._rows: dict[tuple[Site, ...], int] = {}
        self._first_site: list[Ints] = []

    def tables(self) -> Maintenance:
        limits = [row for tail in self._schedule.aircraft for row in self._limits(tail)]
        sites = np.zeros(len(self.sites) + 1, _SITE)
        held = np.array([self._linking.held_at(site) for site in self.sites]).reshape(-1, 2)
        sites["resource"][:-1], sites["other_resource"][:-1] = held.T
        lengths = np.array([len(site.openings) for site in self.sites], np.int64)
        sites["first_opening"] = offsets(lengths)
        airports, wanted = self._airports, self._schedule.end_positions
        wanted = sorted(wanted, key=lambda each: airports[each.airport])
        kinds, tails = {(e.fleet, *e.requires): e for e in wanted}, self._schedule.aircraft
        numbers = {kind: n for n, kind in enumerate(kinds)}
        positions = [
            (numbers[each.fleet, *each.requires], each.count, each.cost is None, each.cost or 0.0)
            for each in wanted
        ]
        is_counted = [counts_for(each, tail) for each in kinds.values() for tail in tails]
        at = airports.numbers([each.airport for each in wanted])
        return Maintenance(
            *self._programme.bases.span,
            limits=np.array(limits, _LIMIT),
            first_site=np.array(self._first_site, np.int64).reshape(-1, len(airports) + 1),
            sites=sites,
            openings=np.array([spell for site in self.sites for spell in site.openings], SPELL),
            first_position=offsets(np.bincount(at, minlength=len(airports))),
            positions=np.array(positions, _POSITION),
            is_counted=np.array(is_counted, bool).reshape(len(kinds), len(tails)),
        )

    def zeroed_in(self, tail: Aircraft, slot: MaintenanceSlot) -> int:
        """The kinds whose counters the slot zeroes, as bits."""
        visit, programme = self._programme.booked_check(tail.id, slot), self._programme
        limits = programme.limits(tail.id)
        zeroed = {each.check for each in limits if visit and programme.is_zeroed_by(each, visit)}
        return self._bits(tail, zeroed)

    def site_of(self, visit: Visit) -> int:
        """Its number, or NONE if the visit is at no site of its kind."""
        places = [(site.airport, site.hangar) for site in self._sites(visit.check)]
        if (visit.airport, visit.hangar) not in places:
            return NONE
        first = int(self._first_site[self._places[visit.check]][0])
        return first + places.index((visit.airport, visit.hangar))

    def most_held(self, origins: Ints) -> Ints:
        """By resource: how many checks could hold it, if flights leave from these airports."""
        most = np.zeros(len(self._linking.capacity) + 1, np.int64)
        departures = np.bincount(origins, minlength=len(self._airports))
        # A new ferry may leave from any.
        departures += np.count_nonzero(self._schedule.is_blank)
        for kind in self._places:
            for site in self._sites(kind):
                most[list(self._linking.held_at(site))] += departures[self._airports[site.airport]]
        return most[:-1]

    def _limits(self, tail: Aircraft) -> Iterator[tuple[int, ...]]:
        programme, kinds = self._programme, self.kinds[tail.id]
        counters = {(each.check, each.counter): each for each in programme.limits(tail.id)}
        depths = [_depth(programme, tail, kind) for kind in kinds]
        for kind, depth in zip(kinds, depths, strict=True):
            own = [counters.get((kind, counter)) for counter in COUNTERS]
            figures = [(e.left, e.interval, e.reserve) if e else (NEVER, NEVER, EVER) for e in own]
            yield (
                programme.kinds[kind].seconds,
                programme.not_before[tail.id][kind],
                self._places_of(kind),
                self._bits(tail, set(programme.providers(tail.id, kind))),
                depths.index(depth),
                depths.count(depth),
                any(reserve != EVER for *_, reserve in figures),
                *(figure for each in figures for figure in each),
            )

    def _bits(self, tail: Aircraft, kinds: set[int]) -> int:
        return sum(1 << bit for bit, kind in enumerate(self.kinds[tail.id]) if kind in kinds)

    def _sites(self, kind: int) -> tuple[Site, ...]:
        """By the number of their airport."""
        sites = self._programme.sites(kind)
        known = sorted(filter(self._airports.__contains__, sites), key=self._airports.__getitem__)
        return tuple(site for airport in known for site in sites[airport])

    def _places_of(self, kind: int) -> int:
        """Kinds with the same sites share a row, as most tasks do."""
        if kind not in self._places:
            if (sites := self._sites(kind)) not in self._rows:
                at = self._airports.numbers([site.airport for site in sites])
                counts = np.bincount(at, minlength=len(self._airports))
                self._rows[sites] = len(self._first_site)
                self._first_site.append(len(self.sites) + offsets(counts))
                self.sites += sites
            self._places[kind] = self._rows[sites]
        return self._places[kind]


def _in_order(programme: Programme, tail: Aircraft) -> list[int]:
    """The kinds that zero one of its limits. One that fewer others include comes first."""
    limits = programme.limits(tail.id)
    kinds = {kind for limit in limits for kind in programme.providers(tail.id, limit.check)}

    return sorted(kinds, key=lambda kind: (_depth(programme, tail, kind), kind))


def _depth(programme: Programme, tail: Aircraft, kind: int) -> int:
    """Tasks count as deep as any check, so that they come last and leave the checks their bits."""
    if not programme.kinds[kind].owner:
        return len(programme.providers(tail.id, kind))
    checks = (each for each in programme.not_before[tail.id] if not programme.kinds[each].owner)
    return max((len(programme.providers(tail.id, check)) for check in checks), default=1)
