"""One case, routed by each method and scored on its real delays."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date

import numpy as np
from pydantic import BaseModel, ConfigDict

from drar.backtest.cases import Case
from drar.operations import solve
from drar.problem.chain import Chain
from drar.problem.clock import duration
from drar.problem.plan import Plan
from drar.problem.scheduling import schedule_of
from drar.risk.assessment import punctuality
from drar.risk.propagation import Propagation, propagate
from drar_documents.request import ModelSettings, Request, Retiming, Route, SolverSettings
from drar_documents.result import Punctuality, SampledRisk

DEFAULT, FIFO, FLOWN, BLIND = "default", "fifo", "flown", "people ignored"
_METHODS = {
    DEFAULT: ModelSettings(),
    FIFO: ModelSettings(method="fifo"),
    "sp": ModelSettings(method="sp", scenarios="observed"),
    "ro": ModelSettings(method="ro", scenarios="observed"),
    "drar": ModelSettings(method="drar", scenarios="observed"),
}


class MethodScore(BaseModel):
    """One routing over the month's real days."""

    model_config = ConfigDict(frozen=True, use_attribute_docstrings=True)

    routes: list[Route]
    realised: SampledRisk
    daily_propagated_delay: list[float]
    predicted_mean: float | None = None
    """The mean propagated delay that its result promised. Null for the flown routing."""
    solve_seconds: float | None = None
    shift_minutes: dict[str, float] = {}
    """By flight that it moves."""
    moved_share: float = 0.0
    punctuality: Punctuality | None = None


class CaseScore(BaseModel):
    model_config = ConfigDict(frozen=True)

    name: str
    schedule_day: date
    flights: int
    min_turn_minutes: float
    filled_share: float
    methods: dict[str, MethodScore]


def score_case(
    case: Case,
    solver: SolverSettings | None = None,
    threads: int | None = None,
    windows: Sequence[float] = (),
) -> CaseScore:
    """Each of the `windows` adds two methods, which may move flights by so many minutes."""

    def scored(request: Request, **settings: object) -> MethodScore:
        settings["solver"] = solver or request.solver
        result = solve(request.model_copy(update=settings), threads=threads)
        promised = (result.out_of_sample or result.risk).mean_propagated_delay
        shifts = {each.id: each.shift_minutes for each in result.flights if each.shift_minutes}
        return replay(case, result.routes, shifts).model_copy(
            update={"predicted_mean": promised, "solve_seconds": result.solve_seconds}
        )

    def with_prices(name: str) -> ModelSettings:
        price = case.request.model.cost_per_delay_minute
        return _METHODS[name].model_copy(update={"cost_per_delay_minute": price})

    has_people = case.request.crews or case.request.passengers
    names = (DEFAULT, FIFO) if has_people else _METHODS
    methods = {name: scored(case.request, model=with_prices(name)) for name in names}
    if has_people:
        flights = [each.model_copy(update={"delay_curve": None}) for each in case.request.flights]
        methods[BLIND] = scored(case.request, flights=flights, crews=None, passengers=None)
    for minutes in windows:
        retiming = Retiming(earlier_minutes=minutes, later_minutes=minutes)
        methods[f"{DEFAULT} ±{minutes:g}"] = scored(case.request, retiming=retiming)
        pinned = _pinned(case.request, methods[FIFO].routes)
        methods[f"{FIFO} ±{minutes:g}"] = scored(pinned, retiming=retiming, model=with_prices("sp"))
    if case.flown:
        methods[FLOWN] = replay(case, case.flown)
    return CaseScore(
        name=case.name,
        schedule_day=case.schedule_day,
        flights=sum(not flight.assumed for flight in case.request.flights),
        min_turn_minutes=case.request.min_turn_minutes,
        filled_share=case.filled_share,
        methods=methods,
    )


def _pinned(request: Request, routes: list[Route]) -> Request:
    flown_by = {flight: [route.aircraft] for route in routes for flight in route.flights}
    flights = [f.model_copy(update={"allowed_aircraft": flown_by[f.id]}) for f in request.flights]
    return request.model_copy(update={"flights": flights, "current_routes": routes})


def replay(
    case: Case, routes: list[Route], shift_minutes: Mapping[str, float] | None = None
) -> MethodScore:
    """What these routes would have met in the case's month."""
    schedule = schedule_of(case.request.model_copy(update={"current_routes": routes}))
    shifts = np.array([(shift_minutes or {}).get(flight.id, 0.0) for flight in schedule.flights])
    moved = schedule.moved({j: duration(shift) for j, shift in enumerate(shifts.tolist()) if shift})
    every = propagate(Chain.of(moved, Plan(schedule.current or {})), case.real_delays)
    # An assumed flight passes on what it inherits, but its own lateness is nobody's.
    recorded = [not flight.assumed for flight in case.request.flights]
    unpriced = replace(every.precedence, aboard=None)
    month = Propagation(unpriced, every.propagated[recorded], every.total[recorded])
    threshold, price = (
        case.request.model.threshold_minutes,
        case.request.model.cost_per_delay_minute,
    )
    money = every.summary(threshold, price).model_dump(
        include={"mean_cost", "mean_missed_passengers"}
    )
    return MethodScore(
        routes=routes,
        realised=month.summary(threshold).model_copy(update=money),
        daily_propagated_delay=month.propagated.sum(axis=0).tolist(),
        shift_minutes=dict(shift_minutes or {}),
        moved_share=float(shifts[recorded].astype(bool).mean()),
        punctuality=punctuality(month.total, shifts[recorded]),
    )
