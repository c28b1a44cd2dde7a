"""A request's crews, passengers and curves together."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from drar.problem.people.curves import Curves
from drar.problem.people.itineraries import Itineraries
from drar.problem.people.roster import Roster
from drar.problem.plan import Routing
from drar_documents.request import Crews, Passengers, Request

if TYPE_CHECKING:
    from drar.problem.people.groups import Groups


@dataclass(frozen=True, eq=False)
class People:
    """It is false if the request has none of the three."""

    roster: Roster
    itineraries: Itineraries
    curves: Curves | None
    groups: "Groups | None" = None
    """Where a live plan decides who sits on which flight."""

    @classmethod
    def of(cls, request: Request, current: Routing | None) -> "People":
        index = {flight.id: j for j, flight in enumerate(request.flights)}
        rate = 1 / (request.model.cost_per_delay_minute or float("inf"))
        people = cls(
            Roster.of(request.crews or Crews(), request.flights, current, rate, bool(request.live)),
            Itineraries.of(request.passengers or Passengers(), index, rate),
            Curves.of(request, index),
        )
        return people or NOBODY

    def __bool__(self) -> bool:
        return bool(self.roster or self.itineraries.ids or self.curves)

    @property
    def has_exact_worst_case(self) -> bool:
        """Crews keep the loss from splitting by route, and curves from being linear."""
        return not (self.roster or self.curves)

    def unpriced(self) -> "People":
        """With the same rules."""
        return People(
            replace(self.roster, overrun_price=0 * self.roster.overrun_price),
            replace(self.itineraries, price=0 * self.itineraries.price),
            None,
        )


NOBODY = People(Roster.of(Crews(), [], None, 0.0), Itineraries.of(Passengers(), {}, 0.0), None)
