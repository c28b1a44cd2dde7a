"""What a search ends with, and when that counts as proven."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from drar.problem.plan import Plan
from drar.risk.steps import Stage
from drar_documents.errors import Fault
from drar_documents.result import Aim, StoppedBy

ROUNDING = 1e-6
"""Objectives closer than this share, or this many minutes, count as equal."""


@dataclass(frozen=True)
class Outcome:
    plan: Plan
    lower_bound: float | None
    stopped_by: StoppedBy
    conflict: Sequence[Fault] = ()
    """With best effort: the proof that no plan keeps every rule, if the search found one."""
    stages: Sequence[Stage] = ()
    alternatives: Mapping[Aim, Plan] = field(default_factory=dict)


def tolerance(objective: float, gap: float) -> float:
    """How far below the objective a bound may lie and still prove it."""
    return max(gap * objective, ROUNDING * max(objective, 1))


def bound_to_aim_for(objective: float, tolerance: float) -> float:
    """A little inside the tolerance, so that rounding can't undo the proof."""
    return objective - 0.99 * tolerance


def is_proven(objective: float, bound: float, gap: float) -> bool:
    return bound >= objective - tolerance(objective, gap)


def relative_gap(objective: float, bound: float) -> float:
    return max(objective - bound, 0) / objective if objective > ROUNDING else 0.0
