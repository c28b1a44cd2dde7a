"""Takes back many decisions with few judgements of the whole plan, as those are slow."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

from drar.problem.chain import Chain
from drar.problem.plan import Plan
from drar.problem.rules import violations
from drar.problem.schedule import Schedule
from drar.risk.objective import Objective
from drar.solver.outcome import ROUNDING
from drar.solver.watch import Watch

Decision = TypeVar("Decision")


@dataclass(frozen=True)
class Doubt(Generic[Decision]):
    """A decision that seems to save less than is asked of it."""

    decision: Decision
    estimate: float
    asked: float


class Sieve:
    def __init__(self, schedule: Schedule, plan: Plan, watch: Watch) -> None:
        self.plan, self._schedule, self._watch = plan, schedule, watch
        self.chain = Chain.of(schedule, plan)
        self._broken: set[str] | None = None
        self._last_step, self._adopted = 0.0, [plan]

    def has_time(self) -> bool:
        """For one more judgement, which can't be cut short."""
        with self._watch.leaving(self._last_step):
            return not self._watch.reason_to_stop()

    def halfway(self) -> float:
        """Through the time that is left. A stage ends then, so as not to shut out the next."""
        return (self._watch.elapsed + self._watch.time_limit) / 2

    def sift(
        self,
        doubts: Sequence[Doubt[Decision]],
        without: Callable[[list[Decision]], Plan | None],
        objective: Objective,
    ) -> None:
        """All go at once if that costs about what was estimated. Else each half is tried."""
        gone: list[Decision] = []
        # One that seems to lose much is most likely needed by a rule, or for another's sake.
        losing = [doubt for doubt in doubts if doubt.estimate < -doubt.asked]
        others = [doubt for doubt in doubts if doubt.estimate >= -doubt.asked]
        batches, end = [each for each in (losing, others) if each], self.halfway()
        while batches and self.has_time() and self._watch.elapsed < end:
            batch, begun = batches.pop(), self._watch.elapsed
            more = [*gone, *(doubt.decision for doubt in batch)]
            allowed = sum(doubt.estimate for doubt in batch)
            allowed += min(doubt.asked - doubt.estimate for doubt in batch)
            if (plan := without(more)) and self._adopt(plan, objective, allowed):
                gone = more
            elif half := len(batch) // 2:
                batches += [batch[half:], batch[:half]]
            self._last_step = self._watch.elapsed - begun

    def _adopt(self, plan: Plan, objective: Objective, allowed: float) -> bool:
        # Two orders of a queue that cost the same could else take turns for ever.
        if plan in self._adopted or not self._keeps_rules(plan):
            return False
        chain = Chain.of(self._schedule, plan)
        old, new = objective.score(self.chain), objective.score(chain)
        # What is asked covers the penalties that go. But undoing a swap can also add some.
        spared = max(old.terms.changes - new.terms.changes, 0)
        spared += max(old.terms.tail_changes - new.terms.tail_changes, 0)
        lost = new.objective - old.objective
        if lost > ROUNDING and lost + spared >= allowed - ROUNDING:
            return False
        self.plan, self.chain = plan, chain
        self._adopted.append(plan)
        return True

    def _keeps_rules(self, plan: Plan) -> bool:
        """All that the plan keeps, which with best effort may not be all there are."""
        if not (broken := {fault.message for fault in violations(self._schedule, plan)}):
            return True
        if self._broken is None:
            self._broken = {fault.message for fault in violations(self._schedule, self.plan)}
        return broken <= self._broken
