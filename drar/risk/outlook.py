"""How a routing's delay and cost vary over the scenarios, and what the result saves on it."""

import numpy as np

from drar.risk.assessment import Assessment
from drar.runtime.arrays import Floats
from drar_documents.result import Outlook, Saving

_TIE_MINUTES = 1e-6


def outlook(own: Assessment, price: float | None, result: Assessment | None = None) -> Outlook:
    """For a baseline, `result` is measured on the same scenarios. `price` is that of a minute."""
    delays, cost = own.by_scenario, _cost(own, price)
    ours = _cost(result, price) if result else None
    return Outlook(
        propagated_delay=_percentiles(delays.propagated),
        max_delay=_percentiles(delays.largest),
        saving=_saving(delays.propagated - result.by_scenario.propagated) if result else None,
        cost=None if cost is None else _percentiles(cost),
        cost_saving=None if cost is None or ours is None else _saving(cost - ours),
    )


def _cost(plan: Assessment, price: float | None) -> Floats | None:
    if not (plan.cost and price):
        return None
    cost = plan.cost
    certain = cost.total - cost.delay - cost.missed_connections - cost.duty_overruns
    return certain + price * plan.by_scenario.loss


def _percentiles(minutes: Floats) -> list[float]:
    return [round(value, 2) for value in np.percentile(minutes, range(101)).tolist()]


def _saving(saved: Floats) -> Saving:
    return Saving(
        mean=float(saved.mean()),
        standard_error=float(saved.std(ddof=1) / len(saved) ** 0.5) if len(saved) > 1 else None,
        better_share=float((saved > _TIE_MINUTES).mean()),
        worse_share=float((saved < -_TIE_MINUTES).mean()),
    )
