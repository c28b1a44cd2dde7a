"""Puts each check at the last chance before its counter runs out."""

from collections.abc import Collection, Sequence

from drar.problem.counters import overruns
from drar.problem.live.forecast import as_flown
from drar.problem.placing.openings import Bookings, openings
from drar.problem.plan import Plan, Routing, Visit
from drar.problem.schedule import Schedule


def with_checks(schedule: Schedule, routing: Routing) -> Plan:
    """A plan that keeps as many aircraft as it can within their limits."""
    if not schedule.programme.checks:
        return Plan(routing)
    schedule, ahead = as_flown(schedule, Plan(routing))
    routes = {
        name: route
        for name, route in ahead.routes.items()
        if route and schedule.programme.limits(name) and _is_in_order(schedule, route)
    }
    bookings = Bookings(schedule)
    visits = {
        name: _last_chances(schedule, name, route, bookings) for name, route in routes.items()
    }
    late = [name for name in routes if is_overdue(schedule, name, routes[name], visits[name])]
    # Being greedy is right for one kind of check with room for all. Others get in the way.
    hopeless = {name for name in late if _fails_alone(schedule, name, routes[name])}
    if len(hopeless) < len(late):
        from drar.problem.placing.exactly import most_kept

        hopeful = {name: route for name, route in routes.items() if name not in hopeless}
        if len(kept := most_kept(schedule, hopeful, visits)) > len(routes) - len(late):
            bookings = Bookings(schedule, (visit for own in kept.values() for visit in own))
            visits = kept | {
                name: _last_chances(schedule, name, route, bookings)
                for name, route in routes.items()
                if name not in kept
            }
    return Plan(routing, {name: own for name, own in visits.items() if own})


def is_overdue(schedule: Schedule, name: str, route: Sequence[int], own: Sequence[Visit]) -> bool:
    limits = schedule.programme.limits(name)
    return any(next(overruns(schedule, limit, route, own), None) for limit in limits)


def _is_in_order(schedule: Schedule, route: Sequence[int]) -> bool:
    """A faulty plan may not be, and then has no stops to speak of."""
    return bool((schedule.departure[route][1:] > schedule.departure[route][:-1]).all())


def _fails_alone(schedule: Schedule, name: str, route: Sequence[int]) -> bool:
    for limit in schedule.programme.limits(name):
        visits = _last_chances(schedule, name, route, Bookings(schedule), only=[limit.check])
        if next(overruns(schedule, limit, route, visits), None):
            return True
    return False


def _last_chances(
    schedule: Schedule,
    name: str,
    route: Sequence[int],
    bookings: Bookings,
    only: Collection[int] | None = None,
) -> list[Visit]:
    """Where there is no chance in time, the check goes to the first one after."""
    visits: list[Visit] = []
    for check, chances in openings(schedule, name, route).items():
        limits = [limit for limit in schedule.programme.limits(name) if limit.check == check]
        done = -1
        while only is None or check in only:
            found = (
                over.place for each in limits for over in overruns(schedule, each, route, visits)
            )
            if (due := min((place for place in found if place >= done), default=None)) is None:
                break
            in_time = [chance for chance in chances if done < chance.place <= due]
            after = [chance for chance in chances if chance.place > due]
            for chance in [*reversed(in_time), *after]:
                if visit := bookings.latest(chance, visits):
                    bookings.add(visit)
                    visits, done = sorted([*visits, visit]), chance.place
                    break
            else:
                break
    return visits
