"""One case, routed by each method and scored on its real delays."""

from datetime import date

from pydantic import BaseModel, ConfigDict

from drar.backtest.cases import Case
from drar.operations import solve
from drar.problem.chain import Chain
from drar.problem.plan import Plan
from drar.problem.scheduling import schedule_of
from drar.request import ModelSettings, Route, SolverSettings
from drar.result import SampledRisk
from drar.risk.propagation import Propagation, propagate

DEFAULT, FIFO, FLOWN = "default", "fifo", "flown"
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


class CaseScore(BaseModel):
    model_config = ConfigDict(frozen=True)

    name: str
    schedule_day: date
    flights: int
    min_turn_minutes: float
    filled_share: float
    methods: dict[str, MethodScore]


def score_case(
    case: Case, solver: SolverSettings | None = None, threads: int | None = None
) -> CaseScore:
    methods = {}
    for name, model in _METHODS.items():
        settings = {"model": model, "solver": solver or case.request.solver}
        result = solve(case.request.model_copy(update=settings), threads=threads)
        promised = (result.out_of_sample or result.risk).mean_propagated_delay
        methods[name] = replay(case, result.routes).model_copy(
            update={"predicted_mean": promised, "solve_seconds": result.solve_seconds}
        )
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


def replay(case: Case, routes: list[Route]) -> MethodScore:
    """What these routes would have met in the case's month."""
    schedule = schedule_of(case.request.model_copy(update={"current_routes": routes}))
    every = propagate(Chain.of(schedule, Plan(schedule.current or {})), case.real_delays)
    # An assumed flight passes on what it inherits, but its own lateness is nobody's.
    recorded = [not flight.assumed for flight in case.request.flights]
    month = Propagation(every.propagated[recorded], every.total[recorded])
    return MethodScore(
        routes=routes,
        realised=month.summary(case.request.model.threshold_minutes),
        daily_propagated_delay=month.propagated.sum(axis=0).tolist(),
    )
