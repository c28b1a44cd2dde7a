"""What comes back: progress, results, evaluations and validations. Durations are minutes."""

from drar.result.figures import (
    Baseline,
    Baselines,
    Comparison,
    Lateness,
    Money,
    Outlook,
    Punctuality,
    Risk,
    SampledRisk,
    Saving,
    ScenarioSource,
    Terms,
)
from drar.result.plan import Change, Counters, FlightRisk, Move, PlannedCheck, TailChange
from drar.result.values import StoppedBy
from drar.result.whole import AffineFigures, Evaluation, Progress, Result, Settings, Validation

__all__ = [
    "AffineFigures",
    "Baseline",
    "Baselines",
    "Change",
    "Comparison",
    "Counters",
    "Evaluation",
    "FlightRisk",
    "Lateness",
    "Money",
    "Move",
    "Outlook",
    "PlannedCheck",
    "Progress",
    "Punctuality",
    "Result",
    "Risk",
    "SampledRisk",
    "Saving",
    "ScenarioSource",
    "Settings",
    "StoppedBy",
    "TailChange",
    "Terms",
    "Validation",
]
