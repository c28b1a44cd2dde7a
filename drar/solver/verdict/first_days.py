"""A long schedule's first days, as a relaxation: a valid plan begins with one for them.

Most conflicts of maintenance lie in the next night or two, and are quick to prove there.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from drar.problem.clock import DAY_SECONDS, seconds
from drar.problem.people.whole import NOBODY
from drar.problem.restrictions import restrictions, without
from drar.problem.schedule import Part, Schedule
from drar.solver import tuning
from drar.solver.network.fleet import limits_at_stake
from drar_documents.errors import Fault, pointer_to


def first_days(whole: Schedule) -> Iterator[tuple[Part, list[Fault]]]:
    """Ever longer ones, each with the rules that have no bearing on it."""
    is_large = len(whole.flights) >= tuning.FLIGHTS_OF_A_LARGE_SCHEDULE
    if whole.live or whole.windows or not (is_large and whole.programme.kinds):
        return
    begins, ends = whole.programme.bases.span
    for days in tuning.FIRST_DAYS:
        if (cut := begins + days * DAY_SECONDS) < ends - DAY_SECONDS / 2:
            yield _until(whole, cut)


def _until(whole: Schedule, cut: float) -> tuple[Part, list[Fault]]:
    members = np.flatnonzero(whole.departure < cut).tolist()
    own = replace(whole, flights=[whole.flights[j] for j in members], people=NOBODY)
    idle = {pointer_to(*kind.path, "reserve") for kind in whole.programme.kinds}
    for number, tail in enumerate(whole.aircraft):
        later = (n for n, slot in enumerate(tail.maintenance) if seconds(slot.start) >= cut)
        idle |= {pointer_to("aircraft", number, "maintenance", n) for n in later}
        idle.add(pointer_to("aircraft", number, "end_airport"))
    part = Part(members, own, None)
    rules = restrictions(whole, part)
    shorter = without(whole, part, [rule for rule in rules if rule.pointer in idle])
    at_stake = limits_at_stake(shorter)
    for number, tail in enumerate(whole.aircraft):
        paths = {limit.path(number) for limit in whole.programme.limits(tail.id)}
        paths -= {limit.path(number) for limit in at_stake[tail.id]}
        idle |= {pointer_to(*path) for path in paths}
    lifted = [rule for rule in rules if rule.pointer in idle or rule.pointer.startswith("/crews")]
    return Part(members, without(whole, part, lifted), None), lifted
