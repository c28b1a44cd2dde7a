"""One request made ready: its schedule, scenarios and objective, and the answers built on them."""

import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property

from drar.delays.scenarios import build_scenarios, evaluation_of
from drar.problem.baselines import GivenPlans
from drar.problem.changes import changed_connections, changed_tails
from drar.problem.end_positions import end_counts
from drar.problem.impossibility import plain_conflict
from drar.problem.maintenance.status import MaintenanceStatus
from drar.problem.maintenance.warnings import nearly_due_warnings
from drar.problem.partial_fifo import partial_fifo
from drar.problem.people.warnings import crew_warnings
from drar.problem.plan import Plan, Routing
from drar.problem.recovery.deciding import decided
from drar.problem.recovery.writing import Recovery
from drar.problem.rules import flies_each_flight_once, violations
from drar.problem.scheduling import schedule_of
from drar.problem.warnings import schedule_warnings
from drar.problem.writing import written
from drar.risk.actions import actions_of
from drar.risk.assessment import Assessment, Assessor
from drar.risk.exchanges import exchanges_of
from drar.risk.moves import moves_of
from drar.risk.objective import Objective
from drar.risk.outlook import outlook
from drar.risk.padding import padded
from drar.risk.people import duties_of, itineraries_of
from drar.risk.steps import Stage, steps_of
from drar.solver.outcome import Outcome, is_proven, relative_gap
from drar_documents.request import Request
from drar_documents.result import (
    AffineFigures,
    Aim,
    Alternative,
    Baseline,
    Baselines,
    Comparison,
    DutyRisk,
    Evaluation,
    ItineraryRisk,
    Result,
    Settings,
    Step,
)
from drar_documents.version import __version__

_MOST_ROUNDING = 1e-5
_ONLY_START = (
    "The affine search was cut short before it improved on its start. The routing is the one that "
    "the formulation routes found, and not a choice of the affine MILP."
)


