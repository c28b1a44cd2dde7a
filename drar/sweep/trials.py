"""One solve for each setting, each measured on the same two sets of scenarios."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from drar.errors import FifoBreaksRulesError
from drar.operations import solve
from drar.problem.chain import Chain
from drar.problem.plan import plan_of
from drar.problem.scheduling import schedule_of
from drar.request import EvaluationSettings, ModelSettings, Request
from drar.result import Result, SampledRisk
from drar.risk.propagation import propagate
from drar.sweep.holdout import Holdout

_NEXT_TO_NO_EVALUATION = EvaluationSettings(scenarios=1)
"""A trial is measured on the holdout, so its own `out_of_sample` would be wasted work."""


@dataclass(frozen=True)
class Trial:
    model: ModelSettings
    result: Result
    chain: Chain
    validation: SampledRisk
    test: SampledRisk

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


def run_trials(
    request: Request, models: Iterable[ModelSettings], holdout: Holdout, threads: int | None = None
) -> Iterator[Trial]:
    """Leaves FIFO out if it breaks one of the request's rules."""
    schedule = schedule_of(request)
    for model in models:
        solver = request.solver
        if model.method == "fifo":
            solver = solver.model_copy(update={"formulation": "routes"})
        changes = {"model": model, "solver": solver, "evaluation": _NEXT_TO_NO_EVALUATION}
        try:
            result = solve(request.model_copy(update=changes), threads=threads)
        except FifoBreaksRulesError:
            continue
        chain = Chain.of(schedule, plan_of(request, result))
        validation, test = (
            propagate(chain, delays).summary(model.threshold_minutes)
            for delays in (holdout.validation, holdout.test)
        )
        yield Trial(model, result, chain, validation, test)


def chosen(trials: Iterable[Trial]) -> Trial:
    """The least mean propagated delay on the validation scenarios; of equals, the first."""
    return min(trials, key=lambda trial: round(trial.validation.mean_propagated_delay, 6))
