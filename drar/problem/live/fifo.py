"""First in, first out from here on: the aircraft that will be ready first takes each departure."""

from collections import defaultdict

import numpy as np

from drar.problem.live.forecast import delays_on, grounded
from drar.problem.live.situation import Situation, first_free
from drar.problem.plan import Routing
from drar.problem.programme import free_from
from drar.problem.schedule import Schedule


def live_fifo(schedule: Schedule, live: Situation) -> Routing | None:
    """None if a flight that can't be cancelled finds no aircraft. It may break other rules."""
    routing = {name: list(route) for name, route in live.committed.items()}
    waiting: dict[str | None, dict[str, int]] = defaultdict(dict)
    for tail in schedule.aircraft:
        place, ready = tail.start_airport, free_from(tail)
        if route := routing[tail.id]:
            place = schedule.flights[route[-1]].destination
            ready = (
                int(schedule.ready(tail.fleet)[route[-1]])
                + delays_on(schedule, live, tail, route)[-1]
            )
        waiting[place][tail.id] = ready
    taken = {j for route in routing.values() for j in route}
    for j in schedule.by_departure:
        if j in taken or live.is_called_off[j]:
            continue
        flight, due = schedule.flights[j], int(schedule.departure[j])
        offers: list[tuple[int, bool, int, str]] = []
        for place in (flight.origin, None):
            for name, ready in sorted(waiting[place].items(), key=lambda each: each[1]):
                if offers and ready > min(offers)[0]:
                    break
                tail, before = schedule.aircraft_by_id[name], routing[name][-1:]
                is_in_order = all(live.has_left[i] or schedule.departure[i] < due for i in before)
                if is_in_order and flight.fleet in (None, tail.fleet):
                    barred = live.barred(j, int(schedule.arrival[j]) - due, grounded(live, tail))
                    offers.append((first_free(max(ready, due), barred), place is None, ready, name))
        may_cancel = live.cancel_penalty[j] < np.inf
        if not offers and not may_cancel:
            return None
        if offers and (min(offers)[0] - due <= live.patience or not may_cancel):
            leaves, is_unplaced, _, name = min(offers)
            del waiting[None if is_unplaced else flight.origin][name]
            ready = int(schedule.ready(schedule.aircraft_by_id[name].fleet)[j])
            waiting[flight.destination][name] = ready + leaves - due
            routing[name].append(j)
    return routing
