"""What a plan does about maintenance and leaves each aircraft with, in the shapes of the result."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import datetime
from functools import cached_property, partial
from itertools import chain
from operator import attrgetter

from drar.problem.clock import moment_at, seconds
from drar.problem.live.forecast import as_flown
from drar.problem.live.maintenance import checks_done, is_counted_since
from drar.problem.maintenance.judging import reading
from drar.problem.maintenance.programme import Limit
from drar.problem.maintenance.whereabouts import kept_checks, last_airport
from drar.problem.plan import Plan, Visit, as_placed
from drar.problem.schedule import Schedule
from drar.problem.spells import peak
from drar.runtime.arrays import NONE
from drar_documents.request import Aircraft, PlacedCheck, PlacedTask, SinceCheck
from drar_documents.result import Counters, HangarNight, PlannedCheck, TaskStatus

_IN_ORDER = attrgetter("start", "aircraft")


class MaintenanceStatus:
    """At the plan's own times: for a live plan, on its forecast."""

    def __init__(self, schedule: Schedule, plan: Plan) -> None:
        self.schedule, self.plan, self._programme = schedule, plan, schedule.programme
        self.flown, self._ahead = as_flown(schedule, plan)
        self._tails = self.flown.aircraft if self._programme.kinds else ()

    @cached_property
    def operated(self) -> Sequence[int]:
        """All flights but those in no route, unless that leaves none."""
        routed = sorted({j for route in self.plan.routes.values() for j in route})
        return routed or range(len(self.schedule.flights))

    @cached_property
    def last_landing(self) -> int:
        return int(self.flown.arrival[self.operated].max())

    @cached_property
    def checks(self) -> list[PlannedCheck]:
        return sorted((each for each, is_booked in self._checks if not is_booked), key=_IN_ORDER)

    @cached_property
    def booked_checks(self) -> list[PlannedCheck]:
        return sorted((each for each, is_booked in self._checks if is_booked), key=_IN_ORDER)

    @cached_property
    def tasks(self) -> list[TaskStatus]:
        found = []
        for tail in self._tails:
            done = {visit.check: visit for visit in self.plan.visits.get(tail.id, ())}
            numbers = (each.check for each in self._programme.limits(tail.id) if each.kind.owner)
            for task, visit in zip(tail.tasks, map(done.get, numbers), strict=True):
                found.append(
                    TaskStatus(
                        aircraft=tail.id,
                        task=task.id,
                        due=task.due,
                        airport=visit.airport if visit else None,
                        start=self._local(tail, visit, visit.start) if visit else None,
                        end=self._local(tail, visit, visit.end) if visit else None,
                        held_flight=self._held(visit) if visit else None,
                    )
                )
        return found

    @property
    def placed_checks(self) -> list[PlacedCheck]:
        """As a plan states them, like the next."""
        return list(map(as_placed, self.checks))

    @property
    def placed_tasks(self) -> list[PlacedTask]:
        return [PlacedTask(**each.model_dump(exclude={"due"})) for each in self.tasks if each.end]

    @cached_property
    def counters(self) -> list[Counters]:
        found: list[Counters] = []
        for tail in self._tails:
            resets = [*self._done(tail), *self._coming(tail)]
            by_check = defaultdict(list)
            for limit in self._programme.limits(tail.id):
                by_check[limit.check].append(limit)
            checks = (own for own in by_check.values() if not own[0].kind.owner)
            found += (self._counters(tail, own, resets) for own in checks)
        return found

    @cached_property
    def hangars(self) -> list[HangarNight]:
        bases, found = self._programme.bases, []
        uses = bases.uses(chain.from_iterable(self.plan.visits.values()))
        for name, hangar in bases.hangars.items():
            spells, size = uses[hangar.path], bases.bays[hangar.path].size
            placed = spells[len(bases.bays[hangar.path].booked) :]
            since = min([bases.span[0], *(start for start, _ in placed)])
            until = max([bases.span[1], *(end for _, end in placed)])
            for day, start, end in hangar.hours.nights(since, until):
                inside = [(max(a, start), min(b, end)) for a, b in spells if a < end and start < b]
                taken = sum(b - a for a, b in inside)
                found.append(
                    HangarNight(
                        hangar=name,
                        night=day,
                        start=moment_at(start, hangar.hours.clock),
                        end=moment_at(end, hangar.hours.clock),
                        bays=size,
                        visits=len(inside),
                        most_at_once=peak(inside)[0],
                        bay_minutes=taken / 60,
                        load=taken / (size * (end - start)) if size else 0.0,
                    )
                )
        return found

    def ends_at(self, name: str) -> str | None:
        tail = self.schedule.aircraft_by_id[name]
        return last_airport(self.schedule, tail, self.plan.routes.get(name, ()))

    @cached_property
    def _checks(self) -> list[tuple[PlannedCheck, bool]]:
        """Each with whether it is booked."""
        return [each for tail in self._tails for each in self._checks_of(tail)]

    def _checks_of(self, tail: Aircraft) -> Iterator[tuple[PlannedCheck, bool]]:
        route, visits = self._ahead.routes.get(tail.id, []), self._coming(tail)
        shares = defaultdict(list)
        for limit in self._programme.limits(tail.id) if visits else ():
            for visit, left in reading(self.flown, limit, route, visits).before.items():
                if visit.check == limit.check:
                    shares[visit].append(_share(limit, left, visit.end))
        placed = self.plan.visits.get(tail.id, ())
        for visit in [*self._done(tail), *visits]:
            if not (kind := self._programme.kinds[visit.check]).owner:
                check = PlannedCheck(
                    aircraft=tail.id,
                    check=kind.id,
                    airport=visit.airport,
                    start=self._local(tail, visit, visit.start),
                    end=self._local(tail, visit, visit.end),
                    hangar=visit.hangar,
                    unused_share=min(shares[visit], default=None),
                    held_flight=self._held(visit),
                )
                yield check, visit not in placed

    def _coming(self, tail: Aircraft) -> list[Visit]:
        booked = kept_checks(self.flown, tail, self._ahead.routes.get(tail.id, []))
        return [*self.plan.visits.get(tail.id, ()), *booked]

    def _done(self, tail: Aircraft) -> list[Visit]:
        live, planned = self.schedule.live, self.schedule.timetable
        if not (live and planned):
            return []
        departed = [j for j in live.committed[tail.id] if live.has_left[j]]
        return checks_done(planned, live, planned.aircraft_by_id[tail.id], departed)

    def _counters(self, tail: Aircraft, limits: list[Limit], visits: list[Visit]) -> Counters:
        schedule, number, kind = self.schedule, limits[0].check, limits[0].kind
        since, route = (
            tail.since_check.get(kind.id, SinceCheck()),
            self.plan.routes.get(tail.id, []),
        )
        resets = [visit for visit in visits if number in self._programme.kinds[visit.check].zeroes]
        last = max(resets, key=attrgetter("end"), default=None)
        if last and not (since.at and last.end <= since.at.timestamp()):
            route = [j for j in route if self._leaves[j] >= last.end]
            since = SinceCheck(at=self._local(tail, last, last.end))
        elif since.at and (live := schedule.live):
            # A check that was done today has cleared the flights before it.
            counts = partial(is_counted_since, schedule, live, time=seconds(since.at))
            route = [j for j in route if not live.has_left[j] or counts(j)]
        block = since.block_minutes + int((schedule.arrival - schedule.departure)[route].sum()) / 60
        ended = since.at.timestamp() if since.at else self._programme.bases.span[0]
        cycles, airport = since.cycles + len(route), self.ends_at(tail.id)
        used = {"at": (self.last_landing - ended) / 60, "block_minutes": block, "cycles": cycles}
        every = {
            each.counter: each.interval / (1 if each.counter == "cycles" else 60) for each in limits
        }
        left = {counter: interval - used[counter] for counter, interval in every.items()}
        return Counters(
            aircraft=tail.id,
            check=kind.id,
            at=since.at,
            block_minutes=block,
            cycles=cycles,
            minutes_left=left.get("at"),
            block_minutes_left=left.get("block_minutes"),
            cycles_left=round(left["cycles"]) if "cycles" in left else None,
            share_left=min(left[each] / every[each] if every[each] else 0.0 for each in left),
            airport=airport,
            can_be_checked=self._programme.can_check(tail.id, number, airport),
        )

    @cached_property
    def _leaves(self) -> list[int]:
        leaves, has_left = self.flown.departure.copy(), self.schedule.has_left
        leaves[has_left] = self.schedule.known_departure[has_left]
        return list(leaves.tolist())

    def _local(self, tail: Aircraft, visit: Visit, time: int) -> datetime:
        """On the clock of the flight that follows, or else of the one before."""
        route, flights = self.plan.routes.get(tail.id, []), self.schedule.flights
        if (place := bisect_left(route, visit.end, key=self._leaves.__getitem__)) < len(route):
            return moment_at(time, flights[route[place]].departure.tzinfo)
        return moment_at(time, flights[route[-1]].arrival.tzinfo if route else None)

    def _held(self, visit: Visit) -> str | None:
        return None if visit.held == NONE else self.schedule.flights[visit.held].id


def _share(limit: Limit, left: int, time: int) -> float:
    left -= time if limit.counter == "at" else 0
    return min(max(left / max(limit.interval, 1), 0.0), 1.0)
