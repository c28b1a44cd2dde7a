"""A live plan as a short list of things to do, each of which can be done without the others."""

from collections.abc import Iterator

from drar.problem.chain import Chain
from drar.problem.clock import duration, moment_at, seconds
from drar.problem.live.forecast import expected_departures
from drar.problem.plan import Plan, aircraft_by_flight
from drar.problem.schedule import Schedule
from drar.result import Action, Reassignment
from drar.risk.objective import Objective


def actions_of(schedule: Schedule, current: Plan, plan: Plan, objective: Objective) -> list[Action]:
    """Most urgent first. `current` is what happens if nothing is done."""
    if not (live := schedule.live):
        return []
    old, new = aircraft_by_flight(current.routes), aircraft_by_flight(plan.routes)
    changed = [j for j in schedule.by_departure if old.get(j) != new.get(j)]
    leaving = [expected_departures(schedule, each) for each in (current, plan)]
    notice, actions = duration(live.rules.notice_minutes), []

    def delay(whole: Plan, names: set[str]) -> float:
        routes = {name: whole.routes[name] for name in sorted(names) if whole.routes.get(name)}
        return objective.route_delay(Chain.of(schedule, Plan(routes, whole.visits)))

    for names in _linked([{old.get(j), new.get(j)} - {None} for j in changed]):
        flights = [j for j in changed if old.get(j) in names or new.get(j) in names]
        departures = [time for j in flights for times in leaving if (time := times.get(j))]
        # A cancellation is announced by the timetable, not after the wait that it spares.
        departures += [schedule.flights[j].departure for j in flights if j not in new]
        first = min(departures, key=seconds)
        actions.append(
            Action(
                deadline=moment_at(max(seconds(first) - notice, live.now), first.tzinfo),
                minutes_saved=delay(current, names) - delay(plan, names),
                flights=[
                    Reassignment(
                        flight=schedule.flights[j].id,
                        aircraft=new.get(j),
                        current_aircraft=old.get(j),
                    )
                    for j in flights
                ],
            )
        )
    return sorted(actions, key=lambda action: (action.deadline, -action.minutes_saved))


def _linked(pairs: list[set[str | None]]) -> Iterator[set[str]]:
    """The sets of aircraft that hand flights to each other."""
    sets: dict[str, frozenset[str]] = {}
    for pair in pairs:
        joined = frozenset().union(*(sets.get(name, [name]) for name in pair if name))
        sets |= dict.fromkeys(joined, joined)
    return map(set, dict.fromkeys(sets.values()))
