"""From a planner's "what if" to a revision's patch. A check process does it."""

import json
from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import count
from typing import Any

from drar.problem.aircraft import aircraft_names
from drar.problem.consistency import least_step
from drar.problem.schedule import named_fleets
from drar_app.checks.tasks import stored_schedule
from drar_app.console.asking import refusal
from drar_app.console.disrupting import Disrupting, airports_of, has_crews
from drar_app.console.forms import WhatIf
from drar_app.settings import Limits
from drar_documents.request import Aircraft, Flight, Live, Outage, Request, Retiming
from drar_documents.request.whole import current_routes_of
from drar_documents.result import Result

LONGEST_NAME, SECONDS_FOR_A_WHAT_IF = 200, 20
_NAME_JOINT = " · what if "


@dataclass(frozen=True)
class Offer:
    """What the form lets one choose from."""

    aircraft: dict[str, int]
    """With how many flights each has."""
    flights: dict[str, str]
    """Each id, with words to know it by."""
    airports: list[str]
    period: str
    change_penalty: float
    max_changes: int | None
    seconds: float
    best_effort: bool
    now: str | None
    """Of a live run."""
    fleets: list[str]
    has_prices: bool
    has_crews: bool
    has_ferries: bool
    could_rebook: bool
    """Whether it has passengers, and does not rebook them yet."""


def offer(result: str | None, gzipped_request: bytes, limits: Limits) -> Offer:
    request = stored_schedule(gzipped_request)
    routes = _routes(request, result)
    tails = {flight: f"on {name}" for name, route in routes.items() for flight in route}
    unflown = "cancelled" if request.live else "on no aircraft"
    return Offer(
        aircraft={name: len(route) for name, route in routes.items()},
        flights={
            one.id: f"{flight_words(one)}, {tails.get(one.id, unflown)}" for one in request.flights
        },
        airports=airports_of(request),
        period=period_of(request),
        change_penalty=request.model.change_penalty,
        max_changes=request.model.max_changes,
        seconds=min(SECONDS_FOR_A_WHAT_IF, limits.max_time_limit_seconds),
        best_effort=request.solver.best_effort,
        now=f"{request.live.now:%a %d %b %Y %H:%M}" if request.live else None,
        fleets=named_fleets(request),
        has_prices=request.model.cost_per_delay_minute is not None,
        has_crews=has_crews(request),
        has_ferries=bool(request.ferries and request.ferries.most != 0),
        could_rebook=bool(
            (people := request.passengers) and people.itineraries and not people.rebook
        ),
    )


def period_of(request: Request) -> str:
    first = min(flight.departure for flight in request.flights)
    last = max(flight.arrival for flight in request.flights)
    return f"{first:%a %d %b %Y %H:%M} to {last:%a %d %b %Y %H:%M}"


def flight_words(flight: Flight) -> str:
    return f"{flight.origin}–{flight.destination} {flight.departure:%a %d %b %H:%M}"


def patch(asked: WhatIf, result: str | None, gzipped_request: bytes, _: Limits) -> bytes:
    request = stored_schedule(gzipped_request)
    return json.dumps(_Question(asked, request, _routes(request, result)).patch()).encode()


def nearest_plan_patch(name: str | None) -> bytes:
    ending = " · nearest plan"
    name = (name or "Run")[: LONGEST_NAME - len(ending)] + ending
    return json.dumps({"name": name, "solver": {"best_effort": True}}).encode()


def _routes(request: Request, result: str | None) -> dict[str, list[str]]:
    """By aircraft. A failed run has only those of its current plan, if any."""
    if result is not None:
        return {each.aircraft: each.flights for each in Result.model_validate_json(result).routes}
    current = {each.aircraft: each.flights for each in current_routes_of(request) or ()}
    return {name: current.get(name, []) for name in aircraft_names(request)}


