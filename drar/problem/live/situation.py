"""A live request as arrays. Times are seconds."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from drar.problem.clock import EVER, duration
from drar.problem.spells import Spell, first_free, first_unfinished, meets, merged
from drar.runtime.arrays import Flags, Floats, Ints
from drar_documents.request import Live


@dataclass(frozen=True)
class Situation:
    rules: Live
    """With only the updates that are believed."""
    usual_penalty: float | None
    """For cancelling a flight that has none of its own."""
    now: int
    patience: int
    """The longest wait."""
    has_left: Flags
    """By flight, like all down to `holds`."""
    lateness: Ints
    """Of the arrival of a flight that has left, as far as it is known."""
    cancel_penalty: Floats
    """Infinite if it can't be cancelled."""
    is_called_off: Flags
    """Whether it is cancelled already."""
    not_after: Ints
    """The end of its take-off window."""
    holds: Sequence[Sequence[Spell]]
    """When it can't leave, whichever aircraft flies it. Each flight's are `merged`."""
    closed: Mapping[str, Sequence[Spell]]
    """By airport: its closures and curfews, `merged`."""
    outages: Mapping[str, Sequence[Spell]]
    """By aircraft, like all that follow."""
    committed: Mapping[str, Sequence[int]] = field(default_factory=dict)
    """The flights that its route begins with: those that have left, or are about to."""
    leaving: Mapping[int, int] = field(default_factory=dict)
    """By flight that is about to leave: when it does, on the forecast."""
    slot_numbers: Mapping[str, Sequence[int]] = field(default_factory=dict)
    """For each slot that is still to be kept, its index in the request."""
    has_checks: bool = False
    """Whether a flight may wait for a check. A relaxation that leaves the checks out keeps this."""

    @cached_property
    def forecasts(self) -> list[object]:
        """The last few, as placing, judging and measuring one plan all ask for the same."""
        return []

    @property
    def longest_hold(self) -> int:
        """For passengers, counted from the scheduled departure."""
        most = self.rules.max_hold_minutes
        return self.patience if most is None else min(duration(most), self.patience)

    def closed_from(self, earliest: int, origin: str, destination: str, block: int) -> list[Spell]:
        """When a flight can't leave that is ready no sooner than this."""
        landing = (destination, block) if destination in self.closed else ("", 0)
        # Flights that meet the same closures share the work of merging them.
        if (key := (origin if origin in self.closed else "", *landing)) not in self._merged:
            shifted = ((a - block, b - block) for a, b in self.closed.get(destination, ()))
            self._merged[key] = merged([*self.closed.get(origin, ()), *shifted])
        return _from(earliest, self._merged[key])

    def held(self, floors: Mapping[int, int]) -> "Situation":
        """With these flights leaving no earlier."""
        holds = list(self.holds)
        for j, time in floors.items():
            holds[j] = holds[j] if self.has_left[j] else _from(time, holds[j])
        return replace(self, holds=holds)

    @cached_property
    def _merged(self) -> dict[tuple[str, str, int], list[Spell]]:
        return {}

    def barred(self, flight: int, block: int, grounded: Iterable[Spell]) -> list[Spell]:
        """When it can't leave on an aircraft that must be on the ground at these times."""
        own = [(start - block + 1, end) for start, end in grounded]
        return merged([*self.holds[flight], *own]) if own else list(self.holds[flight])

    def leaves(self, flight: int, block: int, grounded: Sequence[Spell], time: int) -> int:
        """The first time from `time` on that is not `barred`. The spells must be `merged`."""
        while True:
            time = first_free(time, self.holds[flight])
            if not meets(time, time + block, grounded):
                return time
            time = grounded[first_unfinished(time, grounded)][1]


def _from(earliest: int, barred: Sequence[Spell]) -> list[Spell]:
    earliest = first_free(earliest, barred)
    return [(EVER, earliest), *barred[first_unfinished(earliest, barred) :]]
