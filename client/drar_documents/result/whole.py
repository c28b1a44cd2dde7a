"""The answers as wholes."""

from typing import Literal

from drar_documents.errors import Fault
from drar_documents.request import (
    EvaluationSettings,
    ModelSettings,
    PlacedFerry,
    ReserveCall,
    Route,
    SolverSettings,
    WholePlan,
)
from drar_documents.result.choices import Alternative
from drar_documents.result.figures import (
    Baseline,
    Baselines,
    Comparison,
    Money,
    Punctuality,
    Risk,
    SampledRisk,
    Terms,
)
from drar_documents.result.maintenance import (
    Counters,
    EndCount,
    HangarNight,
    PlannedCheck,
    TaskStatus,
)
from drar_documents.result.people import DutyRisk, ItineraryRisk
from drar_documents.result.plan import Action, Change, Exchange, FlightRisk, Move, Step, TailChange
from drar_documents.result.recovery import Hold, Rebooked, Substituted
from drar_documents.result.values import Part, StoppedBy


class Progress(Part):
    """Where a running search stands."""

    objective: float
    """Of the best routing so far."""
    lower_bound: float | None
    gap: float | None
    elapsed_seconds: float


class AffineFigures(Part):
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


class Settings(Part):
    """The settings used, with every default filled in."""

    version: str
    min_turn_minutes: float
    model: ModelSettings
    solver: SolverSettings
    evaluation: EvaluationSettings | None
    """How `out_of_sample` was drawn. Null if it rests on given samples, or there is none."""


class Result(Part):
    """A plan with its risk. It keeps every rule, unless its status says otherwise."""

    status: Literal["optimal", "feasible", "breaks_rules"]
    """`optimal` if the gap is proven within `solver.gap`. `breaks_rules` needs `best_effort`."""
    violations: list[Fault] = []
    """The rules that the plan breaks."""
    conflict: list[Fault] = []
    """The proof that no plan keeps every rule, if one was found."""
    stopped_by: StoppedBy
    objective: float
    terms: Terms | None = None
    """Null only in a result that an earlier version stored."""
    cost: Money | None = None
    """Null without `cost_per_delay_minute`."""
    lower_bound: float | None
    """No routing has a lower objective. Null for `fifo`, and for a plan that breaks rules."""
    gap: float | None
    """(objective − lower_bound) / objective."""
    routes: list[Route]
    """One for each aircraft, in the request's order; an unused aircraft has no flights."""
    plan: WholePlan | None = None
    """For `current_plan` or `proposed_plan`. Null only if an earlier version stored the result."""
    flights: list[FlightRisk]
    """In the request's order."""
    changes: list[Change] | None
    """Null without a current plan."""
    tail_changes: list[TailChange] | None = None
    """In the request's order. Null without a current plan."""
    steps: list[Step] = []
    """Small changes to the current plan, to be made in order. They need not end at this plan."""
    exchanges: list[Exchange] = []
    """Every swap against a whole current plan, once. Those that stand alone come best first, and
    one last entry holds any others."""
    checks: list[PlannedCheck] = []
    """In order of time."""
    counters: list[Counters] = []
    booked_checks: list[PlannedCheck] = []
    """Those of the aircraft's booked visits that name a check, and are kept."""
    tasks: list[TaskStatus] = []
    hangars: list[HangarNight] = []
    """Each hangar's load, night by night."""
    end_positions: list[EndCount] = []
    duties: list[DutyRisk] = []
    """In the request's order. Like `flights`, they are measured on the optimised scenarios."""
    itineraries: list[ItineraryRisk] = []
    """Those that are ever missed, with the most passengers at risk first."""
    holds: list[Hold] = []
    """In a live plan, like the next four."""
    ferries: list[PlacedFerry] = []
    """In order of departure. `routes` leaves them out."""
    substitutions: list[Substituted] = []
    reserves: list[ReserveCall] = []
    rebookings: list[Rebooked] = []
    """With those who are stranded."""
    actions: list[Action] = []
    """In a live plan. Most urgent first."""
    alternatives: list[Alternative] = []
    """In a live plan: others that really differ from it, and from doing nothing."""
    cancelled: list[str] = []
    """The flights that no aircraft flies, in a live plan or in one that breaks rules."""
    moves: list[Move] = []
    """Best first."""
    moves_alone: Baseline | None = None
    """The current plan's routes, or else FIFO's, at this plan's times. Null if nothing moves."""
    punctuality: Punctuality | None = None
    """Null without `retiming`."""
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


class Evaluation(Part):
    """The request's `proposed_plan`, or else its current plan, measured without a search."""

    violations: list[Fault]
    """The rules that the plan breaks."""
    objective: float | None
    """Null, like `risk`, if a flight is flown twice or, without best effort, wrongly dropped."""
    terms: Terms | None = None
    cost: Money | None = None
    flights: list[FlightRisk]
    checks: list[PlannedCheck] = []
    """As given, or else where they can go. One that does not fit is among the `violations`."""
    counters: list[Counters] = []
    booked_checks: list[PlannedCheck] = []
    """Those of the aircraft's booked visits that name a check, and are kept."""
    tasks: list[TaskStatus] = []
    hangars: list[HangarNight] = []
    """Each hangar's load, night by night."""
    end_positions: list[EndCount] = []
    duties: list[DutyRisk] = []
    itineraries: list[ItineraryRisk] = []
    holds: list[Hold] = []
    """In a live plan, like the next four."""
    ferries: list[PlacedFerry] = []
    """In order of departure. `routes` leaves them out."""
    substitutions: list[Substituted] = []
    reserves: list[ReserveCall] = []
    rebookings: list[Rebooked] = []
    """With those who are stranded."""
    risk: Risk | None
    out_of_sample: SampledRisk | None
    baselines: Baselines
    settings: Settings
    warnings: list[str]


class Validation(Part):
    """All that is wrong with a request."""

    valid: bool
    errors: list[Fault]
    """The first hundred."""
    error_count: int
    warnings: list[str]
