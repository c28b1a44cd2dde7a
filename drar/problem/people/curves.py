"""What each flight's arrival delay costs, in the objective's minutes."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from drar.problem.people.standard_curves import STANDARD_CURVES
from drar.runtime.arrays import Flags, Floats, Ints
from drar.runtime.ragged import offsets
from drar_documents.request import Request

AT, SLOPE, JUMP = range(3)
"""The columns of a kink."""
HAIR = 1e-7
"""Minutes. Delays that differ by less are equal, whatever the order in which they were summed."""


@dataclass(frozen=True)
class Curves:
    """A flight's cost at the delay D is the sum over its kinks of

    slope · max(D − at, 0) + (jump if D ≥ at else 0).
    """

    is_covered: Flags
    """By flight. One that is not costs a minute for each that it inherits."""
    first_kink: Ints
    kinks: Floats
    steepest: Floats
    """By flight: the most that one more minute costs it, apart from jumps."""

    @classmethod
    def of(cls, request: Request, index: Mapping[str, int]) -> "Curves | None":
        """None if the request uses no curve."""
        weights: list[dict[str, float]] = [defaultdict(float) for _ in request.flights]
        for own, flight in zip(weights, request.flights, strict=True):
            if flight.delay_curve:
                own[flight.delay_curve] += 1
        for each in request.passengers.itineraries if request.passengers else ():
            if each.delay_curve:
                weights[index[each.flights[-1]]][each.delay_curve] += each.count
        return cls.summing(request, weights) if any(weights) else None

    @classmethod
    def summing(cls, request: Request, weights: Sequence[Mapping[str, float]]) -> "Curves":
        """One for each of these weighted sums of the request's curves."""
        points, price = STANDARD_CURVES | request.costs.curves, request.model.cost_per_delay_minute
        price = price or np.inf
        kinks = {name: list(_kinks(points[name])) for name in set().union(*weights)}
        tables = [_merged(kinks, own) / [1, price, price] for own in weights]
        is_covered = np.array([bool(own) for own in weights])
        steepest = [table[:, SLOPE].cumsum().max(initial=0) for table in tables]
        return cls(
            is_covered=is_covered,
            first_kink=offsets(np.array([len(table) for table in tables])),
            kinks=np.concatenate(tables),
            steepest=np.where(is_covered, steepest, 1.0),
        )

    def cost(self, number: int, minutes: float) -> float:
        kinks = self.kinks[self.first_kink[number] : self.first_kink[number + 1]].tolist()
        passed = (kink for kink in kinks if minutes > kink[AT] - HAIR)
        return float(sum(slope * max(minutes - at, 0) + jump for at, slope, jump in passed))


def _kinks(points: Sequence[tuple[float, float]]) -> Iterator[tuple[float, float, float]]:
    """A curve starts from no cost at no delay."""
    minute = money = slope = 0.0
    for next_minute, next_money in points:
        if next_minute == minute:
            yield minute, 0.0, next_money - money
        else:
            next_slope = (next_money - money) / (next_minute - minute)
            yield minute, next_slope - slope, 0.0
            slope = next_slope
        minute, money = next_minute, next_money


def _merged(
    kinks: Mapping[str, Sequence[tuple[float, float, float]]], weights: Mapping[str, float]
) -> Floats:
    """The weighted sum of some curves, in order of minutes."""
    sums: dict[float, list[float]] = defaultdict(lambda: [0.0, 0.0])
    for name, weight in weights.items():
        for at, slope, jump in kinks[name]:
            sums[at][0] += weight * slope
            sums[at][1] += weight * jump
    return np.array([(at, *sums[at]) for at in sorted(sums) if any(sums[at])]).reshape(-1, 3)
