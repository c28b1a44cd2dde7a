"""Scenarios for a schedule with no records: one law for all flights, each on its own."""

import numpy as np

from drar.runtime.arrays import Floats
from drar_documents.request import AssumedDelays, Request

WARNING_START = "delays.assumed: "
_SKEW = 1.0
"""The deviation of the logarithm. It gives five US carriers' primary delays their long tail."""


def assumed_law(request: Request) -> AssumedDelays | None:
    """The request's law, if it has nothing better."""
    delays = request.delays
    return None if delays.samples or delays.history else delays.assumed


def law_warning(law: AssumedDelays) -> str:
    return (
        f"{WARNING_START}No delays are on record, so every flight is assumed to have the same "
        f"primary delays, with a mean of {law.mean_minutes:g} minutes and a deviation of "
        f"{law.deviation_minutes:g}. The figures show what the schedule passes on, and predict "
        "no airline's delays."
    )


class LawSampler:
    def __init__(self, law: AssumedDelays, flight_count: int) -> None:
        self._law = law
        self._flight_count = flight_count

    def even_scenarios(self, count: int, random: np.random.Generator) -> Floats:
        """All flights get the same quantiles, so the search has no lucky draw to exploit."""
        return self._shuffled(np.full((self._flight_count, count), 0.5), random)

    def fresh_scenarios(self, count: int, random: np.random.Generator) -> Floats:
        """A stratified sample."""
        return self._shuffled(random.random((self._flight_count, count)), random)

    def _shuffled(self, places: Floats, random: np.random.Generator) -> Floats:
        """`places` say where each draw lies within its equal share of the law."""
        from scipy.special import ndtri

        count = places.shape[1]
        skewed = np.exp(_SKEW * ndtri((np.arange(count) + places) / count) - _SKEW**2 / 2)
        standard = (skewed - 1) / np.sqrt(np.expm1(_SKEW**2))
        delays = self._law.mean_minutes + self._law.deviation_minutes * standard
        return random.permuted(delays, axis=1)
