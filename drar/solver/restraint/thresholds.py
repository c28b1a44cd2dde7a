"""What a live request asks of an action before it is advised."""

from dataclasses import dataclass

from drar.problem.clock import NEVER, duration
from drar.problem.schedule import Schedule
from drar_documents.request import ModelSettings, SolverSettings

_LEAST_SAVING_MINUTES = 1.0
_MARKUP, _MARKUP_WITH_CREWS = 2.0, 3.0
"""What a change must save, in change penalties, where later re-plans would recover a part of the
saving anyway. With crews many more swaps seem to pay, by keeping a crew with its aircraft."""
_EARLY_MARKUP = 6.0
"""The same on the forecast, for one that could wait for the next re-plan."""


@dataclass(frozen=True)
class Thresholds:
    """In the objective's minutes, before its penalties for changes."""

    action: float
    change: float
    early_change: float
    horizon: int
    """A flight that leaves then or later can still change aircraft at the next re-plan."""
    trims_holds: bool

    def asked(self, changes: int) -> float:
        """Even one change is a swap of two aircraft, if only one of them flies on."""
        return max(self.action, self.change * max(changes, 2)) if changes else self.action


def thresholds_of(
    schedule: Schedule, model: ModelSettings, settings: SolverSettings
) -> Thresholds | None:
    """None if the request wants the best plan as it is."""
    if not (live := schedule.live):
        return None
    rules, penalty = live.rules, model.change_penalty
    least, replan = rules.min_saving_minutes, rules.replan_minutes
    is_stated = least is not None or replan is not None
    if least == 0 or not (is_stated or settings.gap):
        return None
    least = least or _LEAST_SAVING_MINUTES
    if replan is None:
        return Thresholds(least, 0.0, 0.0, NEVER, trims_holds=is_stated or penalty > 0)
    change = penalty * (_MARKUP_WITH_CREWS if schedule.people.roster else _MARKUP)
    early = max(change, least / 2, penalty * _EARLY_MARKUP)
    horizon = live.now + duration(rules.notice_minutes + replan)
    return Thresholds(least, change, early, horizon, trims_holds=True)