class Study:
    def __init__(self, request: Request, should_stop: Callable[[], bool] | None = None) -> None:
        """The request's fields must have been checked."""
        scenarios, evaluation = build_scenarios(request), evaluation_of(request)
        self.schedule = schedule_of(request)
        self.objective = Objective.of(request.model, padded(scenarios.optimised, self.schedule))
        held_out = None if scenarios.held_out is None else padded(scenarios.held_out, self.schedule)
        self.given = GivenPlans(self.schedule, self.objective.route_delay, should_stop)
        self._assessor = Assessor(self.schedule, self.objective, held_out, request.costs.currency)
        self._warnings = schedule_warnings(request, self.given) + scenarios.warnings
        self._source = (
            (evaluation.distribution or "samples") if evaluation else request.model.scenarios
        )
        self._past_days = scenarios.past_days
        self._assumptions = request.assumptions
        self._settings = Settings(
            version=__version__,
            min_turn_minutes=request.min_turn_minutes,
            model=request.model,
            solver=request.solver,
            evaluation=evaluation if evaluation and evaluation.samples is None else None,
        )

    def measure_baselines(self) -> float:
        """Returns the seconds that measuring one routing takes, as the result will need them."""
        started = time.monotonic()
        measured = [baseline for baseline in (self._fifo, self._current) if baseline]
        return (time.monotonic() - started) / max(len(measured), 1)

    def fifo_as_it_is(self) -> Outcome:
        """What the method `fifo` gives with best effort, whichever rules it breaks."""
        plan = self.given.fifo or self.given.completed(partial_fifo(self.schedule))
        return Outcome(plan, None, "no_progress", plain_conflict(self.schedule))

    def result(
        self, outcome: Outcome, started: float, affine: AffineFigures | None = None
    ) -> Result:
        plan = outcome.plan.in_order(self.schedule.aircraft_by_id)
        broken = violations(self.schedule, plan)
        if broken and not (self._settings.solver.best_effort and self._can_be_scored(plan)):
            raise AssertionError(f"The search returned a routing that breaks a rule: {broken[0]}")
        if outcome.conflict and not broken:
            raise AssertionError(f"A routing keeps every rule, despite: {outcome.conflict[0]}")
        assessment = self._assessor.assess(plan)
        objective = assessment.objective
        bound = None if broken else outcome.lower_bound
        if bound is not None:
            if bound > objective + _MOST_ROUNDING * max(objective, 1):
                raise AssertionError(
                    f"The bound {bound} is above a routing's objective, {objective}"
                )
            bound = min(bound, objective)
        proven = bound is not None and is_proven(objective, bound, self._settings.solver.gap)
        # A proven start does not make up for an affine search that was cut short.
        cut_short = affine is not None and outcome.stopped_by != "no_progress"
        flown = decided(self.schedule, plan)
        status, recovery = MaintenanceStatus(flown, plan), self._recovery(plan)
        whole, warnings = written(self.schedule, status, recovery), self._warnings_of(status)
        return Result(
            status="breaks_rules" if broken else "optimal" if proven else "feasible",
            violations=broken,
            conflict=list(outcome.conflict),
            stopped_by="gap" if proven and not cut_short else outcome.stopped_by,
            objective=objective,
            terms=assessment.terms,
            cost=assessment.cost,
            lower_bound=bound,
            gap=None if bound is None else relative_gap(objective, bound),
            routes=whole.routes,
            plan=whole,
            flights=self._assessor.flights(assessment, self.given.current),
            changes=changed_connections(flown, plan.routes),
            tail_changes=changed_tails(self.schedule, plan.routes),
            steps=self._steps(outcome.stages, assessment),
            exchanges=exchanges_of(self.given, plan, self.objective, len(broken)),
            checks=status.checks,
            counters=status.counters,
            booked_checks=status.booked_checks,
            tasks=status.tasks,
            hangars=status.hangars,
            end_positions=end_counts(flown, plan.routes),
            duties=self._duties(assessment),
            itineraries=self._itineraries(assessment),
            **recovery.result_fields,
            actions=actions_of(self.given, plan, self.objective, broken),
            alternatives=[self._alternative(*each) for each in outcome.alternatives.items()],
            cancelled=[flown.flights[j].id for j in plan.cancelled(flown.listed)],
            moves=moves_of(self.schedule, plan, self.objective),
            moves_alone=self._moves_alone(assessment),
            punctuality=assessment.punctuality,
            risk=assessment.risk,
            out_of_sample=assessment.out_of_sample,
            baselines=self._baselines(assessment),
            comparison=self._comparison(assessment),
            affine=affine,
            settings=self._settings,
            assumptions=self._assumptions,
            warnings=warnings + ([_ONLY_START] if affine and affine.only_start else []),
            solve_seconds=time.monotonic() - started,
        )

    def evaluation(self) -> Evaluation:
        given = self.given
        if plan := given.proposed:
            assessment, broken = self._assessed(plan), given.proposed_violations
        else:
            plan = given.current or Plan({})
            assessment, broken = self._current, given.current_violations
        flown = decided(self.schedule, plan)
        status = MaintenanceStatus(flown, plan)
        return Evaluation(
            violations=broken,
            objective=assessment.objective if assessment else None,
            terms=assessment.terms if assessment else None,
            cost=assessment.cost if assessment else None,
            flights=self._assessor.flights(assessment, given.current) if assessment else [],
            checks=status.checks,
            counters=status.counters,
            booked_checks=status.booked_checks,
            tasks=status.tasks,
            hangars=status.hangars,
            end_positions=end_counts(flown, plan.routes),
            duties=self._duties(assessment) if assessment else [],
            itineraries=self._itineraries(assessment) if assessment else [],
            **self._recovery(plan).result_fields,
            risk=assessment.risk if assessment else None,
            out_of_sample=assessment.out_of_sample if assessment else None,
            baselines=self._baselines(assessment),
            settings=self._settings,
            warnings=self._warnings_of(status),
        )

    def _steps(self, stages: Sequence[Stage], result: Assessment) -> list[Step]:
        """None are advised where the objective prefers the current routes."""
        current = self._current
        if not (stages and current) or _flying(current.plan) == _flying(result.plan):
            return []
        return list(steps_of(self._assessor, current, result, stages))

    def _alternative(self, aim: Aim, plan: Plan) -> Alternative:
        status = MaintenanceStatus(decided(self.schedule, plan), plan)
        measured = self._assessor.assess(plan)
        return Alternative(
            aim=aim,
            plan=written(self.schedule, status, self._recovery(plan)),
            changes=self.schedule.changes_in(plan.routes),
            objective=measured.objective,
            terms=measured.terms,
            cost=measured.cost,
            risk=measured.risk,
            out_of_sample=measured.out_of_sample,
        )

    def _moves_alone(self, result: Assessment) -> Baseline | None:
        if not ((rival := self._current or self._fifo) and result.plan.shifts):
            return None
        plan = replace(rival.plan, shifts=result.plan.shifts)
        broken = violations(self.schedule, plan)
        return self._assessor.baseline(self._assessor.assess(plan), broken, result)

    def _warnings_of(self, status: MaintenanceStatus) -> list[str]:
        crews = crew_warnings(self.schedule, status.plan)
        return [*self._warnings, *nearly_due_warnings(status), *crews]

    def _duties(self, plan: Assessment) -> list[DutyRisk]:
        return duties_of(self.schedule, plan.chain.aboard, plan.losses.overrun_probability)

    def _itineraries(self, plan: Assessment) -> list[ItineraryRisk]:
        return itineraries_of(self.schedule, plan.losses.missed_probability)

    @cached_property
    def _fifo(self) -> Assessment | None:
        return None if self.given.fifo is None else self._assessor.assess(self.given.fifo)

    @cached_property
    def _current(self) -> Assessment | None:
        return self._assessed(self.given.current)

    def _assessed(self, plan: Plan | None) -> Assessment | None:
        return self._assessor.assess(plan) if plan and self._can_be_scored(plan) else None

    def _can_be_scored(self, plan: Plan) -> bool:
        if not self._settings.solver.best_effort:
            return flies_each_flight_once(self.schedule, plan.routes)
        flown = [j for route in plan.routes.values() for j in route]
        return len(set(flown)) == len(flown)

    def _recovery(self, plan: Plan) -> Recovery:
        return Recovery(self.schedule, plan, self.objective.model.cost_per_delay_minute)

    def _baselines(self, result: Assessment | None) -> Baselines:
        baseline, fifo, current = self._assessor.baseline, self._fifo, self._current
        return Baselines(
            fifo=baseline(fifo, self.given.fifo_violations, result) if fifo else None,
            current=baseline(current, self.given.current_violations, result) if current else None,
        )

    def _comparison(self, result: Assessment) -> Comparison:
        price = self.objective.model.cost_per_delay_minute
        fifo, current = (
            outlook(baseline, price, result) if baseline else None
            for baseline in (self._fifo, self._current)
        )
        return Comparison(
            source=self._source,
            past_days=self._past_days,
            result=outlook(result, price),
            fifo=fifo,
            current=current,
        )


def _flying(plan: Plan) -> Routing:
    return {name: route for name, route in plan.routes.items() if route}
