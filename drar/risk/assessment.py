"""A routing's risk, in the shapes of the result."""

import math
from dataclasses import dataclass

from drar.arrays import Floats
from drar.errors import Fault
from drar.problem.schedule import Chain, Routing, Schedule
from drar.result import Baseline, FlightRisk, Risk, SampledRisk
from drar.risk.objective import Objective
from drar.risk.propagation import ScenarioDelays, propagate


@dataclass(frozen=True)
class Assessment:
    routing: Routing
    objective: float
    risk: Risk
    out_of_sample: SampledRisk | None
    chain: Chain
    inherited: Floats
    """By flight, like `long_delay_probability`."""
    long_delay_probability: Floats
    by_scenario: ScenarioDelays
    """Out of sample, or else on the optimised scenarios."""


@dataclass(frozen=True)
class Assessor:
    """Measures every routing of one request on the same scenarios."""

    schedule: Schedule
    objective: Objective
    held_out: Floats | None

    def assess(self, routing: Routing) -> Assessment:
        """The routing must fly each flight once."""
        threshold = self.objective.model.threshold_minutes
        chain = self.schedule.chain(routing)
        score = self.objective.score(chain)
        sampled = propagate(chain, self.objective.scenarios)
        risk = Risk(
            **dict(sampled.summary(threshold)),
            worst_case_propagated_delay=score.worst_propagated_delay,
            worst_case_long_delay_probability=score.worst_long_delay_probability,
        )
        unseen = None if self.held_out is None else propagate(chain, self.held_out)

        return Assessment(
            routing=routing,
            objective=score.objective,
            risk=risk,
            out_of_sample=unseen.summary(threshold) if unseen else None,
            chain=chain,
            inherited=sampled.propagated.mean(axis=1),
            long_delay_probability=(sampled.total > threshold).mean(axis=1),
            by_scenario=(unseen or sampled).by_scenario(),
        )

    def flights(self, assessment: Assessment) -> list[FlightRisk]:
        aircraft = {j: name for name, route in assessment.routing.items() for j in route}
        chain = assessment.chain
        slacks = dict(zip(chain.flights.tolist(), chain.slacks.tolist(), strict=True))
        inherited, long = assessment.inherited.tolist(), assessment.long_delay_probability.tolist()
        return [
            FlightRisk(
                id=flight.id,
                aircraft=aircraft[j],
                slack_minutes=slacks[j] if math.isfinite(slacks[j]) else None,
                mean_propagated_delay=inherited[j],
                long_delay_probability=long[j],
            )
            for j, flight in enumerate(self.schedule.flights)
        ]

    def baseline(self, assessment: Assessment, violations: list[Fault]) -> Baseline:
        return Baseline(
            **dict(assessment.risk),
            objective=assessment.objective,
            out_of_sample=assessment.out_of_sample,
            violations=violations,
        )
