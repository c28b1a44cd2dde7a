"""Plans other than the result's, for a person to weigh against it."""

from typing import Literal

from drar_documents.errors import Fault
from drar_documents.request import Route, WholePlan
from drar_documents.request.values import Identifier
from drar_documents.request.values import Part as RequestPart
from drar_documents.result.figures import Money, SampledRisk, Terms
from drar_documents.result.plan import Swap
from drar_documents.result.values import Part

Aim = Literal["fewest_changes", "fewest_cancellations"]


class Alternative(Part):
    """Another live plan that keeps every rule, measured like the result."""

    aim: Aim
    """What it was looked for with. It is not proven that no plan has fewer."""
    plan: WholePlan
    changes: int
    """How many of its connections the current plan does not have."""
    objective: float
    terms: Terms
    cost: Money | None
    risk: SampledRisk
    out_of_sample: SampledRisk | None


class Question(RequestPart):
    """Why does this aircraft not fly this flight?"""

    flight: Identifier
    aircraft: Identifier


class Explanation(Part):
    """The least change to a result that was found to put a flight on an aircraft."""

    flight: str
    aircraft: str
    verdict: Literal["already", "possible", "ruled_out", "not_found"]
    """`ruled_out` is proven. After `not_found`, a revision that pins the flight may yet succeed."""
    summary: str
    """The answer in a sentence or two."""
    rules: list[Fault] = []
    """Those in the way. After `not_found`, those that the nearest attempt breaks. If it is
    `possible`, only `max_changes` can be."""
    swaps: list[Swap] = []
    """Against the result, in order of time. Like the rest, only if it is `possible`."""
    routes: list[Route] = []
    """Of the aircraft that change, in whole."""
    cancelled: list[str] = []
    """The flights that a live plan would give up for it."""
    objective: float | None = None
    """How much it rises. Like the next three, it is measured on the optimised scenarios."""
    terms: Terms | None = None
    """How much each rises."""
    cost: Money | None = None
    """Likewise, if there are prices."""
    mean_propagated_delay: float | None = None
    """Likewise."""
