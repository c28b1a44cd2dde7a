"""The what-ifs of a bad day: what has happened, and what the plan may do about it.

A patch replaces a list, so each one here is sent whole, with the items that the run has.
"""

from collections.abc import Callable, Iterable
from datetime import datetime, timedelta
from functools import cached_property
from itertools import count
from typing import Any

from pydantic import BaseModel

from drar.places.airports import find_airport
from drar.problem.live.feed import believed
from drar.problem.schedule import named_fleets
from drar_app.console.asking import Asking, refusal
from drar_documents.errors import quoted
from drar_documents.request import (
    Airport,
    AirportCurfew,
    AirportRate,
    Flight,
    FlightUpdate,
    Live,
    Request,
)
from drar_documents.request.live import has_left
from drar_documents.request.people import ReserveCrew
from drar_documents.request.recovery import Substitution

_MARGIN = timedelta(days=1)
_MOST_CURFEWS = 24
_TIMES = "timed_flight", "estimated_departure", "not_after"
_MOVEMENT = "departed_flight", "departed_on", "departed_at", "diverted_to", "diverted_arrival"
_RATE = "rate_airport", "rate_start", "rate_end", "rate_departures", "rate_arrivals", "rate_minutes"
_CURFEW = "curfew_airport", "curfew_start", "curfew_end"
_SUBSTITUTION = "substituted_fleet", "substitute_fleet", "substitution_cost"
_RESERVE = "reserve_airport", "reserve_from", "reserve_until", "reserve_fleet", "reserve_cost"


def airports_of(request: Request) -> list[str]:
    return sorted({end for one in request.flights for end in (one.origin, one.destination)})


def has_crews(request: Request) -> bool:
    return bool(request.crews and (request.crews.duties or request.crews.assume))


