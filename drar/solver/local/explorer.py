"""Runs the local search again and again beside the proof, each time from the best plan of either.

The two meet after counted amounts of work, and never by the clock. So a solve gives the same plan
on any number of threads. Meetings are arranged a few ahead, so that neither waits for the other.
"""

import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial

import numpy as np

from drar.problem.chain import Chain
from drar.problem.plan import Plan
from drar.problem.rules import violations
from drar.solver import tuning
from drar.solver.local.recipes import Recipes
from drar.solver.local.runs import Found, LocalSearch, Pricing, Run
from drar.solver.proof.pool import Candidate, Pool
from drar.solver.threads import Threads
from drar.solver.watch import Watch
from drar_documents.errors import Fault


@dataclass(frozen=True)
class _Nearest:
    found: Found
    plan: Plan


class Explorer:
    def __init__(
        self, search: LocalSearch, pool: Pool, watch: Watch, is_second: bool = False
    ) -> None:
        """Where there is no proof, a second one takes its place."""
        self._is_second = is_second
        self._search, self._pool, self._watch = search, pool, watch
        self._stretch = max(tuning.STRETCH * search.size, tuning.WORK_IN_A_STEP)
        self._starts: Sequence[Plan] = ()
        self._run: Run | None = None
        self._recipes, self._begun, self._runs = Recipes(search, first=is_second), 0.0, 0
        self._pace, self._told_at = np.inf, 0
        """The last run's work in a second, and this one's when its plan was last handed over."""
        self._told, self._level = np.inf, np.inf
        """The run's cost when its plan was last handed over, and the objective before the run."""
        self._merit, self._is_wanted = 1.0, True
        self._best: Candidate | None = None
        """Of those that this search has found or heard of. The pool may not have it yet."""
        self._nearest: _Nearest | None = None

    def nearest(self) -> Plan:
        """For want of a valid plan: the one that breaks fewest rules, and none that never gives."""
        assert self._nearest
        search, plan = self._search, self._nearest.plan
        if self._nearest.found.breaches.hard:
            run = Run(search, plan, tuning.LAST_RESORT, Pricing(), 0)
            while run.found.breaches.hard and not run.is_over:
                run.advance(tuning.LEAST_STEP)
            # With no flights, no such rule can break.
            idle = search.evaluator.plan(search.evaluator.decisions(Plan({})))
            plan = idle if run.found.breaches.hard else run.plan()
        price = search.objective.score(Chain.of(search.schedule, plan)).price
        run = Run(search, plan, tuning.LAST_RESORT, Pricing(price, is_exact=True), 0)
        while not (run.is_over or self._watch.reason_to_stop()):
            run.advance(tuning.WORK_IN_A_STEP)
        return plan if run.found.breaches.hard else run.plan()

    def nearest_violations(self) -> list[Fault]:
        """Of the best plan so far, if there is one yet."""
        return violations(self._search.schedule, self._nearest.plan) if self._nearest else []

    def begin(self, starts: Sequence[Plan]) -> None:
        """One short run from the best plan. If none is valid, from each until one is repaired."""
        self._starts, pool = starts, self._pool
        self._best = pool.best if pool.candidates else None
        for start in [pool.best.plan] if pool.candidates else starts:
            self._start_run(start, self._recipes.first(bool(pool.candidates)), Pricing())
            while self._run:
                self._watch.check()
                self._offer(self._explore(tuning.WORK_IN_A_STEP))
            if pool.candidates:
                break

    @contextmanager
    def beside(
        self, threads: Threads, on_news: Callable[[], None] = lambda: None
    ) -> Iterator[None]:
        """The block's work paces the search. `on_news` is called after each meeting."""
        meter, due = self._watch.meter, self._watch.meter.work
        pending: deque[Callable[[], Candidate | None]] = deque()

        def meet() -> None:
            nonlocal due
            while meter.work >= due:
                due += self._stretch
                if len(pending) == tuning.MEETINGS_AHEAD:
                    self._offer(pending.popleft()())
                    self._watch.check()
                    on_news()
                best = self._pool.best if self._pool.candidates else None
                pending.append(threads.in_turn(partial(self._explore_stretch, best, meter.work)))

        meter.on_work, self._is_wanted = meet, True
        try:
            meet()
            yield
            while pending and not self._pool.is_proven:
                self._offer(pending.popleft()())
        finally:
            meter.on_work, self._is_wanted = None, False
            threads.end_turns()
            self._is_wanted = True

    def alone(self, is_done: Callable[[], bool]) -> None:
        """Until it has found nothing better for a long while."""
        pool, work, gained_at = self._pool, 0, 0
        patience = tuning.PATIENCE_ALONE * self._search.size
        while not is_done() and (self._run or work - gained_at < max(patience, gained_at)):
            best, nearest = pool.best if pool.candidates else None, self._nearest
            self._hear(best)
            self._offer(self._explore(tuning.WORK_IN_A_STEP))
            self._watch.check()
            self._watch.spend(int(tuning.SLOWNESS * tuning.WORK_IN_A_STEP))
            work += tuning.WORK_IN_A_STEP
            if best:
                gain = best.score.objective - pool.best.score.objective
                gained_at = work if gain > pool.tolerance / 10 else gained_at
            elif self._nearest is not nearest:
                gained_at = work

    def hand_over(self, other: "Explorer") -> None:
        """Once the clock or a stop has ended the search: what either has not told of yet."""
        runs = [(each._run, each) for each in (self, other) if each._run]
        if runs:
            run, owner = min(runs, key=lambda each: each[0].found)
            self._note(run)
            if run.found.cost < owner._told:
                self._offer(self._found(run))
        self._offer(self._best)
        self._offer(other._best)

    def _offer(self, candidate: Candidate | None) -> None:
        if candidate:
            self._pool.admit(candidate)

    def _hear(self, best: Candidate | None) -> None:
        if best and best.beats(self._best) and not self._pool.has_bound:
            self._best = best
        elif best and best.beats(self._best):
            # The proof has found a better plan by itself.
            self._best, self._level = best, best.score.objective
            self._run, self._merit = None, tuning.LEAST_MERIT

    def _found(self, run: Run) -> Candidate | None:
        begun, plan = time.thread_time(), self._search.if_valid(run)
        found = self._pool.scored(plan) if plan else None
        if plan and plan.rebookings:
            # The baselines have none, so their figures say little of how long the result takes.
            self._watch.make_room(tuning.JUDGINGS_AT_THE_END * (time.thread_time() - begun))
        self._best = found if found and found.beats(self._best) else self._best
        return found

    def _explore_stretch(self, best: Candidate | None, proof_work: int) -> Candidate | None:
        """A proof that ends soon needs little help, so the search's share grows with the proof."""
        self._hear(best)
        share = min(
            tuning.FIRST_SHARE + proof_work / self._search.size / tuning.WORK_FOR_A_WHOLE_SHARE, 1
        )
        # The LP sees only a part of what people cost, and no limit on changes. So there the plans
        # are this search's.
        schedule = self._search.schedule
        is_helped = self._pool.has_bound and not schedule.people and schedule.max_changes is None
        share = share * self._merit if self._best and is_helped else 1
        return self._explore(int(share * self._stretch / tuning.SLOWNESS))

    def _explore(self, work: int) -> Candidate | None:
        """Returns a valid plan if it is the run's last, or much better than the one before."""
        if not self._run:
            self._start_next(self._best)
        run, watch = self._run, self._watch
        assert run
        while work > 0 and self._is_wanted and not run.is_over:
            is_late = watch.elapsed > watch.time_limit / 2 or self._recipes.is_last
            if is_late and self._begun < 0.97 * watch.time_limit:
                share = (watch.elapsed - self._begun) / (0.98 * watch.time_limit - self._begun)
                run.keep_to(share, may_linger=self._recipes.is_last)
            work -= run.advance(min(work, tuning.WORK_IN_A_STEP))
        if run.is_over:
            self._note(run)
            self._run, self._pace = None, run.spent / max(watch.elapsed - self._begun, 1e-3)
        cost = run.found.cost
        if any(run.found.breaches) or cost >= self._told * (1 if run.is_over else tuning.NEWS):
            return None
        if not run.is_over and self._best and run.spent < self._told_at + self._search.judging:
            return None
        self._told, self._told_at = cost, run.spent
        return self._found(run)

    def _start_next(self, best: Candidate | None) -> None:
        self._runs += 1
        objective = best.score.objective if best else np.inf
        has_paid = objective < self._level * (1 - tuning.WORTH_A_RUN)
        self._merit = 1.0 if has_paid else max(self._merit * tuning.MERIT_LOST, tuning.LEAST_MERIT)
        self._level = objective
        if best:
            is_robust = best.score.worst_loss - best.score.mean_loss > (
                tuning.WORTH_A_DESCENT * objective
            )
            price = best.score.price if is_robust and self._runs % 2 else np.inf
            left = (self._watch.time_limit - self._watch.elapsed) * self._pace / self._search.size
            self._start_run(best.plan, self._recipes.improving(has_paid, left), Pricing(price))
        else:
            assert self._nearest
            starts = [self._nearest.plan, *self._starts]
            start = starts[self._runs // 2 % len(starts)]
            self._start_run(start, self._recipes.seeking(), Pricing())

    def _start_run(self, start: Plan, recipe: tuning.Recipe, pricing: Pricing) -> None:
        self._run = run = Run(
            self._search, start, recipe, pricing, 2**32 * (1 + self._is_second) + self._runs
        )
        self._begun, self._told_at = self._watch.elapsed, 0
        # Loading a start may repair it, and then that is news too.
        self._told = np.inf if any(run.found.breaches) or not self._best else run.found.cost

    def _note(self, run: Run) -> None:
        if not self._best and (not self._nearest or run.found < self._nearest.found):
            self._nearest = _Nearest(run.found, run.plan())
