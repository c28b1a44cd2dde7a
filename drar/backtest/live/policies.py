"""Ways to re-plan. Each is given the state of the day as a live request, and nothing else."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from drar.delays.scenarios import Scenarios, before_the_day, given_the_day
from drar.problem.baselines import GivenPlans
from drar.problem.clock import duration
from drar.problem.live.fifo import live_fifo
from drar.problem.live.forecast import delays_of, delays_on
from drar.problem.live.situation import Situation
from drar.problem.plan import Routing
from drar.problem.schedule import Schedule
from drar.problem.scheduling import schedule_of
from drar.risk.objective import Objective
from drar.risk.padding import padded
from drar.solver.search import search
from drar.solver.watch import Watch
from drar_documents.request import Request, SolverSettings

Policy = Callable[[Request], Routing]
RULE_MINUTES = 15


def fifo_again(state: Request) -> Routing:
    schedule, live, current = _parts(state)
    return live_fifo(schedule, live) or current


def swapping(state: Request, minutes: float = RULE_MINUTES) -> Routing:
    """A controller's rule: two aircraft trade the rest of their days if that saves so much.

    With crews, it must still save that once they are counted.
    """
    schedule, live, routes = _parts(state)
    worth = duration(minutes)

    def waiting(plan: Routing) -> int:
        return sum(delays_of(schedule, live, plan).values()) if state.crews else 0

    while True:
        swaps = sorted(_swaps(schedule, live, routes), key=lambda each: -each[0])
        better = (routes | swap for saved, swap in swaps if saved >= worth)
        to_beat = waiting(routes) - worth * bool(state.crews)
        if not (swapped := next((plan for plan in better if waiting(plan) <= to_beat), None)):
            return routes
        routes = swapped


def swapping_blindly(state: Request) -> Routing:
    return swapping(state.model_copy(update={"crews": None}))


@dataclass
class Replanning:
    """What `drar.solve` does, but for the result's figures. It fits the history only once."""

    change_penalty: float
    solver: SolverSettings
    threads: int | None
    min_saving_minutes: float | None = None
    replan_minutes: float | None = None
    _before: Scenarios | None = None

    def __call__(self, state: Request) -> Routing:
        assert state.live
        model = state.model.model_copy(
            update={"method": "sp", "change_penalty": self.change_penalty}
        )
        # The replay plays out swaps alone, so no flight is held for passengers.
        live = state.live.model_copy(
            update={
                "max_hold_minutes": 0.0,
                "min_saving_minutes": self.min_saving_minutes,
                "replan_minutes": self.replan_minutes,
            }
        )
        request = state.model_copy(update={"model": model, "solver": self.solver, "live": live})
        self._before = self._before or replace(before_the_day(request), held_out=None)
        schedule, scenarios = schedule_of(request), given_the_day(request, live, self._before)
        objective = Objective.of(model, padded(scenarios.optimised, schedule))
        given = GivenPlans(schedule, objective.route_delay)
        watch = Watch(time_limit=self.solver.time_limit_seconds)
        return search(given, objective, self.solver, watch, self.threads).plan.routes


def _parts(state: Request) -> tuple[Schedule, Situation, Routing]:
    schedule = schedule_of(state)
    assert schedule.live
    return schedule, schedule.live, schedule.current or {}


def _swaps(schedule: Schedule, live: Situation, routes: Routing) -> Iterator[tuple[int, Routing]]:
    """Each swap at a flight that is forecast to wait, and the seconds that it would save."""
    tails, flights, due = schedule.aircraft_by_id, schedule.flights, schedule.departure
    delays = {name: delays_on(schedule, live, tails[name], own) for name, own in routes.items()}
    stops = defaultdict(list)
    for name, route in routes.items():
        places = [tails[name].start_airport, *(flights[j].destination for j in route)]
        for cut in range(len(live.committed[name]), len(places)):
            stops[places[cut], tails[name].fleet].append((name, cut))

    def can_go_on(front: list[int], rest: list[int]) -> bool:
        return not (front and rest) or live.has_left[front[-1]] or due[front[-1]] < due[rest[0]]

    for here in stops.values():
        waiting = [(name, cut) for name, cut in here if any(delays[name][cut : cut + 1])]
        for (one, cut), (other, at) in ((a, b) for a in waiting for b in here if a[0] != b[0]):
            ends = (routes[one][:cut], routes[other][at:]), (routes[other][:at], routes[one][cut:])
            if all(can_go_on(*pair) for pair in ends):
                swap = {name: a + b for name, (a, b) in zip((one, other), ends, strict=True)}
                after = sum(sum(delays_on(schedule, live, tails[n], swap[n])) for n in swap)
                yield sum(delays[one]) + sum(delays[other]) - after, swap
