"""What to minimise, how to search, and what to test the answer on."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator
from pydantic_core import PydanticCustomError

from drar_documents.request.values import (
    Distribution,
    Flag,
    Minutes,
    Money,
    Number,
    Part,
    Samples,
    Weight,
    Whole,
)


class ModelSettings(Part):
    """What to minimise."""

    method: Literal["drar", "sp", "ro", "fifo"] = "drar"
    """With `live` the default is `sp`."""
    scenarios: Literal["pooled", "observed"] = "pooled"
    """`pooled` estimates scenarios across similar flights; `observed` takes the days as given."""
    radius: Weight = 1.0
    """Wasserstein radius: how many minutes of delay a day the worst case may add."""
    gamma: Annotated[Number, Field(ge=0, le=100)] = 3.6
    """A flight's delay can rise to its mean plus this many standard deviations."""
    threshold_minutes: Minutes = 90.0
    """A total delay above this is a long delay."""
    risk_weight: Weight = 100.0
    """Minutes charged for a worst-case long-delay probability of 1."""
    long_delay_penalty: Weight = 0.0
    """Minutes charged for each flight with a long delay."""
    change_penalty: Weight = 0.0
    """Minutes charged for each connection that the current plan does not have."""
    tail_change_penalty: Weight = 0.0
    """Minutes charged for each flight on another aircraft than in the current plan."""
    max_changes: Annotated[Whole, Field(ge=0, le=1_000_000)] | None = None
    """The most connections that the current plan does not have. Unlimited if left out."""
    cancel_penalty: Weight | None = None
    """Minutes charged for each flight that a live plan cancels. Without it, none is."""
    cost_per_delay_minute: Annotated[Money, Field(ge=0.001)] | None = None
    """Money for a minute of propagated delay, which weighs all other prices against delay."""


class SolverSettings(Part):
    """How to search, and when to stop."""

    formulation: Literal["routes", "affine"] = "routes"
    """`routes` is exact and fast; `affine` is the paper's MILP, for small schedules."""
    backend: Literal["scip", "cp-sat"] = "scip"
    """Solves the integer stage."""
    time_limit_seconds: Annotated[Number, Field(gt=0, le=86_400)] = 60.0
    gap: Annotated[Number, Field(ge=0, le=1)] = 0.005
    """Stop once the routing is proven within this share of the best possible."""
    seed: Annotated[Whole, Field(ge=0, lt=2**31)] = 0
    best_effort: Flag = False
    """Where no plan keeps every rule, answer with the one that breaks fewest."""


class EvaluationSettings(Part):
    """The scenarios behind `out_of_sample`: either `samples`, or draws from a distribution."""

    samples: Samples | None = None
    """Primary delays that the search does not see, laid out like `delays.samples`."""
    distribution: Distribution | None = None
    """Without `samples`, the default is `truncated_normal`."""
    scenarios: Annotated[Whole, Field(ge=1, le=100_000)] = 2000
    """How many to draw."""
    mean_multiplier: Annotated[Number, Field(ge=0, le=100)] = 1.0
    """Scales each flight's mean delay."""
    deviation_multiplier: Annotated[Number, Field(ge=0, le=100)] = 1.0
    """Scales each flight's standard deviation."""

    @model_validator(mode="before")
    @classmethod
    def _draws_by_default(cls, given: object) -> object:
        if isinstance(given, dict) and given.get("samples") is given.get("distribution") is None:
            return given | {"distribution": "truncated_normal"}
        return given

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if self.samples is not None and (
            drawing := self.model_dump(exclude={"samples"}, exclude_defaults=True)
        ):
            raise PydanticCustomError(
                "one_of",
                "Samples are used as given, so leave out {fields}",
                {"fields": " and ".join(drawing)},
            )
        return self
