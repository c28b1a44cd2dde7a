"""A checked request as arrays. A flight is known by its index in the request."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import UTC, timedelta
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple, cast

import numpy as np

from drar.problem.airport_limits import AirportLimits
from drar.problem.clock import duration, seconds
from drar.problem.live.situation import Situation
from drar.problem.maintenance.programme import Programme
from drar.problem.people.whole import NOBODY, People
from drar.problem.plan import Call, Draft, Routing
from drar.problem.recovery.ferries import AddedFlight, Ferrying, is_ferry
from drar.problem.retiming.windows import Windows
from drar.problem.turns import TurnTable
from drar.runtime.arrays import Flags, Ints
from drar_documents.request import (
    Aircraft,
    Connections,
    EndPosition,
    Flight,
    Request,
    listed_aircraft,
)

_CLOSE_SECONDS = 3 * 3600


class Rate(NamedTuple):
    """Money for a block hour."""

    whole: float
    excess: float
    """Above the cheapest aircraft of the same fleet, or of one that shares its flights."""


class KeptApart(NamedTuple):
    """A connection that retiming must leave long enough."""

    inbound: int
    outbound: int
    more: int
    """By how many seconds more than now the two must lie apart."""
    path: tuple[str | int, ...]


@dataclass(frozen=True)
class Schedule:
    flights: Sequence[Flight]
    aircraft: Sequence[Aircraft]
    turns: TurnTable
    connections: Connections = field(default_factory=Connections)
    current: Routing | None = None
    surplus: Sequence[str] = ()
    """The names of counted aircraft beyond one for each flight, which no routing needs."""
    programme: Programme = field(default_factory=Programme)
    windows: Windows | None = None
    live: Situation | None = None
    timetable: "Schedule | None" = None
    """For a live schedule or its forecast: as it was planned."""
    current_draft: Draft | None = None
    """The request's current plan whole, of which `current` has the routes."""
    proposed_draft: Draft | None = None
    max_changes: int | None = None
    people: People = NOBODY
    end_positions: Sequence[EndPosition] = ()
    limits: AirportLimits = field(default_factory=AirportLimits)
    ferrying: Ferrying | None = None
    """Of a live schedule, like the next two."""
    substitutions: Mapping[tuple[str | None, str | None], float] = field(default_factory=dict)
    """By a flight's fleet and the one that may stand in for it: the price."""
    undecided: "Schedule | None" = None
    """If a plan's ferries, holds and reserves are filled in: the schedule without them."""

    @cached_property
    def listed(self) -> int:
        """How many flights are the request's own. They come first."""
        return sum(not isinstance(flight, AddedFlight) for flight in self.flights)

    @cached_property
    def is_ferry(self) -> Flags:
        return np.array(list(map(is_ferry, self.flights)), bool)

    @cached_property
    def is_blank(self) -> Flags:
        return np.array([isinstance(f, AddedFlight) and f.is_blank for f in self.flights], bool)

    @cached_property
    def may_hold(self) -> bool:
        """Whether a live plan may keep a flight that is ready on the ground."""
        if not self.live:
            return False
        drafts = filter(None, (self.current_draft, self.proposed_draft))
        is_wanted = self.people.itineraries.ids or any(draft.plan.holds for draft in drafts)
        return bool(self.limits.periods or (is_wanted and self.live.longest_hold))

    @cached_property
    def begun_calls(self) -> tuple[Call, ...]:
        """The current plan's reserves that have taken off."""
        calls = self.current_draft.plan.reserves if self.current_draft else ()
        return tuple(call for call in calls if self.has_left[call.flight])

    @cached_property
    def recent_decisions(self) -> list[object]:
        """Judging, scoring and tidying one plan all ask for the same."""
        return []

    def takes(self, aircraft: Aircraft, fleet: str | None) -> bool:
        """Whether it may fly the flights of this fleet."""
        return fleet in (None, aircraft.fleet) or (fleet, aircraft.fleet) in self.substitutions

    @cached_property
    def departure(self) -> Ints:
        return np.array([seconds(flight.departure) for flight in self.flights], dtype=np.int64)

    @cached_property
    def arrival(self) -> Ints:
        return np.array([seconds(flight.arrival) for flight in self.flights], dtype=np.int64)

    @cached_property
    def has_left(self) -> Flags:
        return self.live.has_left if self.live else np.zeros(len(self.flights), bool)

    @cached_property
    def known_departure(self) -> Ints:
        """By flight: the scheduled one, or when it left. Without that, it flew its block time."""
        if not (live := self.live):
            return self.departure
        departure = self.departure + live.lateness
        for j in np.flatnonzero(live.has_left).tolist():
            if left := live.rules.flights[self.flights[j].id].actual_departure:
                departure[j] = seconds(left)
        return departure

    @cached_property
    def shifts(self) -> Ints:
        """By flight: the seconds that it may move by, in order. The last fills up the row."""
        if not (self.windows and self.windows.options):
            return np.zeros((len(self.flights), 1), np.int64)
        options = [self.windows.options[flight.id] for flight in self.flights]
        most = max(map(len, options), default=1)
        rows = [own + own[-1:] * (most - len(own)) for own in options]
        return np.array(rows, dtype=np.int64).reshape(-1, most)

    @cached_property
    def latest_departure(self) -> Ints:
        return self.departure + self.shifts[:, -1]

    @cached_property
    def earliest_arrival(self) -> Ints:
        return self.arrival + self.shifts[:, 0]

    @cached_property
    def kept_connections(self) -> list[KeptApart]:
        """Those that are listed, and the passengers'. One of theirs that is too short already only
        gets no shorter."""
        if not self.windows:
            return []
        listed, itineraries = self.windows.rules.keep_connections, self.people.itineraries
        index = {flight.id: j for j, flight in enumerate(self.flights)} if listed else {}
        kept = [
            KeptApart(i, j, more, ("retiming", "keep_connections", number))
            for number, each in enumerate(listed)
            if each.inbound in index and each.outbound in index
            for i, j in [(index[each.inbound], index[each.outbound])]
            for more in [duration(each.minutes) - int(self.departure[j] - self.arrival[i])]
        ]
        owner, inbound, outbound = itineraries.connections
        ground = self.departure[outbound] - self.arrival[inbound]
        lacking = np.minimum(itineraries.connection[owner] - ground, 0)
        # Of the itineraries that share a connection, the first of the tightest stands for all.
        tightest: dict[tuple[int, int], KeptApart] = {}
        for n in np.argsort(-lacking, kind="stable").tolist():
            link, path = (int(inbound[n]), int(outbound[n])), ("passengers", "itineraries")
            if link not in tightest:
                tightest[link] = KeptApart(*link, int(lacking[n]), (*path, int(owner[n])))
        return kept + list(tightest.values())

    def moved(self, shifts: Mapping[int, int]) -> "Schedule":
        """With these shifts made, and no further ones allowed."""
        if not shifts:
            return self._fixed
        if shifts != self._latest_move.get("shifts"):
            flights = [_moved(flight, shifts.get(j, 0)) for j, flight in enumerate(self.flights)]
            self._latest_move.update(shifts=shifts, moved=replace(self._fixed, flights=flights))
        return cast("Schedule", self._latest_move["moved"])

    @cached_property
    def _fixed(self) -> "Schedule":
        return replace(self, windows=None) if self.windows else self

    @cached_property
    def _latest_move(self) -> dict[str, object]:
        """Judging, scoring and tidying one plan all ask for the same."""
        return {}

    @cached_property
    def by_departure(self) -> list[int]:
        departure = self.departure.tolist()
        return sorted(range(len(self.flights)), key=lambda j: (departure[j], self.flights[j].id))

    @cached_property
    def aircraft_by_id(self) -> dict[str, Aircraft]:
        return {aircraft.id: aircraft for aircraft in self.aircraft}

    @cached_property
    def allowed(self) -> list[frozenset[str]]:
        """By flight: its `allowed_aircraft`, or nothing if any may fly it."""
        return [frozenset(flight.allowed_aircraft or ()) for flight in self.flights]

    @cached_property
    def required(self) -> list[tuple[int, int]]:
        """Those that the request lists, and those that its crews need."""
        listed = list(self.numbered_links("required").values())
        return listed + sorted(self.crews_on_board.keys() - listed)

    @cached_property
    def crews_on_board(self) -> dict[tuple[int, int], int]:
        """The connections at which a crew has no time to change aircraft, each with one such duty.
        In a live plan there are none, since the flight can wait."""
        roster = self.people.roster
        if self.live or not roster:
            return {}
        duty, i, j = roster.handovers()
        short = np.flatnonzero(self.latest_departure[j] - self.earliest_arrival[i] < roster.change)
        return {(int(i[n]), int(j[n])): int(duty[n]) for n in short[::-1]}

    @cached_property
    def close_handovers(self) -> list[tuple[int, int]]:
        """The crews' connections that are short enough for a change of aircraft to matter."""
        _, i, j = self.people.roster.handovers(~self.live.is_called_off if self.live else None)
        is_close = self.departure[j] - self.arrival[i] < _CLOSE_SECONDS
        return list(zip(i[is_close].tolist(), j[is_close].tolist(), strict=True))

    @cached_property
    def forbidden(self) -> list[tuple[int, int]]:
        return list(self.numbered_links("forbidden").values())

    def numbered_links(self, kind: str) -> dict[int, tuple[int, int]]:
        """By their index in the request: the required or forbidden connections still at stake."""
        pairs, live = getattr(self.connections, kind), self.live
        index = {flight.id: j for j, flight in enumerate(self.flights)} if pairs else {}
        links = {
            n: (index[a], index[b]) for n, (a, b) in enumerate(pairs) if a in index and b in index
        }
        if not (live and links):
            return links
        led_to = {j for route in live.committed.values() for j in route}
        followed = {j for route in live.committed.values() for j in route[:-1]}
        return {
            n: (i, j)
            for n, (i, j) in links.items()
            if not (i in followed or j in led_to or live.is_called_off[[i, j]].any())
        }

    def slot_number(self, aircraft: Aircraft, place: int) -> int:
        """Its index in the request. A live schedule has only the slots that are still to come."""
        live = self.live or (self.timetable and self.timetable.live)
        return live.slot_numbers[aircraft.id][place] if live else place

    @cached_property
    def due_out(self) -> Ints:
        """By flight: when a check before it must end, unless that holds it."""
        return (self.timetable or self).departure

    def flying(self, name: str, route: Sequence[int]) -> Aircraft:
        """The current plan may name an aircraft that is gone."""
        return self.aircraft_by_id.get(name) or Aircraft(
            id=name, fleet=self.flights[route[0]].fleet
        )

    @cached_property
    def preferred(self) -> dict[tuple[int, int], float]:
        """The minutes charged for breaking each of these connections."""
        wishes = self.connections.preferred
        index = {flight.id: j for j, flight in enumerate(self.flights)} if wishes else {}
        return {
            (index[wish.inbound], index[wish.outbound]): wish.minutes
            for wish in wishes
            if wish.inbound in index and wish.outbound in index
        }

    @cached_property
    def hourly_rates(self) -> dict[str, Rate]:
        """An aircraft without a price counts as the cheapest of its fleet, if that has any."""
        least: dict[str | None, float] = {}
        for tail in self.aircraft:
            if (price := tail.cost_per_hour) is not None:
                least[tail.fleet] = min(price, least.get(tail.fleet, price))
        # Fleets that stand in for each other count as one.
        before = None
        while least != before:
            before = dict(least)
            for pair in self.substitutions:
                if prices := [least[fleet] for fleet in pair if fleet in least]:
                    least |= dict.fromkeys(pair, min(prices))
        return {
            tail.id: Rate(price, price - least[tail.fleet])
            for tail in self.aircraft
            if tail.fleet in least
            for price in [least[tail.fleet] if tail.cost_per_hour is None else tail.cost_per_hour]
        }

    @cached_property
    def current_connections(self) -> set[tuple[int, int]]:
        return {link for route in (self.current or {}).values() for link in pairwise(route)}

    def changes_in(self, routing: Routing) -> int:
        """How many of its connections the current plan does not have."""
        links = (link for route in routing.values() for link in pairwise(route))
        return sum(link not in self.current_connections for link in links)

    @cached_property
    def current_aircraft(self) -> list[list[str]]:
        """By flight. A faulty plan may give it to none, or to several."""
        names: list[list[str]] = [[] for _ in self.flights]
        for name, route in (self.current or {}).items():
            for j in dict.fromkeys(route):
                names[j].append(name)
        return names

    def is_moved(self, flight: int, aircraft: str) -> bool:
        planned = self.current_aircraft[flight]
        return bool(planned) and aircraft not in planned

    @cached_property
    def earliest_ready(self) -> Ints:
        """By flight: when its aircraft can leave again, with the best fleet and the best shift."""
        fleets = {aircraft.fleet for aircraft in self.aircraft} or {None}
        ready: Ints = np.min([self.ready(fleet) for fleet in fleets], axis=0)
        return ready + self.shifts[:, 0]

    def ready(self, fleet: str | None) -> Ints:
        """By flight: when an aircraft of this fleet can leave again after it."""
        if fleet not in self._ready_by_fleet:
            alike, kinds = self._turn_kinds
            turns = np.array([self.turns.after(flight, fleet) for flight in alike])
            self._ready_by_fleet[fleet] = self.arrival + np.rint(turns * 60).astype(np.int64)[kinds]
        return self._ready_by_fleet[fleet]

    @cached_property
    def _turn_kinds(self) -> tuple[list[Flight], Ints]:
        """One of each set of flights after which every fleet turns alike, and each flight's set."""
        keys = [(flight.destination, flight.turn_minutes) for flight in self.flights]
        alike = dict(zip(keys, self.flights, strict=True))
        numbers = {key: number for number, key in enumerate(alike)}
        return list(alike.values()), np.array([numbers[key] for key in keys], np.int64)

    @cached_property
    def parts(self) -> list["Part"]:
        """One for each fleet, unless a flight that any fleet may fly ties them together."""
        fleets = dict.fromkeys([a.fleet for a in self.aircraft] + [f.fleet for f in self.flights])
        if None in fleets or len(fleets) == 1 or self.live:
            return [Part(list(range(len(self.flights))), self, None)]
        return [self._part(fleet) for fleet in fleets]

    @cached_property
    def separate_parts(self) -> list["Part"]:
        """Those that can be routed alone: a base, a crew or retiming may tie fleets together."""
        if self.windows or self.people.roster or self.programme.ties_fleets:
            return [Part(list(range(len(self.flights))), self, None)]
        return self.parts

    def _part(self, fleet: str | None) -> "Part":
        members = [j for j, flight in enumerate(self.flights) if flight.fleet == fleet]
        aircraft = [tail for tail in self.aircraft if tail.fleet == fleet]
        flights = [self.flights[j] for j in members]
        unplanned = replace(
            self, current=None, current_draft=None, proposed_draft=None, max_changes=None
        )
        own = replace(
            unplanned, flights=flights, aircraft=aircraft, people=NOBODY, end_positions=()
        )
        return Part(members, own, fleet)

    @cached_property
    def by_route(self) -> "Schedule":
        """Without all that reaches over several routes, so that one alone is quick to measure."""
        return replace(
            self,
            current=None,
            max_changes=None,
            connections=Connections(),
            people=NOBODY,
            end_positions=(),
        )

    @cached_property
    def _ready_by_fleet(self) -> dict[str | None, Ints]:
        return {}


@dataclass(frozen=True)
class Part:
    """Some aircraft, and the flights that only they may fly."""

    flights: list[int]
    """For each flight of the part's schedule, its index in the whole."""
    schedule: Schedule
    fleet: str | None


def _moved(flight: Flight, shift: int) -> Flight:
    if not shift:
        return flight
    times = {
        name: (moment.astimezone(UTC) + timedelta(seconds=shift)).astimezone(moment.tzinfo)
        for name, moment in (("departure", flight.departure), ("arrival", flight.arrival))
    }
    return flight.model_copy(update=times)


def named_fleets(request: Request) -> list[str]:
    fleets = {flight.fleet for flight in request.flights}
    fleets |= {aircraft.fleet for aircraft in listed_aircraft(request)}
    return sorted(filter(None, fleets))
