"""The paper's test scenarios: each flight drawn on its own, from a law fitted to its days."""

from collections.abc import Iterator

import numpy as np

from drar.runtime.arrays import Floats
from drar_documents.errors import Fault
from drar_documents.request import EvaluationSettings, Request

_MOST_DRAWS = 20_000_000
"""Flights × scenarios. Measuring a routing holds a few arrays of this many doubles."""
_NEGLIGIBLE_MINUTES = 1e-9


def draw_faults(request: Request) -> Iterator[Fault]:
    evaluation, flights = request.evaluation, len(request.flights)
    if evaluation and evaluation.distribution and evaluation.scenarios * flights > _MOST_DRAWS:
        yield Fault(
            pointer="/evaluation/scenarios",
            code="out_of_range",
            message=f"With {flights:,} flights, at most {_MOST_DRAWS // flights:,} scenarios "
            "can be drawn",
        )


def law_warnings(days: Floats, evaluation: EvaluationSettings) -> list[str]:
    if not (early := float((days < 0).mean())):
        return []
    return [
        f"evaluation.distribution {evaluation.distribution} has no negative delays, so the "
        f"{early:.1%} of past delays that are negative count as 0. out_of_sample then overstates "
        "delay; the distribution pooled keeps them."
    ]


def draw(
    days: Floats, evaluation: EvaluationSettings, gamma: float, random: np.random.Generator
) -> Floats:
    """A row per flight, like `days`. A flight with no mean or no spread keeps its mean."""
    days = np.maximum(days, 0)
    spread = days.std(axis=1, ddof=1) if days.shape[1] > 1 else np.zeros(len(days))
    means = evaluation.mean_multiplier * days.mean(axis=1)
    deviations = evaluation.deviation_multiplier * spread
    varies = deviations > _NEGLIGIBLE_MINUTES
    if evaluation.distribution != "truncated_normal":
        varies &= means > _NEGLIGIBLE_MINUTES
    mean, deviation = means[varies], deviations[varies]

    # Drawn scenario by scenario, so that a smaller set is the beginning of a larger one.
    shape = (evaluation.scenarios, len(mean))
    if evaluation.distribution == "lognormal":
        log_variance = np.log1p((deviation / mean) ** 2)
        drawn = random.lognormal(np.log(mean) - log_variance / 2, np.sqrt(log_variance), shape)
    elif evaluation.distribution == "gamma":
        drawn = random.gamma((mean / deviation) ** 2, deviation**2 / mean, shape)
    else:
        drawn = _truncated_normal(mean, deviation, gamma, random.random(shape))
    delays = np.repeat(means[:, None], evaluation.scenarios, axis=1)
    delays[varies] = drawn.T
    return delays


def rescaled(delays: Floats, evaluation: EvaluationSettings) -> Floats:
    """Multiplies each flight's mean and deviation, and keeps its shape and the dependence."""
    if evaluation.mean_multiplier == evaluation.deviation_multiplier == 1:
        return delays
    mean: Floats = delays.mean(axis=1, keepdims=True)
    stretch = evaluation.deviation_multiplier
    return stretch * delays + (evaluation.mean_multiplier - stretch) * mean


def _truncated_normal(mean: Floats, deviation: Floats, gamma: float, levels: Floats) -> Floats:
    """The quantiles at `levels` of a normal cut to [0, mean + Γ deviations]."""
    from scipy.special import ndtr, ndtri

    below, within = ndtr(-mean / deviation), ndtr(gamma)
    delays: Floats = mean + deviation * ndtri(below + levels * (within - below))
    return np.clip(delays, 0, mean + gamma * deviation)