class Disrupting(Asking):
    def _disrupt(self) -> None:
        live_only: list[tuple[tuple[str, ...], Callable[[], None]]] = [
            (_TIMES, self._set_times),
            (_MOVEMENT, self._report_movement),
            (("allow_ferries", "ferry_cost"), self._allow_ferries),
            (_SUBSTITUTION, self._substitute),
            (_RESERVE, self._add_reserve),
            (("rebook",), self._allow_rebooking),
        ]
        for fields, change in live_only:
            if field := self._first_filled(*fields):
                if not self._request.live:
                    raise refusal(field, "Only a live run can have this")
                change()
        for fields, change in ((_RATE, self._limit_rate), (_CURFEW, self._add_curfew)):
            if self._first_filled(*fields):
                change()

    @cached_property
    def _live(self) -> Live:
        assert self._request.live
        return self._request.live

    def _update(self, flight: Flight) -> FlightUpdate:
        return believed(self._request, self._live)[0].get(flight.id, FlightUpdate())

    def _ahead(self, field: str) -> tuple[Flight, FlightUpdate]:
        """A flight that is yet to leave."""
        update = self._update(flight := self._flight(field))
        if has_left(update) or update.cancelled:
            raise refusal(field, "It is cancelled" if update.cancelled else "It has left")
        return flight, update

    def _set_times(self) -> None:
        flight, update = self._ahead("timed_flight")
        if not self._first_filled("estimated_departure", "not_after"):
            raise refusal("estimated_departure", "Fill this in, or the end of the take-off window")
        estimate = self._moment("estimated_departure", flight.origin)
        end, change = (
            self._moment("not_after", flight.origin),
            self._part("live", "flights", flight.id),
        )
        if estimate:
            if estimate < flight.departure:
                due = self._shown(flight.departure, estimate)
                raise refusal("estimated_departure", f"No flight leaves before it is due, at {due}")
            if not end and update.not_after and estimate > update.not_after:
                last = self._shown(update.not_after, estimate)
                raise refusal("estimated_departure", f"Its take-off window ends sooner, at {last}")
            change["estimated_departure"] = estimate.isoformat()
            self._words.append(f"{flight.id} is estimated out at {estimate:%H:%M}")
        if end:
            stated = self._live.flights.get(flight.id, update)
            floors = flight.departure, self._live.now, stated.not_before
            earliest = max(filter(None, (*floors, estimate or stated.estimated_departure)))
            if end < earliest:
                raise refusal("not_after", f"It can't leave before {self._shown(earliest, end)}")
            change["not_after"] = end.isoformat()
            self._words.append(f"{flight.id} must leave by {end:%H:%M}")

    def _report_movement(self) -> None:
        flight = self._flight("departed_flight")
        update, change = self._update(flight), self._part("live", "flights", flight.id)
        if not self._first_filled(*_MOVEMENT[1:]):
            raise refusal("departed_on", "Fill this in, or when it left, or where it diverts to")
        if left := self._moment("departed_at", flight.origin):
            if left > self._live.now:
                now = self._shown(self._live.now, left)
                raise refusal("departed_at", f"This run is as of {now}. It must have left by then")
            if update.actual_arrival and left >= update.actual_arrival:
                landed = self._shown(update.actual_arrival, left)
                raise refusal("departed_at", f"It must be before it landed, at {landed}")
            change.update(actual_departure=left.isoformat(), cancelled=None)
            self._words.append(f"{flight.id} left at {left:%H:%M}")
        elif not has_left(update):
            raise refusal(
                "departed_at", "This run does not know that it has left. Fill this in too"
            )
        is_on_no_tail = all(flight.id not in route for route in self._routes.values())
        if self._asked.departed_on or is_on_no_tail:
            change["aircraft"] = self._aircraft("departed_on").id
            self._words.append(f"{flight.id} left on {change['aircraft']}")
        if self._first_filled("diverted_to", "diverted_arrival"):
            self._divert(flight, left or update.actual_departure)

    def _divert(self, flight: Flight, left: datetime | None) -> None:
        airport, change = self._given("diverted_to"), self._part("live", "flights", flight.id)
        if airport not in airports_of(self._request) and not find_airport(airport):
            raise refusal("diverted_to", f"No airport has the code {quoted(airport)}")
        if airport == flight.destination:
            raise refusal("diverted_to", "That is its destination")
        change["diverted_to"] = airport
        if lands := self._moment("diverted_arrival", airport):
            if left and lands <= left:
                raise refusal("diverted_arrival", f"It left later, at {self._shown(left, lands)}")
            if not left and lands > self._live.now:
                raise refusal("departed_at", "Fill this in too")
            change.update(actual_arrival=None, estimated_arrival=None)
            known = "actual_arrival" if lands <= self._live.now else "estimated_arrival"
            change[known] = lands.isoformat()
        self._words.append(f"{flight.id} diverts to {airport}")

    def _limit_rate(self) -> None:
        asked, airport = self._asked, self._limited_airport("rate_airport")
        start, end = (self._at(airport, self._given(name)) for name in ("rate_start", "rate_end"))
        if end <= start:
            raise refusal("rate_end", "It must be after the rate's start")
        self._moment("rate_start", airport)
        self._moment("rate_end", airport)
        if not self._first_filled("rate_departures", "rate_arrivals"):
            raise refusal("rate_departures", "Fill this in, or the arrivals, or both")
        most = {"departures": asked.rate_departures, "arrivals": asked.rate_arrivals}
        rate = AirportRate(start=start, end=end, minutes=asked.rate_minutes or 60, **most)
        self._limits(airport).setdefault("rates", []).extend(_documents([rate]))
        self._words.append(f"{airport} has a rate from {start:%d %b %H:%M}")

    def _add_curfew(self) -> None:
        airport = self._limited_airport("curfew_airport")
        curfew = AirportCurfew(start=self._given("curfew_start"), end=self._given("curfew_end"))
        if curfew.start == curfew.end:
            raise refusal("curfew_end", "It must differ from the curfew's start")
        if len(curfews := self._limits(airport).setdefault("curfews", [])) >= _MOST_CURFEWS:
            raise refusal("curfew_airport", f"It has {_MOST_CURFEWS} curfews, and can have no more")
        curfews.extend(_documents([curfew]))
        self._words.append(f"{airport} has a curfew from {curfew.start:%H:%M}")

    def _limited_airport(self, field: str) -> str:
        moves = self._asked.move_minutes
        if not (self._request.live or (self._request.retiming if moves is None else moves)):
            raise refusal(field, "It holds only where times can change. Let departures move too")
        return self._airport(field)

    def _limits(self, airport: str) -> dict[str, Any]:
        every: list[dict[str, Any]] = self._patch.setdefault(
            "airports", _documents(self._request.airports)
        )
        if all(each["id"] != airport for each in every):
            every += _documents([Airport(id=airport)])
        return next(each for each in every if each["id"] == airport)

    def _allow_ferries(self) -> None:
        change, rules = self._part("ferries"), self._request.ferries
        if (cost := self._price("ferry_cost")) is not None:
            change["cost"] = cost
        if rules and rules.most == 0:
            change["most"] = None
        self._words.append("ferries may fly" if cost is None else f"a ferry costs {cost:,.10g}")

    def _substitute(self) -> None:
        fleet, by = self._fleet("substituted_fleet"), self._fleet("substitute_fleet")
        if fleet == by:
            raise refusal("substitute_fleet", "It must be another fleet")
        kept = [e for e in self._request.substitutions if (e.fleet, e.by) != (fleet, by)]
        added = Substitution(fleet=fleet, by=by, cost=self._price("substitution_cost"))
        self._patch["substitutions"] = _documents([*kept, added])
        self._words.append(f"a {by} may fly for a {fleet}")

    def _add_reserve(self) -> None:
        if not (has_crews(self._request) and (crews := self._request.crews)):
            raise refusal("reserve_airport", "This run has no crews for a reserve to relieve")
        airport = self._airport("reserve_airport")
        since, until = (self._moment(name, airport) for name in ("reserve_from", "reserve_until"))
        if until and until <= (start := max(since or self._live.now, self._live.now)):
            raise refusal("reserve_until", f"It must be after {self._shown(start, until)}")
        taken = {*(each.id for each in crews.reserves), *(each.id for each in crews.duties)}
        reserve = ReserveCrew(
            id=next(name for n in count(1) if (name := f"Reserve {n}") not in taken),
            airport=airport,
            fleet=self._asked.reserve_fleet and self._fleet("reserve_fleet"),
            available_from=since,
            latest_end=until,
            cost=self._price("reserve_cost"),
        )
        self._part("crews")["reserves"] = _documents([*crews.reserves, reserve])
        self._words.append(f"a reserve crew is at {airport}")

    def _allow_rebooking(self) -> None:
        if not (self._request.passengers and self._request.passengers.itineraries):
            raise refusal("rebook", "This run has no passengers")
        self._part("passengers")["rebook"] = True
        self._words.append("passengers may be rebooked")

    def _airport(self, field: str) -> str:
        name: str = self._given(field)
        if name not in airports_of(self._request):
            raise refusal(field, f"No flight of this run is at {quoted(name)}")
        return name

    def _fleet(self, field: str) -> str:
        name: str = self._given(field)
        if name not in named_fleets(self._request):
            raise refusal(field, f"This run has no fleet {quoted(name)}")
        return name

    def _price(self, field: str) -> float | None:
        price: float | None = getattr(self._asked, field)
        if price is not None and self._request.model.cost_per_delay_minute is None:
            raise refusal(
                field, "This run has no price of delay to weigh it against. Leave it empty"
            )
        return price

    def _moment(self, field: str, airport: str) -> datetime | None:
        wall_time = getattr(self._asked, field)
        return self._within(field, self._at(airport, wall_time)) if wall_time else None

    def _within(
        self, field: str, moment: datetime, may_be_earlier: bool = False, may_be_later: bool = False
    ) -> datetime:
        flights = self._request.flights
        first, last = min(f.departure for f in flights), max(f.arrival for f in flights)
        is_early, is_late = moment < first - _MARGIN, moment > last + _MARGIN
        if (is_early and not may_be_earlier) or (is_late and not may_be_later):
            period = f"{self._shown(first, moment)} to {self._shown(last, moment)}"
            raise refusal(field, f"That is over a day from the schedule, which runs from {period}")
        return moment

    @staticmethod
    def _shown(moment: datetime, typed: datetime) -> str:
        """On the clock of the time that was typed."""
        return f"{moment.astimezone(typed.tzinfo):%d %b %H:%M}"


def _documents(parts: Iterable[BaseModel]) -> list[dict[str, Any]]:
    return [part.model_dump(mode="json", exclude_defaults=True) for part in parts]
