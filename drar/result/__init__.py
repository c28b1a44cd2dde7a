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
from drar.result.plan import (
    Change,
    Counters,
    Exchange,
    FlightRisk,
    Move,
    PlannedCheck,
    Swap,
    TailChange,
)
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
    "Exchange",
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
    "Swap",
    "TailChange",
    "Terms",
    "Validation",
]