class _Question(Disrupting):
    def patch(self) -> dict[str, Any]:
        asked = self._asked
        if asked.grounded or asked.grounded_from or asked.spare_airport:
            self._ground()
        if asked.slot_aircraft or asked.slot_airport or asked.slot_start or asked.slot_end:
            self._add_slot()
        if asked.pinned or asked.pinned_to:
            self._pin()
        self._disrupt()
        if asked.move_minutes is not None:
            self._let_move(asked.move_minutes)
        if asked.change_penalty is not None:
            self._words.append(f"a swap must save {asked.change_penalty:g} min")
        if (most := asked.max_changes) != self._request.model.max_changes:
            self._part("model")["max_changes"] = most
            self._words.append(f"{'any' if most is None else f'at most {most}'} connections change")
        if asked.best_effort:
            self._words.append("rules may bend")
        if not self._words:
            raise refusal("", "Fill in at least one change")
        # The question is what tells two runs apart, so the parent's name gives way to it.
        question = (_NAME_JOINT + ", ".join(self._words))[: LONGEST_NAME - 40]
        name = (self._request.name or "Run")[: LONGEST_NAME - len(question)] + question
        return self._patch | {"name": name}

    def _ground(self) -> None:
        aircraft = self._aircraft("grounded")
        if wall_time := self._asked.grounded_from:
            until = self._within("grounded_from", self._on_clock_of(aircraft, wall_time))
            self._words.append(f"{aircraft.id} is grounded from {until:%d %b %H:%M}")
        else:
            # A day early, so that no retimed flight fits before it either.
            until = min(flight.departure for flight in self._request.flights) - timedelta(days=1)
            self._words.append(f"{aircraft.id} is grounded")
        if live := self._request.live:
            until = max(until, live.now)
            self._add_outage(live, aircraft, until)
        self._release_pins(aircraft, until)
        if airport := self._asked.spare_airport:
            self._add_spare(aircraft, airport, until)
        until = min(until, aircraft.available_until or until)
        # It can no longer get to where it was due.
        kept = [slot for slot in aircraft.maintenance if slot.start <= until]
        self._change(aircraft).update(
            available_until=max(until, aircraft.available_from or until).isoformat(),
            end_airport=None,
            maintenance=[slot.model_dump(mode="json") for slot in kept],
        )

    def _release_pins(self, aircraft: Aircraft, until: datetime) -> None:
        """Or no other aircraft could take the flights that it can no longer fly."""
        for flight in self._request.flights:
            if flight.allowed_aircraft == [aircraft.id] and flight.arrival > until:
                self._part("flights", flight.id)["allowed_aircraft"] = None

    def _add_outage(self, live: Live, aircraft: Aircraft, start: datetime) -> None:
        """Or it would keep a flight that is due within the notice."""
        last = max(start, *(flight.arrival for flight in self._request.flights))
        outage = Outage(aircraft=aircraft.id, start=start, end=last + timedelta(days=1))
        outages = [each.model_dump(mode="json") for each in (*live.outages, outage)]
        self._part("live")["outages"] = outages

    def _add_spare(self, like: Aircraft, airport: str, since: datetime) -> None:
        names = (f"Spare {number}" for number in count(1))
        spare = Aircraft(id=next(name for name in names if name not in self._routes))
        self._change(spare).update(
            like.model_dump(include={"fleet", "capabilities", "cost_per_hour", "end_airport"}),
            start_airport=airport,
            available_from=since.isoformat(),
        )
        self._words.append(f"a spare stands in at {airport}")

    def _add_slot(self) -> None:
        aircraft, airport = self._aircraft("slot_aircraft"), self._given("slot_airport")
        start, end = (self._at(airport, self._given(name)) for name in ("slot_start", "slot_end"))
        if end <= start:
            raise refusal("slot_end", "It must be after the slot's start")
        # A long visit may begin before the schedule or end after it, but must touch it.
        self._within("slot_start", start, may_be_earlier=True)
        self._within("slot_end", end, may_be_later=True)
        if self._request.live and end <= self._live.now:
            raise refusal("slot_end", f"This run is as of {self._shown(self._live.now, end)}")
        slots = [slot.model_dump(mode="json") for slot in aircraft.maintenance]
        slot = {"airport": airport, "start": start.isoformat(), "end": end.isoformat()}
        self._change(aircraft).setdefault("maintenance", slots).append(slot)
        self._words.append(f"{aircraft.id} has a slot at {airport} from {start:%d %b %H:%M}")

    def _pin(self) -> None:
        if self._request.live:
            self._ahead("pinned")
        flight, aircraft = self._flight("pinned").id, self._aircraft("pinned_to")
        self._change(aircraft)  # Aircraft that were only counted must now be listed.
        self._part("flights", flight)["allowed_aircraft"] = [aircraft.id]
        self._words.append(f"{aircraft.id} flies {flight}")

    def _let_move(self, minutes: int) -> None:
        windows = {"earlier_minutes": minutes, "later_minutes": minutes}
        rules = (self._request.retiming or Retiming()).model_copy(update=windows)
        step = max(min(minutes, rules.step_minutes), least_step(rules, self._request.flights))
        windows["step_minutes"] = step
        self._patch["retiming"] = windows if minutes else None
        self._words.append(f"flights may move {minutes} min" if minutes else "no flight moves")

    def _change(self, aircraft: Aircraft) -> dict[str, Any]:
        return self._part("aircraft", aircraft.id)

    def _on_clock_of(self, aircraft: Aircraft, wall_time: datetime) -> datetime:
        """That of the airport where it last landed, or from which it starts."""
        route = [self._flights[flight] for flight in self._routes[aircraft.id]]
        landed = [one for one in route if one.arrival.replace(tzinfo=None) <= wall_time]
        first = (route or self._request.flights)[0]
        airport = landed[-1].destination if landed else aircraft.start_airport or first.origin
        return self._at(airport, wall_time)
