"""What each moved flight is worth: the delay that comes back if it alone moves back."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from drar.problem.chain import Chain
from drar.problem.plan import Plan, aircraft_by_flight
from drar.problem.rules import violations
from drar.problem.schedule import Schedule
from drar.risk.objective import Objective
from drar.risk.savings import Savings, Worth
from drar_documents.result import Move

_TIE = 1e-9


@dataclass(frozen=True)
class _Move:
    flights: list[int]
    shift: int
    worth: Worth
    opens_connection: bool


def moves_of(schedule: Schedule, plan: Plan, objective: Objective) -> list[Move]:
    """Best first."""
    moves = [
        Move(
            flights=[schedule.flights[j].id for j in move.flights],
            shift_minutes=move.shift / 60,
            worth_minutes=move.worth.minutes,
            worth_cost=objective.money(move.worth.loss),
            opens_connection=move.opens_connection,
        )
        for move in _moves(schedule, plan, objective)
    ]
    return sorted(moves, key=lambda move: -(move.worth_cost or move.worth_minutes))


def without_idle_moves(schedule: Schedule, plan: Plan, objective: Objective) -> Plan:
    """Takes back each move that is not worth its penalty, and that no rule needs."""
    rules, shifts = schedule.windows and schedule.windows.rules, None
    route_of = aircraft_by_flight(plan.routes)
    while rules and shifts != plan.shifts:
        shifts, touched = plan.shifts, set[str]()
        for move in list(_moves(schedule, plan, objective)):
            penalty = rules.move_penalty + rules.minute_penalty * abs(move.shift) / 60
            routes = {route_of[j] for j in move.flights if j in route_of}
            is_idle = move.worth.loss <= penalty * len(move.flights) + _TIE
            # One move's worth depends on the others of its routes.
            if is_idle and not move.opens_connection and touched.isdisjoint(routes):
                fewer = {j: s for j, s in plan.shifts.items() if j not in move.flights}
                if not violations(schedule, replace(plan, shifts=fewer)):
                    plan = replace(plan, shifts=fewer)
                    touched |= routes
    return plan


def _moves(schedule: Schedule, plan: Plan, objective: Objective) -> Iterator[_Move]:
    if not (schedule.windows and plan.shifts):
        return
    chain = Chain.of(schedule, plan)
    price, place = (
        objective.score(chain).price,
        {j: n for n, j in enumerate(chain.flights.tolist())},
    )
    firsts = np.append(np.flatnonzero(np.isinf(chain.slacks)), len(place))
    savings = Savings(chain, objective.centre) if chain.aboard else None
    for flights in schedule.windows.alike(schedule.flights):
        if not (shift := plan.shifts.get(flights[0], 0)):
            continue
        # An unflown flight may move too, with the others of its number.
        places = np.array([place[j] for j in flights if j in place], dtype=np.int64)
        slacks = np.append(chain.slacks, np.inf)
        slacks[places] -= shift / 60
        slacks[places + 1] += shift / 60
        opens_connection, more = bool(slacks.min() < -_TIE), 0.0
        if savings:  # People tie the routes together, so the adversary's part is left out.
            loss, minutes = savings.of_shift(flights, -shift)
            yield _Move(flights, shift, Worth(-loss, -minutes), opens_connection)
            continue
        for route in np.unique(firsts.searchsorted(places, "right")):
            own = slice(firsts[route - 1], firsts[route])
            more += objective.route_delay(Chain(chain.flights[own], slacks[own]), price)
            more -= objective.route_delay(Chain(chain.flights[own], chain.slacks[own]), price)
        yield _Move(flights, shift, Worth(more, more), opens_connection)
