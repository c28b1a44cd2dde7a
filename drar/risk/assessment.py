"""A routing's risk, in the shapes of the result."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from drar.problem.chain import Chain
from drar.problem.live.forecast import expected_arrivals, expected_departures
from drar.problem.plan import Plan, aircraft_by_flight
from drar.problem.schedule import Schedule
from drar.risk.losses import Losses
from drar.risk.objective import Objective
from drar.risk.propagation import ScenarioDelays, propagate
from drar.runtime.arrays import Floats
from drar_documents.errors import Fault
from drar_documents.request import ModelSettings
from drar_documents.result import (
    Baseline,
    FlightRisk,
    Lateness,
    Money,
    Punctuality,
    Risk,
    SampledRisk,
    Terms,
)

_ON_TIME_MINUTES = 15
_PRICED = [name for name in Money.model_fields if name not in ("total", "currency")]


@dataclass(frozen=True)
class Assessment:
    plan: Plan
    objective: float
    terms: Terms
    cost: Money | None
    punctuality: Punctuality | None
    risk: Risk
    out_of_sample: SampledRisk | None
    chain: Chain
    inherited: Floats
    """By flight, like the next two."""
    from_crews: Floats
    long_delay_probability: Floats
    losses: Losses
    """On the optimised scenarios."""
    by_scenario: ScenarioDelays
    """Out of sample, or else on the optimised scenarios."""


@dataclass(frozen=True)
class Assessor:
    """Measures every routing of one request on the same scenarios."""

    schedule: Schedule
    objective: Objective
    held_out: Floats | None
    currency: str | None = None

    def assess(self, plan: Plan) -> Assessment:
        """The plan must fly no flight twice."""
        threshold, people = self.objective.model.threshold_minutes, self.schedule.people
        price = self.objective.model.cost_per_delay_minute
        chain = Chain.of(self.schedule, plan)
        score = self.objective.score(chain)
        sampled = propagate(chain, self.objective.scenarios)
        risk = Risk(
            **dict(sampled.summary(threshold, price)),
            worst_case_propagated_delay=self.objective.worst_propagated_delay(chain),
            worst_case_long_delay_probability=score.worst_long_delay_probability,
            worst_case_is_exact=people.has_exact_worst_case or not self.objective.radius,
        )
        unseen = None if self.held_out is None else propagate(chain, self.held_out)
        losses, cost = (unseen or sampled).losses, None
        if price:
            unflown = plan.cancelled(len(self.schedule.flights))
            cost = self._money(
                flying=chain.tally.flying_cost,
                delay=price * float(losses.delay.mean()),
                missed_connections=price * float(losses.missed_connections.mean()),
                duty_overruns=price * float(losses.duty_overruns.mean()),
                cancellations=price * cancelling(self.schedule, self.objective.model, unflown),
                end_positions=chain.tally.shortage_cost,
                ferries=chain.tally.ferry_cost,
                substitutions=chain.tally.substitution_cost,
                reserves=chain.tally.reserve_cost,
                rebookings=price * chain.tally.rebookings,
                stranded=price * chain.tally.stranded,
            )
        return Assessment(
            plan=plan,
            objective=score.objective,
            terms=score.terms,
            cost=cost,
            punctuality=self._punctuality(plan, (unseen or sampled).total),
            risk=risk,
            out_of_sample=unseen.summary(threshold, price) if unseen else None,
            chain=chain,
            inherited=sampled.propagated.mean(axis=1),
            from_crews=sampled.from_crews(),
            long_delay_probability=(sampled.total > threshold).mean(axis=1),
            losses=sampled.losses,
            by_scenario=(unseen or sampled).by_scenario(),
        )

    def flights(self, assessment: Assessment, current: Plan | None) -> list[FlightRisk]:
        aircraft = aircraft_by_flight(assessment.plan.routes)
        chain = assessment.chain
        slacks = dict(zip(chain.flights.tolist(), chain.slacks.tolist(), strict=True))
        inherited, long = assessment.inherited.tolist(), assessment.long_delay_probability.tolist()
        from_crews = assessment.from_crews.tolist()
        expected = expected_departures(self.schedule, assessment.plan)
        landings = expected_arrivals(self.schedule, assessment.plan)
        unchanged = expected_departures(self.schedule, current or Plan({}))
        return [
            FlightRisk(
                id=flight.id,
                aircraft=aircraft.get(j),
                slack_minutes=slacks[j] if math.isfinite(slacks.get(j, math.inf)) else None,
                mean_propagated_delay=inherited[j],
                mean_crew_delay=from_crews[j],
                delay_source=_source(inherited[j], from_crews[j]),
                long_delay_probability=long[j],
                shift_minutes=assessment.plan.shifts.get(j, 0) / 60,
                expected_departure=expected.get(j),
                expected_arrival=landings.get(j),
                current_expected_departure=unchanged.get(j),
                held_until=expected.get(j) if j in assessment.plan.holds else None,
            )
            for j, flight in enumerate(self.schedule.flights[: self.schedule.listed])
        ]

    def baseline(
        self, assessment: Assessment, violations: list[Fault], result: Assessment | None
    ) -> Baseline:
        return Baseline(
            **dict(assessment.risk),
            objective=assessment.objective,
            terms=assessment.terms,
            cost=assessment.cost,
            saving=self.extra_cost(assessment, result) if result else None,
            punctuality=assessment.punctuality,
            out_of_sample=assessment.out_of_sample,
            violations=violations,
        )

    def extra_cost(self, plan: Assessment, other: Assessment) -> Money | None:
        """What the plan costs more than the other."""
        if not (plan.cost and other.cost):
            return None
        own, theirs = dict(plan.cost), dict(other.cost)
        return self._money(**{name: own[name] - theirs[name] for name in _PRICED})

    def _money(self, **parts: float) -> Money:
        return Money(**parts, total=sum(parts.values()), currency=self.currency)

    def _punctuality(self, plan: Plan, late: Floats) -> Punctuality | None:
        if not self.schedule.windows:
            return None
        shifts = np.array([plan.shifts.get(j, 0) / 60 for j in range(len(late))])
        if unflown := plan.cancelled(len(late)):
            late, shifts = np.delete(late, unflown, axis=0), np.delete(shifts, unflown)
        return punctuality(late, shifts)


def punctuality(late: Floats, shift_minutes: Floats) -> Punctuality:
    """`late` holds total delays against the new timetable, a row for each flight."""
    new = _lateness(late)
    old = _lateness(late + shift_minutes[:, None]) if shift_minutes.any() else new
    return Punctuality(new_timetable=new, old_timetable=old)


def _lateness(late: Floats) -> Lateness:
    if not late.size:
        return Lateness(mean_minutes=0.0, within_15_minutes=0.0)
    on_time = float((late <= _ON_TIME_MINUTES).mean())
    return Lateness(mean_minutes=float(late.clip(0).mean()), within_15_minutes=on_time)


def cancelling(schedule: Schedule, model: ModelSettings, flights: Iterable[int]) -> float:
    """What leaving these out costs, in minutes, whether or not a rule forbids it. One that was
    cancelled before the request costs nothing more."""
    usual, live = model.cancel_penalty or 0.0, schedule.live
    own = (
        schedule.flights[j].cancel_penalty for j in flights if not (live and live.is_called_off[j])
    )
    return sum(usual if penalty is None else penalty for penalty in own)


def _source(inherited: float, from_crews: float) -> Literal["aircraft", "crew"] | None:
    return None if not inherited else "crew" if 2 * from_crews > inherited else "aircraft"
