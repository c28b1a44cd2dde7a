"""A live plan as a short list of things to do."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime

import numpy as np

from drar.problem.baselines import GivenPlans
from drar.problem.clock import duration, moment_at, seconds
from drar.problem.live.forecast import expected_departures
from drar.problem.plan import Plan, aircraft_by_flight
from drar.problem.recovery.writing import Recovery
from drar.risk.bundles import Bundle, Contrast
from drar.risk.ledger import worths_of
from drar.risk.objective import Objective
from drar.risk.savings import Worth
from drar_documents.errors import Fault, pointer_to
from drar_documents.result import Action, Hold, Reassignment


def actions_of(
    given: GivenPlans, plan: Plan, objective: Objective, still_broken: Sequence[Fault] = ()
) -> list[Action]:
    """Most urgent first."""
    if not (given.schedule.live and given.current):
        return []
    contrast = Contrast(given.schedule, flown_once(given.current), plan)
    if not contrast.bundles:
        return []
    mended = {f.pointer for f in given.current_violations} - {f.pointer for f in still_broken}
    writer = _Writer(contrast, objective, mended)
    actions = [writer.action(*each) for each in worths_of(contrast, objective).items()]
    return sorted(actions, key=lambda action: (action.deadline, -action.minutes_saved))


def aircraft_of(action: Action) -> list[str]:
    """An action that an earlier version stored names them only with its flights."""
    givers = (each.current_aircraft for each in action.flights)
    names = (*givers, *(each.aircraft for each in action.flights), *action.aircraft)
    return list(filter(None, dict.fromkeys(names)))


def flown_once(plan: Plan) -> Plan:
    """A faulty plan may fly a flight twice. The last aircraft that has it keeps it."""
    keeper = aircraft_by_flight(plan.routes)
    routes = {
        name: [j for j in dict.fromkeys(route) if keeper[j] == name]
        for name, route in plan.routes.items()
    }
    return replace(plan, routes=routes)


class _Writer:
    def __init__(self, contrast: Contrast, objective: Objective, mended: set[str]) -> None:
        self._contrast, self._schedule, self._objective = contrast, contrast.schedule, objective
        plans, price = (contrast.current, contrast.plan), objective.model.cost_per_delay_minute
        self._old, self._new = (Recovery(self._schedule, plan, price) for plan in plans)
        self._leaving = [expected_departures(self._schedule, plan) for plan in plans]
        self._mended = {"/".join(pointer.split("/")[:n]) for pointer in mended for n in (3, 4)}
        self._journeys = defaultdict(list)
        for journey in self._new.journeys:
            self._journeys[journey.party.itinerary].append(journey)

    def action(self, bundle: Bundle, worth: Worth) -> Action:
        contrast, schedule, old, new = self._contrast, self._schedule, self._old, self._new
        own, ids = contrast.flights_of(bundle), [flight.id for flight in schedule.flights]
        traded = [j for j in own if contrast.old.get(j) != contrast.new.get(j)]
        held = [j for j in own if j in contrast.new and _until(old, j) != _until(new, j)]
        ferries = [j for j in own if j in new.ferries and old.ferries.get(j) != new.ferries[j]]
        before, after = (
            {call for call in plan.reserves if call.duty in bundle.duties}
            for plan in (contrast.current, contrast.plan)
        )
        journeys = [each for n in sorted(bundle.itineraries) for each in self._journeys[n]]
        changed = [j for j in own if j in contrast.retimed]
        decided = {*traded, *held, *ferries, *(call.flight for call in before ^ after)}
        decided.update(j for each in journeys for j in each.party.flights)
        roster = schedule.people.roster
        duties = {*roster.owner[np.isin(roster.flights, changed)].tolist(), *bundle.duties}
        return Action(
            deadline=self._deadline(decided or set(changed)),
            minutes_saved=worth.minutes,
            cost_saved=self._objective.money(worth.loss),
            flights=[
                Reassignment(
                    flight=ids[j],
                    aircraft=contrast.new.get(j),
                    current_aircraft=contrast.old.get(j),
                )
                for j in traded
                if j < schedule.listed
            ],
            aircraft=[tail.id for tail in schedule.aircraft if tail.id in bundle.aircraft],
            itineraries=[schedule.people.itineraries.ids[n] for n in sorted(bundle.itineraries)],
            is_needed=not self._mended.isdisjoint(self._pointers(bundle, own, duties)),
            holds=[new.holds.get(j) or self._lifted(j) for j in held],
            ferries=sorted(map(new.ferries.__getitem__, ferries), key=lambda each: each.departure),
            reserves=list(map(new.call, sorted(after - before))),
            withdrawn=[
                *(ids[j] for j in own if j in old.ferries and j not in new.ferries),
                *(old.call(call).reserve for call in sorted(before - after)),
            ],
            rebookings=list(map(new.rebooked, journeys)),
            passengers=self._passengers(changed, bundle),
            duties=[roster.duties[n].id for n in sorted(duties)],
        )

    def _lifted(self, j: int) -> Hold:
        return self._old.holds[j].model_copy(update={"until": None, "minutes": 0.0})

    def _deadline(self, flights: set[int]) -> datetime:
        schedule, live = self._schedule, self._schedule.live
        assert live
        ahead = sorted(j for j in flights if not live.has_left[j])
        departures = [time for j in ahead for times in self._leaving if (time := times.get(j))]
        # A cancellation is announced by the timetable, not after the wait that it spares.
        departures += [schedule.flights[j].departure for j in ahead if j not in self._contrast.new]
        first = min(departures, key=seconds, default=live.rules.now)
        notice = duration(live.rules.notice_minutes)
        return moment_at(max(seconds(first) - notice, live.now), first.tzinfo)

    def _passengers(self, flights: list[int], bundle: Bundle) -> float:
        trips = self._schedule.people.itineraries
        booked = set(trips.owner[np.isin(trips.flights, flights)].tolist())
        others = (each for n in bundle.itineraries - booked for each in self._journeys[n])
        return float(trips.count[list(booked)].sum() + sum(each.party.size for each in others))

    def _pointers(self, bundle: Bundle, flights: list[int], duties: set[int]) -> list[str]:
        """Of the rules that it bears on."""
        schedule, own = self._schedule, set(flights)
        if not self._mended:
            return []
        paths: list[tuple[str | int, ...]] = [("flights", j) for j in flights]
        paths += [("live", "flights", schedule.flights[j].id) for j in flights]
        paths += [
            ("aircraft", n) for n, t in enumerate(schedule.aircraft) if t.id in bundle.aircraft
        ]
        paths += [schedule.people.roster.path(duty) for duty in duties]
        for kind in ("required", "forbidden"):
            links = schedule.numbered_links(kind).items()
            paths += [("connections", kind, n) for n, link in links if own.intersection(link)]
        return [pointer_to(*path) for path in paths]


def _until(recovery: Recovery, j: int) -> datetime | None:
    return recovery.holds[j].until if j in recovery.holds else None
