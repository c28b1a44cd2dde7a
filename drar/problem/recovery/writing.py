"""A live plan's holds, ferries, substitutions, reserves and rebookings, in the result's shapes."""

from functools import cached_property
from itertools import pairwise
from typing import Any

from drar.problem.clock import moment_at, seconds
from drar.problem.live.forecast import expected_arrivals, expected_departures
from drar.problem.people.seating import Journey, seating_of
from drar.problem.plan import Call, Plan
from drar.problem.recovery.deciding import decided
from drar.problem.recovery.ferries import AddedFlight
from drar.problem.recovery.prices import substitutes
from drar.problem.recovery.rationing import waits_of
from drar.problem.schedule import Schedule
from drar_documents.request import PlacedFerry, Rebooking, ReserveCall
from drar_documents.result import Hold, Rebooked, Substituted

_PLANNED = tuple(Rebooking.model_fields)


class Recovery:
    def __init__(self, schedule: Schedule, plan: Plan, price: float | None) -> None:
        """`price` is that of a minute. The plan may be faulty."""
        self._given, self._schedule = schedule, decided(schedule, plan)
        self._plan, self._price = plan, price
        self._ids = [flight.id for flight in schedule.flights]

    @cached_property
    def result_fields(self) -> dict[str, Any]:
        fleets = substitutes(self._schedule, self._plan.routes)
        return {
            "holds": sorted(self.holds.values(), key=lambda hold: hold.until or 0),
            "ferries": sorted(self.ferries.values(), key=lambda ferry: ferry.departure),
            "substitutions": [
                Substituted(flight=self._ids[j], fleet=fleets[j][0] or "", by=fleets[j][1] or "")
                for j in sorted(fleets)
            ],
            "reserves": list(map(self.call, self._plan.reserves)),
            "rebookings": list(map(self.rebooked, self.journeys)),
        }

    def plan_fields(self) -> dict[str, Any]:
        fields, schedule = self.result_fields, self._schedule
        holds = {self._ids[j]: hold.until for j, hold in self.holds.items()}
        rebookings = [
            Rebooking.model_construct(**{name: getattr(each, name) for name in _PLANNED})
            for each in fields["rebookings"]
        ]
        return {
            "holds": holds if schedule.may_hold else None,
            "ferries": fields["ferries"],
            "reserves": fields["reserves"],
            "rebookings": rebookings if schedule.people.groups else None,
        }

    @cached_property
    def holds(self) -> dict[int, Hold]:
        """By flight. A ferry has its departure instead."""
        flown = [j for route in self._plan.routes.values() for j in route]
        waits = waits_of(self._given, self._plan) if len(set(flown)) == len(flown) else {}
        return {
            j: Hold(
                flight=self._ids[j],
                until=moment_at(wait.leaves, self._schedule.flights[j].departure.tzinfo),
                minutes=(wait.leaves - wait.ready) / 60,
                reason="rate"
                if wait.is_for_rate or not self._schedule.people.itineraries.ids
                else "passengers",
            )
            for j, wait in waits.items()
            if not self._schedule.is_ferry[j]
        }

    @cached_property
    def ferries(self) -> dict[int, PlacedFerry]:
        """By flight. One that has left keeps the times that it was planned for."""
        schedule, ferries = self._schedule, {}
        if schedule.listed == len(schedule.flights):
            return {}
        leaves, lands = (
            times(schedule, self._plan) for times in (expected_departures, expected_arrivals)
        )
        for name, route in self._plan.routes.items():
            for i, j in pairwise([None, *route]):
                if j is not None and isinstance(flight := schedule.flights[j], AddedFlight):
                    departure, arrival = leaves[j] or flight.departure, lands[j] or flight.arrival
                    is_kept = schedule.has_left[j] and not flight.continues
                    if is_kept or seconds(arrival) <= seconds(departure):
                        departure, arrival = flight.departure, flight.arrival
                    ferries[j] = PlacedFerry(
                        **flight.model_dump(include={"id", "origin", "destination", "continues"}),
                        aircraft=name,
                        after=None if i is None else self._ids[i],
                        departure=departure,
                        arrival=arrival,
                    )
        return ferries

    @cached_property
    def journeys(self) -> list[Journey]:
        seating = seating_of(self._schedule, self._plan)
        return seating.journeys if seating else []

    def call(self, call: Call) -> ReserveCall:
        roster = self._given.people.roster
        reserve, duty = roster.reserves[call.reserve], roster.duties[call.duty]
        return ReserveCall(reserve=reserve.id, duty=duty.id, flight=self._ids[call.flight])

    def rebooked(self, journey: Journey) -> Rebooked:
        party, end, delay, price = journey
        return Rebooked(
            itinerary=self._schedule.people.itineraries.ids[party.itinerary],
            count=party.size,
            flights=[self._ids[j] for j in party.flights],
            cabins=list(party.cabins),
            stranded_at=end if delay is None else None,
            delay_minutes=None if delay is None else delay / 60,
            cost=self._price and self._price * price,
        )
