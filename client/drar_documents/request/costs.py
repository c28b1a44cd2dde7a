"""What a delay costs."""

from typing import Annotated

from pydantic import Field

from drar_documents.request import limits
from drar_documents.request.values import Identifier, Minutes, Money, Part

Curve = Annotated[
    list[tuple[Minutes, Money]], Field(min_length=1, max_length=limits.MOST_CURVE_POINTS)
]


class Costs(Part):
    """Prices, which count in the objective over `model.cost_per_delay_minute`."""

    currency: Annotated[Identifier, Field(max_length=limits.LONGEST_CURRENCY)] | None = None
    """Only a label: no price is converted."""
    curves: Annotated[dict[Identifier, Curve], Field(max_length=1000)] = {}
    """By name: points of minutes late and money. A curve is linear between them, a repeated
    minute is a step, and the last slope goes on. It never falls."""
