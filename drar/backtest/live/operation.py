"""A real day as it unfolds. A flight meets its real primary delay, whichever aircraft flies it."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from drar.backtest.live.days import RealDay
from drar.problem.clock import moment_at
from drar.problem.fifo import fifo_routing
from drar.problem.people.aboard import Aboard
from drar.problem.plan import Routing
from drar.problem.scheduling import schedule_of
from drar.risk.losses import losses_of
from drar.runtime.arrays import Floats
from drar_documents.request import FlightUpdate, Live, Request, Route


class Operation:
    """It begins with first in, first out. Times are seconds."""

    def __init__(self, day: RealDay) -> None:
        self._day, self._schedule = day, schedule_of(day.request)
        self.changes = 0
        """Connections, counted each time that a re-plan makes one."""
        self._routes = fifo_routing(self._schedule)
        self._earliest = self._schedule.departure.copy()
        self._primary, self._at_gate = np.rint([60 * day.primary, 60 * day.at_gate]).astype(int)
        self._fly()

    @property
    def waits(self) -> Floats:
        """By flight: the minutes of propagated delay, if the plan now stays as it is."""
        return (self._boards - self._schedule.departure) / 60

    @property
    def cost(self) -> float | None:
        """In money, if the request has prices."""
        if not (price := self._day.request.model.cost_per_delay_minute):
            return None
        aboard, waits = replace(Aboard.of(self._schedule, self._routes), is_live=True), self.waits
        total = waits + self._primary / 60
        return price * losses_of(aboard, waits[:, None], total[:, None]).total.item()

    def has_choices(self, now: int) -> bool:
        return bool((self._boards > now).any())

    def state(self, now: int) -> Request:
        """All that can be known by now."""
        flights, updates = self._schedule.flights, {}
        leaves = self._boards + self._at_gate
        for j in np.flatnonzero(leaves <= now).tolist():
            updates[flights[j].id] = FlightUpdate(
                actual_departure=moment_at(int(leaves[j])),
                actual_arrival=moment_at(int(self._lands[j])) if self._lands[j] <= now else None,
            )
        routes = [
            Route(aircraft=name, flights=[flights[j].id for j in route])
            for name, route in self._routes.items()
        ]
        live = Live(now=moment_at(now), flights=updates)
        return self._day.request.model_copy(update={"live": live, "current_routes": routes})

    def adopt(self, routes: Routing, now: int) -> None:
        self.changes += len(_links(routes) - _links(self._routes))
        # A flight that is still waiting can't be sent off in the past.
        self._earliest[self._boards > now] = np.maximum(self._earliest[self._boards > now], now)
        self._routes = routes
        self._fly()

    def _fly(self) -> None:
        """A flight boards once it is due and has its aircraft and crews, and then meets its own
        delay."""
        schedule, self._boards = self._schedule, self._earliest.copy()
        ready = {tail.id: schedule.ready(tail.fleet) for tail in schedule.aircraft}
        links = [
            (i, j, ready[name][i]) for name, own in self._routes.items() for i, j in pairwise(own)
        ]
        _, inbound, outbound = Aboard.of(schedule, self._routes).changes
        changed = schedule.arrival[inbound] + schedule.people.roster.change
        links += zip(inbound.tolist(), outbound.tolist(), changed.tolist(), strict=True)
        links.sort(key=lambda link: schedule.departure[link[0]])
        # A flight may follow one that was due later but has left, so one pass may not be enough.
        for _ in links:
            before = self._boards.copy()
            for i, j, free in links:
                late = self._primary[i] + self._boards[i] - schedule.departure[i]
                self._boards[j] = max(self._boards[j], free + late)
            if (self._boards == before).all():
                break
        self._lands = schedule.arrival + self._boards - schedule.departure + self._primary


def _links(routes: Routing) -> set[tuple[object, object]]:
    """An aircraft's first flight is linked to the aircraft, so calling on a spare is a change."""
    return {link for name, route in routes.items() for link in pairwise([name, *route])}
