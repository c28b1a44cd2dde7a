"""What samples or a history say about the schedule's flights, in one shape for both."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from drar.delays.decomposition import Decomposition
from drar.delays.legs import DAY, Legs, Observations, tabulate
from drar.delays.matching import daily_delays
from drar.runtime.arrays import Flags, Floats
from drar_documents.request import Flight, Samples


@dataclass(frozen=True)
class Evidence:
    flights: Legs
    days: Floats
    """Each flight's own primary delays: a column per day, NaN where it has none."""
    seen: Observations
    """Every primary delay known, those of other routes and fleets too."""

    @property
    def unseen(self) -> Flags:
        """The flights that have no day of their own."""
        return np.asarray(np.isnan(self.days).all(axis=1))

    @property
    def day_count(self) -> int:
        """The flights' own days, or those of other flights if they have none."""
        return self.days.shape[1] or len(np.unique(self.seen.day))

    @classmethod
    def from_history(cls, flights: Sequence[Flight], history: Decomposition) -> "Evidence":
        scheduled, past = tabulate(flights, history.legs)
        seen = Observations(past, history.primary, past.day)
        return cls(scheduled, daily_delays(scheduled, seen), seen)

    @classmethod
    def from_samples(cls, flights: Sequence[Flight], samples: Samples) -> "Evidence":
        scheduled, _ = tabulate(flights)
        days = np.full((len(flights), max(map(len, samples.values()))), np.nan)
        for row, flight in enumerate(flights):
            if flight.id in samples:
                days[row] = samples[flight.id]
        days = days[:, ~np.isnan(days).all(axis=0)]
        rows, columns = np.nonzero(~np.isnan(days) & _is_first_copy(scheduled, days)[:, None])
        day = scheduled.day[rows] * days.shape[1] + columns
        return cls(scheduled, days, Observations(scheduled[rows], days[rows, columns], day))


def _is_first_copy(flights: Legs, days: Floats) -> Flags:
    """A week's schedule may give a daily flight the same samples seven times. They count once."""
    first: dict[tuple[int, float, bytes], int] = {}
    for row in np.argsort(flights.departure, kind="stable").tolist():
        first.setdefault(
            (flights.route[row], flights.departure[row] % DAY, days[row].tobytes()), row
        )
    return np.isin(np.arange(len(flights)), list(first.values()))
