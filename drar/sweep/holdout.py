"""Two sets of scenarios that no search sees: one to choose on, and one to report on."""

from dataclasses import dataclass

from drar.delays.scenarios import build_scenarios
from drar.runtime.arrays import Floats
from drar_documents.errors import Fault, InvalidRequestError
from drar_documents.request import EvaluationSettings, Request, Samples


@dataclass(frozen=True)
class Holdout:
    validation: Floats
    test: Floats
    source: str
    """Where the two sets come from, in words."""
    warnings: list[str]

    @classmethod
    def of(cls, request: Request) -> "Holdout":
        """From the checked request's `evaluation`, or pooled draws if it has none."""
        evaluation = request.evaluation or EvaluationSettings(distribution="pooled")
        if evaluation.samples is None:
            source = f"independent {evaluation.distribution} draws"
            halves = [_drawing(request, evaluation, stream) for stream in (1, 2)]
        else:
            source = "the first and second half of evaluation.samples"
            halves = _halves(request, evaluation.samples)
        validation, test = map(build_scenarios, halves)
        assert validation.held_out is not None
        assert test.held_out is not None
        warnings = list(dict.fromkeys(validation.warnings + test.warnings))
        return cls(validation.held_out, test.held_out, source, warnings)


def _drawing(request: Request, evaluation: EvaluationSettings, stream: int) -> Request:
    solver = request.solver.model_copy(update={"seed": request.solver.seed + stream})
    return request.model_copy(update={"evaluation": evaluation, "solver": solver})


def _halves(request: Request, samples: Samples) -> list[Request]:
    """Split before the gaps are filled, or days of one half would be repeated in the other."""
    days = [n for n, day in enumerate(zip(*samples.values(), strict=True)) if set(day) != {None}]
    if len(days) < 2:
        message = "A sweep needs at least two days of delays: one to choose on, one to report on"
        raise InvalidRequestError(
            [Fault(pointer="/evaluation/samples", code="too_short", message=message)]
        )
    middle = days[len(days) // 2]
    parts = (
        EvaluationSettings(samples={flight: own[half] for flight, own in samples.items()})
        for half in (slice(middle), slice(middle, None))
    )
    return [request.model_copy(update={"evaluation": part}) for part in parts]
