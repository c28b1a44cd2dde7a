"""One solve for each setting, each measured on the same two sets of scenarios."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from drar.operations import solve
from drar.problem.chain import Chain
from drar.problem.scheduling import schedule_of
from drar.report.broken import unflown_count
from drar.risk.padding import padded
from drar.risk.propagation import propagate
from drar.sweep.holdout import Holdout
from drar_documents.errors import FifoBreaksRulesError, InfeasibleError, NoRoutingFoundError
from drar_documents.request import EvaluationSettings, ModelSettings, Request, Retiming
from drar_documents.result import Result, SampledRisk

_NEXT_TO_NO_EVALUATION = EvaluationSettings(scenarios=1)
"""A trial is measured on the holdout, so its own `out_of_sample` would be wasted work."""


@dataclass(frozen=True)
class Trial:
    model: ModelSettings
    result: Result
    chain: Chain
    validation: SampledRisk
    test: SampledRisk
    retiming: Retiming | None
    test_lateness: float
    """The mean of arrivals, by the request's timetable. An early one counts as 0."""

    @property
    def moved_flights(self) -> int:
        return sum(bool(flight.shift_minutes) for flight in self.result.flights)

    @property
    def shifted_minutes(self) -> float:
        return sum(abs(flight.shift_minutes) for flight in self.result.flights)

    @property
    def gamma(self) -> float | None:
        return self.model.gamma if self.model.method in ("ro", "drar") else None

    @property
    def radius(self) -> float | None:
        return self.model.radius if self.model.method == "drar" else None

    @property
    def gap(self) -> float | None:
        """Proven, in the terms of the formulation that chose the routing."""
        return self.result.affine.gap if self.result.affine else self.result.gap


def grid(
    base: ModelSettings, gammas: Sequence[float], radii: Sequence[float]
) -> list[ModelSettings]:
    """FIFO, `sp`, `ro` for each Γ, and `drar` for each Γ and radius: the simplest first."""
    gammas, radii = sorted(set(gammas)), sorted(set(radii))
    changes: list[dict[str, object]] = [{"method": "fifo"}, {"method": "sp"}]
    changes += [{"method": "ro", "gamma": gamma} for gamma in gammas]
    changes += [{"method": "drar", "gamma": g, "radius": r} for g in gammas for r in radii]
    return [ModelSettings.model_validate(base.model_dump() | change) for change in changes]


def with_model(request: Request, model: ModelSettings) -> Request:
    """FIFO has no search, so it takes neither a formulation nor `retiming`."""
    if model.method != "fifo":
        return request.model_copy(update={"model": model})
    solver = request.solver.model_copy(update={"formulation": "routes"})
    return _at_old_times(request).model_copy(update={"model": model, "solver": solver})


def _at_old_times(request: Request) -> Request:
    plans = {"current_plan": request.current_plan, "proposed_plan": request.proposed_plan}
    unmoved = {
        field: plan.model_copy(update={"shifts": {}, "checks": None})
        for field, plan in plans.items()
        if plan and plan.shifts
    }
    return request.model_copy(update={"retiming": None, **unmoved})


def penalty_grid(
    request: Request, move_penalties: Sequence[float], minute_penalties: Sequence[float]
) -> list[Request]:
    """FIFO and the request's model at the old times; then retimed, the dearest moves first."""
    assert request.retiming
    retimings = [
        request.retiming.model_copy(update={"move_penalty": move, "minute_penalty": minute})
        for move in sorted(set(move_penalties), reverse=True)
        for minute in sorted(set(minute_penalties), reverse=True)
    ]
    fifo = with_model(request, request.model.model_copy(update={"method": "fifo"}))
    retimed = (request.model_copy(update={"retiming": each}) for each in retimings)
    return [fifo, _at_old_times(request), *retimed]


def run_trials(
    request: Request, models: Iterable[ModelSettings], holdout: Holdout, threads: int | None = None
) -> Iterator[Trial]:
    """Leaves FIFO out if it breaks one of the request's rules."""
    return run_variants(request, (with_model(request, model) for model in models), holdout, threads)


def run_variants(
    request: Request, variants: Iterable[Request], holdout: Holdout, threads: int | None = None
) -> Iterator[Trial]:
    """They differ from `request` in settings. One that drops `retiming` is left out if it fails."""
    for variant in variants:
        lean = variant.model_copy(update={"evaluation": _NEXT_TO_NO_EVALUATION})
        try:
            result = solve(lean, threads=threads)
        except FifoBreaksRulesError:
            continue
        except (InfeasibleError, NoRoutingFoundError):
            if request.retiming and not variant.retiming:
                continue
            raise
        if result.violations and variant.model.method == "fifo":
            continue  # It may break rules that best effort never lets a search break.
        # The result's ferries are flights that the request does not have.
        schedule = schedule_of(request.model_copy(update={"proposed_plan": result.plan}))
        assert schedule.proposed_draft
        plan = schedule.proposed_draft.plan
        chain = Chain.of(schedule, plan)
        threshold, price = variant.model.threshold_minutes, variant.model.cost_per_delay_minute
        validation = propagate(chain, padded(holdout.validation, schedule)).summary(
            threshold, price
        )
        test = propagate(chain, padded(holdout.test, schedule))
        shifts = np.array([[flight.shift_minutes] for flight in result.flights])
        late = np.delete(test.total[: len(shifts)] + shifts, plan.cancelled(len(shifts)), axis=0)
        lateness = float(late.clip(0).mean()) if late.size else 0.0
        yield Trial(
            variant.model,
            result,
            chain,
            validation,
            test.summary(threshold, price),
            variant.retiming,
            lateness,
        )


def _cost_of_delay(risk: SampledRisk) -> float:
    return risk.mean_propagated_delay if risk.mean_cost is None else risk.mean_cost


def chosen(trials: Iterable[Trial]) -> Trial:
    """The least mean cost of delay on the validation scenarios; of equals, the first.

    Broken rules count before that, or leaving flights unflown would win.
    """
    return min(
        trials,
        key=lambda trial: (
            len(trial.result.violations),
            unflown_count(trial.result),
            round(_cost_of_delay(trial.validation), 6),
        ),
    )
