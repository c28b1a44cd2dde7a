"""What comes back: progress, results, evaluations and validations. Durations are minutes."""

from typing import Literal

from pydantic import BaseModel, ConfigDict

from drar.errors import Fault
from drar.request import Distribution, EvaluationSettings, ModelSettings, Route, SolverSettings

StoppedBy = Literal["gap", "time_limit", "request", "no_progress"]
ScenarioSource = Literal["observed", "samples", Distribution]


class _Part(BaseModel):
    model_config = ConfigDict(frozen=True, use_attribute_docstrings=True)


class Progress(_Part):
    """Where a running search stands."""

    objective: float
    """Of the best routing so far."""
    lower_bound: float | None
    gap: float | None
    elapsed_seconds: float


class SampledRisk(_Part):
    """A routing's delays over a set of scenarios."""

    scenarios: int
    """How many scenarios the figures rest on."""
    mean_propagated_delay: float
    """Inherited delay, summed over the flights."""
    std_propagated_delay: float
    long_delay_probability: float
    """The share of scenarios in which some flight has a long delay."""
    long_delay_share: float
    """The share of flights with a long delay."""
    max_delay_percentiles: dict[str, float]
    """Percentiles 50, 75, 90, 95 and 99 of each scenario's largest total delay."""


class Risk(SampledRisk):
    """The sampled figures, and the worst case that the method guards against."""

    worst_case_propagated_delay: float
    worst_case_long_delay_probability: float


class Baseline(Risk):
    """Another routing, measured on the same scenarios."""

    objective: float
    out_of_sample: SampledRisk | None
    violations: list[Fault]
    """The rules that it breaks."""


class Baselines(_Part):
    fifo: Baseline | None
    """First in, first out. Null if the aircraft are too few for any routing."""
    current: Baseline | None
    """Null without `current_routes`, or if they don't fly each flight exactly once."""


class Saving(_Part):
    """A baseline's propagated delay less the result's, scenario by scenario."""

    mean: float
    standard_error: float | None
    """Of the mean, from the choice of scenarios alone. Null if there is only one."""
    better_share: float
    """The share of scenarios in which the result has less propagated delay."""
    worse_share: float


class Outlook(_Part):
    """How one routing's delay varies. Each list holds the percentiles 0, 1, 2 … 100."""

    propagated_delay: list[float]
    """Summed over the flights."""
    max_delay: list[float]
    """The largest total delay of any flight."""
    saving: Saving | None
    """Null for the result itself."""


class Comparison(_Part):
    """The result beside its baselines: out of sample, or else on the optimised scenarios."""

    source: ScenarioSource
    """`observed` days, `evaluation.samples`, or what the scenarios were drawn from."""
    past_days: int
    """How many days the request's `delays` cover."""
    result: Outlook
    fifo: Outlook | None
    current: Outlook | None


class FlightRisk(_Part):
    """One flight in a routing."""

    id: str
    aircraft: str
    slack_minutes: float | None
    """Spare ground time before it; null for an aircraft's first flight."""
    mean_propagated_delay: float
    long_delay_probability: float


class AffineFigures(_Part):
    """The paper's MILP in its own terms. Its rule overstates delay, so these exceed the exact."""

    objective: float
    """`worst_case_propagated_delay` + `risk_weight` × `alpha`."""
    alpha: float
    """The worst-case long-delay probability under the affine rule."""
    worst_case_propagated_delay: float
    lower_bound: float
    """No routing and rule has a lower affine objective. It is no bound on the exact objective."""
    gap: float
    stopped_by: StoppedBy
    only_start: bool
    """True if the search was cut short while it still held the routing that it started from."""
    solves: int
    """How many MILPs were run."""


class Change(_Part):
    """A connection that `current_routes` does not have."""

    aircraft: str
    airport: str
    inbound: str
    outbound: str
    current_outbound: str | None
    """What follows `inbound` in the current plan, if anything."""


class TailChange(_Part):
    """A flight on another aircraft than in `current_routes`."""

    flight: str
    aircraft: str
    current_aircraft: str


class Settings(_Part):
    """The settings used, with every default filled in."""

    version: str
    min_turn_minutes: float
    model: ModelSettings
    solver: SolverSettings
    evaluation: EvaluationSettings | None
    """How `out_of_sample` was drawn. Null if it rests on given samples, or there is none."""


class Result(_Part):
    """A routing that obeys every rule, with its risk."""

    status: Literal["optimal", "feasible"]
    """`optimal` if the gap is proven within `solver.gap`."""
    stopped_by: StoppedBy
    objective: float
    lower_bound: float | None
    """No routing has a lower objective. Null for `fifo`, which does not search."""
    gap: float | None
    """(objective − lower_bound) / objective."""
    routes: list[Route]
    """One for each aircraft, in the request's order; an unused aircraft has no flights."""
    flights: list[FlightRisk]
    """In the request's order."""
    changes: list[Change] | None
    """Null without `current_routes`."""
    tail_changes: list[TailChange] | None = None
    """In the request's order. Null without `current_routes`."""
    risk: Risk
    out_of_sample: SampledRisk | None
    """On scenarios that the search never saw, if there are any."""
    baselines: Baselines
    comparison: Comparison
    affine: AffineFigures | None = None
    """Null unless `solver.formulation` is `affine`."""
    settings: Settings
    assumptions: list[str] = []
    """The request's own."""
    warnings: list[str]
    solve_seconds: float


class Evaluation(_Part):
    """The request's `current_routes`, measured without a search."""

    violations: list[Fault]
    """The rules that the plan breaks."""
    objective: float | None
    """Null, like `risk`, if the plan doesn't fly each flight exactly once."""
    flights: list[FlightRisk]
    risk: Risk | None
    out_of_sample: SampledRisk | None
    baselines: Baselines
    settings: Settings
    warnings: list[str]


class Validation(_Part):
    """All that is wrong with a request."""

    valid: bool
    errors: list[Fault]
    """The first hundred."""
    error_count: int
    warnings: list[str]
