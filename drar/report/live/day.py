"""A live result beside its request, with one clock for all airports: that of `live.now`."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import datetime, timezone
from functools import cached_property
from itertools import pairwise

from drar.problem.airport_limits import AirportLimits
from drar.problem.clock import moment_at, seconds
from drar.problem.recovery.events import restated
from drar.problem.recovery.ferries import Ferrying
from drar.report.broken import unflown_count
from drar.report.legs import RoutedLeg
from drar.report.live.legs import live_legs
from drar.report.timeline import local_time
from drar_documents.request import Flight, Live, Passengers, Request, WholePlan
from drar_documents.request.whole import current_plan_of
from drar_documents.result import Hold, Result, Substituted


@dataclass(frozen=True)
class Day:
    request: Request
    result: Result

    @cached_property
    def _happened(self) -> Request:
        """As the search saw it, with diversions and the tails that flights really took."""
        request = self.request
        assert request.live
        return restated(request, request.live, Ferrying(request.ferries, request.flights))

    @cached_property
    def live(self) -> Live:
        """With only the updates that are believed."""
        assert self._happened.live
        return self._happened.live

    @cached_property
    def current(self) -> WholePlan:
        plan = current_plan_of(self._happened)
        assert plan
        return plan

    @cached_property
    def legs(self) -> list[RoutedLeg]:
        """With those that the plan adds, and those that are cancelled."""
        return live_legs(self.request, self._happened, self.result)

    @cached_property
    def flights(self) -> list[RoutedLeg]:
        """The legs of the request's own."""
        return [leg for leg in self.legs if not leg.is_added]

    @cached_property
    def by_id(self) -> dict[str, RoutedLeg]:
        return {leg.flight.id: leg for leg in self.legs}

    @cached_property
    def routes(self) -> dict[str, list[RoutedLeg]]:
        routes = defaultdict(list)
        for leg in self.legs:
            if leg.risk.aircraft:
                routes[leg.risk.aircraft].append(leg)
        return dict(routes)

    @cached_property
    def current_next(self) -> dict[str, str]:
        """Of the request's own flights: the one after each, in the current plan."""
        own = {leg.flight.id for leg in self.flights}
        routes = (filter(own.__contains__, route.flights) for route in self.current.routes)
        return dict(pair for route in routes for pair in pairwise(route))

    @cached_property
    def current_place(self) -> dict[str, int]:
        return {name: n for route in self.current.routes for n, name in enumerate(route.flights)}

    @cached_property
    def holds(self) -> dict[str, Hold]:
        return {hold.flight: hold for hold in self.result.holds}

    @cached_property
    def substituted(self) -> dict[str, Substituted]:
        return {each.flight: each for each in self.result.substitutions}

    @cached_property
    def bookings(self) -> dict[str, list[str]]:
        """Each itinerary's flights."""
        return {e.id: e.flights for e in (self.request.passengers or Passengers()).itineraries}

    @cached_property
    def span(self) -> tuple[datetime, datetime]:
        first = min(min(leg.flight.departure, leg.departure) for leg in self.legs)
        return first, max(leg.arrival for leg in self.legs)

    @cached_property
    def curfews(self) -> dict[str, list[tuple[datetime, datetime]]]:
        """By airport: the nights that the flights' days touch."""
        limits, nights = AirportLimits(self.request.airports), defaultdict(list)
        since, until = map(seconds, self.span)
        for airport, (start, end) in limits.curfew_spells(self.request.flights, since, until):
            nights[airport].append((moment_at(start), moment_at(end)))
        return dict(nights)

    @cached_property
    def zone(self) -> timezone:
        offset = self.live.now.utcoffset()
        assert offset is not None
        return timezone(offset)

    def time(self, moment: datetime) -> str:
        """With its date, unless that is today's."""
        moment = moment.astimezone(self.zone)
        return f"{moment:%H:%M}" if moment.date() == self.live.now.date() else local_time(moment)

    def is_called_off(self, flight: Flight) -> bool:
        """Whether the request says that it is cancelled."""
        update = self.live.flights.get(flight.id)
        return bool(update and update.cancelled)


def is_live(result: Result) -> bool:
    """Only a live plan has a forecast, or cancels a flight without breaking a rule."""
    has_forecast = any(f.expected_arrival or f.current_expected_departure for f in result.flights)
    return has_forecast or len(result.cancelled) > unflown_count(result)
