"""Many cases in a few figures: geometric means of ratios to FIFO, with intervals."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import ArrayLike
from pydantic import BaseModel, ConfigDict

from drar.backtest.scoring import FIFO, CaseScore, MethodScore
from drar.runtime.arrays import Floats
from drar_documents.result import SampledRisk

_RESAMPLES = 2000
_NEGLIGIBLE_MINUTES = 1.0


class MethodSummary(BaseModel):
    """Ratios are to FIFO, as geometric means over the cases."""

    model_config = ConfigDict(frozen=True, use_attribute_docstrings=True)

    cases: int
    cases_lost: int
    """Those with a higher mean than FIFO's."""
    mean_ratio: float
    mean_ratio_interval: tuple[float, float]
    """95%, by resampling the cases and the days within each."""
    deviation_ratio: float
    tail_ratio: float
    """Of the 95th percentile of a day's largest delay."""
    long_delay_share: float
    """The plain mean over the cases, not a ratio."""
    predicted_over_realised: float | None
    moved_share: float = 0.0
    """Of the flights; a plain mean too."""
    lateness_ratios: tuple[float, float] | None = None
    """Of the mean arrival lateness, against the new timetable and against the old one."""
    cost_ratio: float | None = None
    """Of the money, with synthetic passengers."""


class Backtest(BaseModel):
    model_config = ConfigDict(frozen=True)

    summary: dict[str, MethodSummary]
    cases: list[CaseScore]


def summarise(cases: Sequence[CaseScore]) -> Backtest:
    summary = {}
    for name in dict.fromkeys(name for case in cases for name in case.methods):
        pairs = [(case.methods[name], case.methods[FIFO]) for case in cases if name in case.methods]
        summary[name] = _against_fifo(pairs)
    return Backtest(summary=summary, cases=list(cases))


def ratio(minutes: ArrayLike, reference: ArrayLike) -> Floats:
    """Under a minute counts as one, so that a month with no delay doesn't decide a mean."""
    return np.asarray(
        np.maximum(minutes, _NEGLIGIBLE_MINUTES) / np.maximum(reference, _NEGLIGIBLE_MINUTES)
    )


def mean_ratio_interval(pairs: Sequence[tuple[MethodScore, MethodScore]]) -> tuple[float, float]:
    return ratio_interval([np.array([s.daily_propagated_delay for s in pair]) for pair in pairs])


def ratio_interval(cases: Sequence[Floats]) -> tuple[float, float]:
    """A paired bootstrap. Each case has a row of days for the method, and one for its reference."""
    random = np.random.default_rng(0)
    ratios = np.empty((len(cases), _RESAMPLES))
    for row, daily in enumerate(cases):
        days = random.integers(daily.shape[1], size=(_RESAMPLES, daily.shape[1]))
        ratios[row] = ratio(*daily[:, days].mean(axis=2))
    drawn = random.choice(ratios.ravel(), size=ratios.shape)
    low, high = np.percentile(np.exp(np.log(drawn).mean(axis=0)), [2.5, 97.5])
    return float(low), float(high)


def _against_fifo(pairs: Sequence[tuple[MethodScore, MethodScore]]) -> MethodSummary:
    def ratios(figure: Callable[[SampledRisk], float]) -> Floats:
        return np.array([ratio(figure(own.realised), figure(fifo.realised)) for own, fifo in pairs])

    is_priced = pairs[0][0].realised.mean_cost is not None
    means = ratios(lambda risk: risk.mean_propagated_delay)
    promises = [
        ratio(own.predicted_mean, own.realised.mean_propagated_delay)
        for own, _ in pairs
        if own.predicted_mean is not None
    ]
    lateness = [
        [
            ratio(each.mean_minutes, fifo.punctuality.old_timetable.mean_minutes)
            for each in (own.punctuality.new_timetable, own.punctuality.old_timetable)
        ]
        for own, fifo in pairs
        if own.punctuality and fifo.punctuality
    ]
    new, old = np.reshape(lateness, (-1, 2)).T
    return MethodSummary(
        cases=len(pairs),
        cases_lost=int((means > 1 + 1e-9).sum()),
        mean_ratio=geometric_mean(means),
        mean_ratio_interval=mean_ratio_interval(pairs),
        deviation_ratio=geometric_mean(ratios(lambda risk: risk.std_propagated_delay)),
        tail_ratio=geometric_mean(ratios(lambda risk: risk.max_delay_percentiles["95"])),
        long_delay_share=float(np.mean([own.realised.long_delay_share for own, _ in pairs])),
        predicted_over_realised=geometric_mean(promises) if promises else None,
        moved_share=float(np.mean([own.moved_share for own, _ in pairs])),
        lateness_ratios=(geometric_mean(new), geometric_mean(old)) if lateness else None,
        cost_ratio=geometric_mean(ratios(lambda risk: risk.mean_cost or 0)) if is_priced else None,
    )


def geometric_mean(ratios: ArrayLike) -> float:
    return float(np.exp(np.log(ratios).mean()))
