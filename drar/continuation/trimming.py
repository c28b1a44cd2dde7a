"""A patched request without the flights that are gone, and without all that names them."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime, timedelta
from typing import TypeVar

from drar.continuation.cut import Cut
from drar.continuation.notes import Notes
from drar.problem.aircraft import aircraft_names
from drar_documents.request import (
    Connections,
    Duty,
    Flight,
    Itinerary,
    KeptConnection,
    PreferredConnection,
    Request,
    Route,
    WholePlan,
)

_Link = TypeVar("_Link", PreferredConnection, KeptConnection)
_MINUTE = timedelta(minutes=1)


def trimmed(request: Request, cut: Cut, gone: set[str], notes: Notes) -> Request:
    return _Trimmer(request, cut, gone, notes).trimmed()


class _Trimmer:
    def __init__(self, request: Request, cut: Cut, gone: set[str], notes: Notes) -> None:
        self._request, self._cut, self._gone, self._notes = request, cut, gone, notes
        self._flights = {flight.id: flight for flight in request.flights if flight.id not in gone}
        """What a flight that is gone asked of the next one is written into that."""
        self._aircraft = set(aircraft_names(request))

    def trimmed(self) -> Request:
        request = self._request
        changes: dict[str, object] = {"connections": self._connections(request.connections)}
        if crews := request.crews:
            change = timedelta(minutes=crews.change_minutes)
            duties = [rest for duty in crews.duties if (rest := self._duty(duty, change))]
            changes["crews"] = crews.model_copy(update={"duties": duties})
        if passengers := request.passengers:
            rests = self._itineraries(passengers.itineraries, passengers.connection_minutes)
            changes["passengers"] = passengers.model_copy(update={"itineraries": list(rests)})
        if retiming := request.retiming:
            for link in retiming.keep_connections:
                self._keep_apart(link.inbound, link.outbound, link.minutes)
            kept = self._weighted(retiming.keep_connections)
            changes["retiming"] = retiming.model_copy(update={"keep_connections": kept})
        if request.current_routes is not None:
            changes["current_routes"] = self._routes(request.current_routes)
        for field in ("current_plan", "proposed_plan"):
            if plan := getattr(request, field):
                changes[field] = self._plan(plan)
        return request.model_copy(update=changes | {"flights": list(self._flights.values())})

    def _remaining(self, flights: Iterable[str]) -> list[str]:
        return [name for name in flights if name not in self._gone]

    def _routes(self, routes: Sequence[Route]) -> list[Route]:
        return [
            each.model_copy(update={"flights": self._remaining(each.flights)}) for each in routes
        ]

    def _plan(self, plan: WholePlan) -> WholePlan:
        changes = {
            "routes": self._routes(plan.routes),
            "shifts": {name: plan.shifts[name] for name in self._remaining(plan.shifts)},
            "cancelled": plan.cancelled and self._remaining(plan.cancelled),
        }
        return plan.model_copy(update=changes)

    def _connections(self, links: Connections) -> Connections:
        for inbound, outbound in links.required:
            self._pin(inbound, outbound)
        return Connections(
            required=[pair for pair in dict.fromkeys(links.required) if self._is_ahead(*pair)],
            forbidden=[pair for pair in dict.fromkeys(links.forbidden) if self._is_ahead(*pair)],
            preferred=self._weighted(links.preferred),
        )

    def _is_ahead(self, *flights: str) -> bool:
        return self._gone.isdisjoint(flights)

    def _weighted(self, links: Sequence[_Link]) -> list[_Link]:
        """The patch's come last, and win."""
        by_pair = {(link.inbound, link.outbound): link for link in links}
        return [link for pair, link in by_pair.items() if self._is_ahead(*pair)]

    def _pin(self, inbound: str, outbound: str) -> None:
        if self._cut.is_turn(inbound, outbound) and outbound in self._flights:
            tail = self._cut.flown[inbound].aircraft
            if tail in self._aircraft:
                self._change(outbound, allowed_aircraft=[tail])
                self._notes.count("pinned", outbound)

    def _keep_apart(self, inbound: str, outbound: str, minutes: float) -> None:
        """Retiming may not move a flight into the time that those who came in need."""
        rules, before = self._request.retiming, self._cut.flown.get(inbound)
        if rules and before and (flight := self._flights.get(outbound)):
            spare = max((flight.departure - before.arrival) / _MINUTE - minutes, 0)
            own = flight.earlier_minutes
            if spare < (rules.earlier_minutes if own is None else own):
                self._change(outbound, earlier_minutes=spare)

    def _change(self, flight: str, **fields: object) -> None:
        self._flights[flight] = self._flights[flight].model_copy(update=fields)

    def _duty(self, duty: Duty, change: timedelta) -> Duty | None:
        if self._is_ahead(*duty.flights):
            return duty
        flown = [self._cut.flown[name] for name in duty.flights if name in self._cut.flown]
        rest = self._remaining(duty.flights)
        if not self._cut.unflown.isdisjoint(duty.flights):
            rest = self._within_reach(duty, rest, flown[-1].flight if flown else None)
        if not rest:
            return None
        since = duty.available_from
        if flown:
            ready = self._crew_ready(flown[-1].flight.id, rest[0], change)
            # A duty that can no longer end in time is the search's to report.
            ready = min(ready, duty.latest_end - _MINUTE) if duty.latest_end else ready
            since = max(ready, since or ready)
        return duty.model_copy(update={"flights": rest, "available_from": since})

    def _within_reach(self, duty: Duty, rest: list[str], last: Flight | None) -> list[str]:
        """After a cancellation a crew is where it last landed, and its flights must connect."""
        first = next((f for f in self._request.flights if f.id == duty.flights[0]), None)
        place = last.destination if last else first and first.origin
        reached = []
        for name in rest:
            flight = self._flights.get(name)
            if flight and place not in (None, flight.origin):
                self._notes.count("crewless", name)
            else:
                reached.append(name)
                place = flight and flight.destination
        return reached

    def _crew_ready(self, inbound: str, outbound: str, change: timedelta) -> datetime:
        """A crew that has no time to change aircraft stays on board, as the plan has it."""
        cut, landed = self._cut, self._cut.flown[inbound].arrival
        if cut.is_turn(inbound, outbound) and cut.to_come[outbound].departure < landed + change:
            self._pin(inbound, outbound)
            return landed
        return landed + change

    def _itineraries(self, booked: Sequence[Itinerary], usual: float) -> Iterator[Itinerary]:
        """Passengers who lose one flight take none of the others."""
        for each in booked:
            rest = self._remaining(each.flights)
            if rest == each.flights:
                yield each
            elif rest and self._cut.unflown.isdisjoint(each.flights):
                needed = usual if each.connection_minutes is None else each.connection_minutes
                self._keep_apart(each.flights[-len(rest) - 1], rest[0], needed)
                yield each.model_copy(update={"flights": rest})
