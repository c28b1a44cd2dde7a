"""What a plan risks and costs, alone and beside others."""

from typing import Literal

from drar_documents.errors import Fault
from drar_documents.request import Distribution
from drar_documents.result.values import Part

ScenarioSource = Literal["observed", "samples", Distribution]


class SampledRisk(Part):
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
    mean_cost: float | None = None
    """In money: delay, missed connections and overruns. Null without `cost_per_delay_minute`."""
    mean_missed_passengers: float = 0.0
    """How many miss a connection, or are booked on a cancelled flight."""
    mean_duty_overruns: float = 0.0
    """How many duties end after their `latest_end`."""


class Risk(SampledRisk):
    """The sampled figures, and the worst case that the method guards against."""

    worst_case_propagated_delay: float
    worst_case_long_delay_probability: float
    worst_case_is_exact: bool = True
    """False where crews or curves leave only an upper bound on the worst case of delay."""


class Terms(Part):
    """The objective's parts, in minutes. They add up to it."""

    propagated_delay: float
    """The worst case that the method guards against. 0 if any curve is used."""
    risk: float
    """`risk_weight` times the worst-case long-delay probability."""
    long_delays: float = 0.0
    changes: float = 0.0
    tail_changes: float = 0.0
    preferred_connections: float = 0.0
    retiming: float = 0.0
    cancellations: float = 0.0
    flying: float = 0.0
    """Each aircraft's cost above the cheapest of its fleet, over `cost_per_delay_minute`."""
    delay_cost: float = 0.0
    """In place of `propagated_delay` if any curve is used: what the inherited delay costs."""
    missed_connections: float = 0.0
    duty_overruns: float = 0.0
    end_positions: float = 0.0
    ferries: float = 0.0
    substitutions: float = 0.0
    reserves: float = 0.0
    rebookings: float = 0.0
    """For the passengers who reach their destination otherwise than booked."""
    stranded: float = 0.0
    """For those who don't."""


class Money(Part):
    """In the currency of the request's prices."""

    flying: float
    """Block hours times `cost_per_hour`."""
    delay: float
    """What the propagated delay costs, by the curves or else at `cost_per_delay_minute`. Like the
    next two it is a mean, out of sample where there is one."""
    missed_connections: float = 0.0
    duty_overruns: float = 0.0
    cancellations: float = 0.0
    """Each unflown flight's `cancel_cost`, or else its penalty at the price of a minute."""
    end_positions: float = 0.0
    """For the aircraft that are short at the end."""
    ferries: float = 0.0
    """With their block hours, which `flying` leaves out."""
    substitutions: float = 0.0
    reserves: float = 0.0
    rebookings: float = 0.0
    stranded: float = 0.0
    total: float
    currency: str | None = None
    """The request's `costs.currency`."""


class Lateness(Part):
    """Of arrivals, over flights and scenarios. An early one counts as 0."""

    mean_minutes: float
    within_15_minutes: float
    """The share of arrivals."""


class Punctuality(Part):
    """Out of sample where there is one. Moving a flight later renames some of its lateness."""

    new_timetable: Lateness
    old_timetable: Lateness


class Baseline(Risk):
    """Another routing, measured on the same scenarios."""

    objective: float
    terms: Terms | None = None
    cost: Money | None = None
    saving: Money | None = None
    """Its cost less the result's. Null, like `cost`, without `cost_per_delay_minute`."""
    punctuality: Punctuality | None = None
    out_of_sample: SampledRisk | None
    violations: list[Fault]
    """The rules that it breaks."""


class Baselines(Part):
    fifo: Baseline | None
    """First in, first out. Null if the aircraft are too few for any routing."""
    current: Baseline | None
    """Null without a current plan, or if an evaluation would give it no objective."""


class Saving(Part):
    """A baseline's propagated delay or cost less the result's, scenario by scenario."""

    mean: float
    standard_error: float | None
    """Of the mean, from the choice of scenarios alone. Null if there is only one."""
    better_share: float
    """The share of scenarios in which the result has less."""
    worse_share: float


class Outlook(Part):
    """How one routing's delay varies. Each list holds the percentiles 0, 1, 2 … 100."""

    propagated_delay: list[float]
    """Summed over the flights."""
    max_delay: list[float]
    """The largest total delay of any flight."""
    saving: Saving | None
    """Of propagated delay. Null for the result itself."""
    cost: list[float] | None = None
    """In money, like `cost.total`. Null without `cost_per_delay_minute`."""
    cost_saving: Saving | None = None


class Comparison(Part):
    """The result beside its baselines: out of sample, or else on the optimised scenarios."""

    source: ScenarioSource
    """`observed` days, `evaluation.samples`, or what the scenarios were drawn from."""
    past_days: int
    """How many days the request's `delays` cover."""
    result: Outlook
    fifo: Outlook | None
    current: Outlook | None
