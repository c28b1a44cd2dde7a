"""The two routings that need no search, and the rules that they break."""

from functools import cached_property

from drar.errors import Fault
from drar.problem.counting import shortage_faults
from drar.problem.fifo import fifo_routing
from drar.problem.rules import violations
from drar.problem.schedule import Routing, Schedule


class GivenRoutings:
    """The warnings, the search and the result all ask, so each answer is worked out once."""

    def __init__(self, schedule: Schedule) -> None:
        self.schedule = schedule

    @cached_property
    def fifo(self) -> Routing | None:
        """None if the aircraft are too few."""
        return None if any(shortage_faults(self.schedule)) else fifo_routing(self.schedule)

    @cached_property
    def fifo_violations(self) -> list[Fault]:
        return violations(self.schedule, self.fifo or {})

    @cached_property
    def current_violations(self) -> list[Fault]:
        return violations(self.schedule, self.schedule.current or {})
