"""What was left out or filled in on the way to scenarios."""

from collections.abc import Iterator, Sequence

import numpy as np

from drar.delays.decomposition import Decomposition
from drar.delays.evidence import Evidence
from drar.runtime.arrays import Flags
from drar_documents.errors import quoted
from drar_documents.request import Flight

_MOST_NAMED = 20
_FEW_DAYS = 7


def history_warnings(history: Decomposition) -> Iterator[str]:
    if history.set_aside:
        reasons = ", ".join(f"{count} {why}" for why, count in history.set_aside.most_common())
        set_aside = history.set_aside.total()
        records = set_aside + len(history.legs)
        yield f"delays.history: {set_aside} of {records} records set aside: {reasons}."
    if history.without_tail:
        yield (
            f"delays.history: {history.without_tail} record(s) have no aircraft. What they "
            "inherited is estimated, with tails taken to turn first in, first out."
        )


def gap_warnings(
    field: str, flights: Sequence[Flight], evidence: Evidence, *, pooled: bool
) -> Iterator[str]:
    # An assumed flight is not expected to have a past.
    recorded = np.array([not flight.assumed for flight in flights])
    unseen = evidence.unseen & recorded
    if unseen.any():
        yield (
            f"{field}: {unseen.sum()} flight(s) have no delays of their own, and take those of "
            f"similar flights: {_named(flights, unseen)}."
        )
    missing = np.isnan(evidence.days).sum(axis=1) * (recorded & ~unseen)
    day_count = evidence.days.shape[1]
    if missing.any():
        remedy = "similar flights make up for them" if pooled else "their other days are repeated"
        worst_first = np.argsort(-missing, kind="stable")
        names = _named([flights[row] for row in worst_first], missing[worst_first] > 0)
        yield (
            f"{field}: {np.count_nonzero(missing)} flight(s) lack some of the {day_count} days, "
            f"and {remedy}. Most gaps first: {names}."
        )
    if pooled and 0 < day_count < _FEW_DAYS:
        yield f"{field}: only {day_count} day(s) are known, so long delays are likely understated."


def _named(flights: Sequence[Flight], chosen: Flags) -> str:
    rows = np.flatnonzero(chosen)
    names = ", ".join(quoted(flights[row].id) for row in rows[:_MOST_NAMED])
    return names if len(rows) <= _MOST_NAMED else f"{names} and {len(rows) - _MOST_NAMED} more"
