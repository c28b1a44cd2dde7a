"""The search's link to its caller: the clock, stop requests and progress."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

from drar.runtime.signals import raise_held
from drar.solver.outcome import relative_gap
from drar_documents.result import Progress, StoppedBy

_REPEAT_SECONDS = 0.5


class SearchEndedError(Exception):
    """Unwinds the search from wherever it is."""

    def __init__(self, stopped_by: StoppedBy) -> None:
        self.stopped_by = stopped_by


@dataclass
class Meter:
    """Counts work in steps, which unlike seconds come out the same in every run."""

    work: int = 0
    on_work: Callable[[], None] | None = None


@dataclass
class Watch:
    started: float = field(default_factory=time.monotonic)
    time_limit: float = math.inf
    on_progress: Callable[[Progress], None] | None = None
    should_stop: Callable[[], bool] | None = None
    meter: Meter = field(default_factory=Meter)
    _latest: Progress | None = None
    _last_long_step: float = 0.0
    _room_made: float = 0.0

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self.started

    def quiet(self) -> "Watch":
        """For a search on the side, whose figures would mean nothing to the caller."""
        return replace(self, on_progress=None)

    def for_share(self, share: float) -> "Watch":
        """Runs out after this share of the time limit, counted from now."""
        limit = min(self.elapsed + share * self.time_limit, self.time_limit)
        return replace(self, time_limit=limit)

    @contextmanager
    def leaving(self, seconds: float) -> Iterator[None]:
        """Within the block, time runs out so much sooner."""
        self.time_limit -= seconds
        try:
            yield
        finally:
            self.time_limit += seconds

    def make_room(self, seconds: float) -> None:
        """Time runs out sooner, by the most that has been asked for."""
        self.time_limit -= max(seconds - self._room_made, 0)
        self._room_made = max(seconds, self._room_made)

    def reason_to_stop(self) -> StoppedBy | None:
        """Also repeats the last report now and then, to show that the search is alive."""
        raise_held()
        if self._latest and self.elapsed - self._latest.elapsed_seconds > _REPEAT_SECONDS:
            self.report(self._latest.objective, self._latest.lower_bound)
        if self.should_stop and self.should_stop():
            return "request"
        return "time_limit" if self.elapsed >= self.time_limit else None

    def spend(self, work: int) -> None:
        """Call it on the search's own thread, where a better plan may come in."""
        self.meter.work += work
        if self.meter.on_work:
            self.meter.on_work()

    def check(self) -> None:
        if reason := self.reason_to_stop():
            raise SearchEndedError(reason)

    @contextmanager
    def long_step(self) -> Iterator[None]:
        """One that can't be cut short. It is not begun if the last would not fit in the limit."""
        begun = self.elapsed
        if begun + self._last_long_step > self.time_limit:
            raise SearchEndedError("time_limit")
        yield
        self._last_long_step = self.elapsed - begun

    def report(self, objective: float, bound: float | None) -> None:
        if self.on_progress:
            gap = None if bound is None else relative_gap(objective, bound)
            self._latest = Progress(
                objective=objective, lower_bound=bound, gap=gap, elapsed_seconds=self.elapsed
            )
            self.on_progress(self._latest)
