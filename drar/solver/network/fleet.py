"""Aircraft sorted by the rules that they obey.

Aircraft with the same rules and costs form a class. Those of a class that start at the same
place and time, with the same counters, form a group, and are interchangeable.
"""

from collections import defaultdict
from collections.abc import Hashable

from drar.problem.maintenance.programme import CounterName, Limit
from drar.problem.schedule import Schedule
from drar.solver.live.nodes import outages_to_come
from drar_documents.request import Aircraft


class Fleet:
    def __init__(self, schedule: Schedule, charges_moves: bool = False) -> None:
        """With `charges_moves`, an aircraft's flights in the current plan set it apart."""
        required = {need for flight in schedule.flights for need in flight.requires}
        required.update(need for position in schedule.end_positions for need in position.requires)
        live, programme = schedule.live, schedule.programme
        at_stake = limits_at_stake(schedule)
        allowed_on = defaultdict(list)
        for j, names in enumerate(schedule.allowed):
            for name in names:
                allowed_on[name].append(j)
        plan = (schedule.current or {}) if charges_moves else {}
        self.groups: list[list[Aircraft]] = []
        self.group_of: dict[str, int] = {}
        self.group_class: list[int] = []
        self.classes: list[Aircraft] = []
        """One aircraft that stands for each class."""
        self.due: list[tuple[Limit, ...]] = []
        """By group: the limits of the checks that might fall due."""
        self.kinds: list[dict[int, int]] = []
        """By group, for each kind of check that would zero one of those: when it may begin."""
        classes: dict[Hashable, int] = {}
        groups: dict[Hashable, int] = {}
        for aircraft in schedule.aircraft:
            name = aircraft.id
            checks = {limit.check for limit in at_stake[name]}
            due = tuple(limit for limit in programme.limits(name) if limit.check in checks)
            providers = {kind for limit in due for kind in programme.providers(name, limit.check)}
            kinds = {kind: programme.not_before[name][kind] for kind in sorted(providers)}
            rate = schedule.hourly_rates.get(name)
            outages = tuple(live.outages.get(name, ())) if live else ()
            rules = (
                name if aircraft.maintenance or plan.get(name) else None,
                aircraft.fleet,
                aircraft.end_airport,
                aircraft.available_until,
                aircraft.max_block_minutes,
                frozenset(required.intersection(aircraft.capabilities)),
                rate.excess if rate else 0,
                outages_to_come(live, name) if live else (),
                *allowed_on.get(name, ()),
            )
            kind = classes.setdefault(rules, len(classes))
            if kind == len(self.classes):
                self.classes.append(aircraft)
            committed = live.committed[name] if live else ()
            start = (
                kind,
                aircraft.start_airport,
                aircraft.available_from,
                due,
                tuple(kinds.items()),
                outages,
                *committed,
            )
            group = self.group_of[name] = groups.setdefault(start, len(groups))
            if group == len(self.groups):
                self.groups.append([])
                self.group_class.append(kind)
                self.due.append(due)
                self.kinds.append(kinds)
            # One more than there are flights is as good as any number.
            if len(self.groups[group]) <= len(schedule.flights):
                self.groups[group].append(aircraft)


def limits_at_stake(schedule: Schedule) -> dict[str, list[Limit]]:
    """By aircraft: those that some route might pass, or leave short of their reserve."""
    most_use = _most_use(schedule) if schedule.programme.kinds else {}

    def need(limit: Limit) -> int:
        most = most_use[limit.counter]
        return max(most, limit.reserve + most * (limit.counter != "at"))

    return {
        tail.id: [each for each in schedule.programme.limits(tail.id) if each.left < need(each)]
        for tail in schedule.aircraft
    }


def _most_use(schedule: Schedule) -> dict[CounterName, int]:
    """By counter: with this much left, an aircraft can fly any route."""
    block = schedule.arrival - schedule.departure
    end = int((schedule.latest_departure + block).max(initial=0))
    end += schedule.live.patience if schedule.live else 0
    span = end - int((schedule.earliest_arrival - block).min(initial=end))
    cycles = min(len(block), span // int(block.min(initial=span + 1)))
    return {"at": end, "block_minutes": min(span, int(block.sum())), "cycles": cycles}


def may_idle(aircraft: Aircraft) -> bool:
    """Whether one airport suits all its rules, so that it need not fly."""
    wanted = {aircraft.start_airport, aircraft.end_airport}
    return len((wanted | {slot.airport for slot in aircraft.maintenance}) - {None}) <= 1
