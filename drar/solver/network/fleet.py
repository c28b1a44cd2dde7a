"""Aircraft sorted by the rules that they obey.

Aircraft with the same rules and costs form a class. Those of a class that start at the same
place and time form a group, and are interchangeable.
"""

from collections import defaultdict
from collections.abc import Hashable

from drar.problem.schedule import Schedule
from drar.request import Aircraft


class Fleet:
    def __init__(self, schedule: Schedule, charges_moves: bool = False) -> None:
        """With `charges_moves`, an aircraft's flights in the current plan set it apart."""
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
        classes: dict[Hashable, int] = {}
        groups: dict[Hashable, int] = {}
        for aircraft in schedule.aircraft:
            name = aircraft.id
            rules = (
                name if aircraft.maintenance or plan.get(name) else None,
                aircraft.fleet,
                aircraft.end_airport,
                aircraft.available_until,
                *allowed_on.get(name, ()),
            )
            kind = classes.setdefault(rules, len(classes))
            if kind == len(self.classes):
                self.classes.append(aircraft)
            start = (kind, aircraft.start_airport, aircraft.available_from)
            group = self.group_of[name] = groups.setdefault(start, len(groups))
            if group == len(self.groups):
                self.groups.append([])
                self.group_class.append(kind)
            # One more than there are flights is as good as any number.
            if len(self.groups[group]) <= len(schedule.flights):
                self.groups[group].append(aircraft)


def may_idle(aircraft: Aircraft) -> bool:
    """Whether one airport suits all its rules, so that it need not fly."""
    wanted = {aircraft.start_airport, aircraft.end_airport}
    return len((wanted | {slot.airport for slot in aircraft.maintenance}) - {None}) <= 1
