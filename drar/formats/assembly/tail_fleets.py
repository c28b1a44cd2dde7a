"""Whether a tail that a table of work names is of the fleets that are routed."""

from collections.abc import Mapping, Sequence

from drar.formats.assembly.plan import Plan
from drar.formats.values.codes import tail_key
from drar.tails.leg import Leg
from drar_documents.request import Aircraft


class TailFleets:
    """`all_legs` are those of every fleet on the plan's days, routed or not."""

    def __init__(self, plan: Plan, listed: Mapping[str, str], all_legs: Sequence[Leg]) -> None:
        flown = {leg.aircraft: leg.fleet for leg in all_legs if leg.aircraft and leg.fleet}
        self._by_tail = {tail_key(tail): fleet for tail, fleet in {**listed, **flown}.items()}
        self.routed = {leg.fleet for leg in plan.legs.values() if leg.fleet}
        self.others_exist = sum(not flight.assumed for flight in plan.flights) < len(all_legs)
        self.are_named = any(flight.fleet for flight in plan.flights)

    def of(self, tail: str) -> str | None:
        return self._by_tail.get(tail_key(tail))

    def is_other(self, fleet: str | None) -> bool:
        return bool(fleet and self.routed and fleet not in self.routed)

    def free_aircraft(self, tail: str, fleet: str | None) -> Aircraft | None:
        """For a schedule with no tails. None if its fleet is unknown, and could be several."""
        if fleet is None and (self.others_exist or len(self.routed) > 1):
            return None
        if self.are_named:
            return Aircraft(id=tail, fleet=fleet or min(self.routed))
        return Aircraft(id=tail)
