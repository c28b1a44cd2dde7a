"""Gives a request's aircraft what the table of tails says of them."""

from collections.abc import Iterator, Sequence
from datetime import date, datetime, timedelta

from drar.formats.assembly.checks import FleetChecks
from drar.formats.assembly.plan import Plan
from drar.formats.faults import caution
from drar.formats.options import ReadOptions
from drar.formats.rules.counters import Start, since_check
from drar.formats.rules.fleets import TailFile
from drar.formats.rules.standing import Standing
from drar.formats.rules.tail_details import Details, read_details
from drar.formats.values.codes import tail_key
from drar.places.airports import airport_key
from drar.wording.phrases import counted, listed
from drar_documents.request import Aircraft, Flight, Outage


class Outfitter:
    """Knows the details of the tails that may fly the plan. Raises `FileError`."""

    def __init__(
        self,
        file: TailFile | None,
        plan: Plan,
        checks: FleetChecks,
        first_day: date,
        options: ReadOptions,
        *,
        has_price: bool,
        is_live: bool,
    ) -> None:
        self._file = file
        self._plan = plan
        self._checks = checks
        self._first_day = first_day
        self._has_price = has_price
        self._is_live = is_live
        self._airports = {
            airport_key(code): code for f in plan.flights for code in (f.origin, f.destination)
        }
        self._flying = {tail_key(tail.id): tail for tail in plan.tails}
        self._names_fleets = any(flight.fleet for flight in plan.flights)
        self._needs = {name for flight in plan.flights for name in flight.requires}
        self._tails: dict[str, tuple[Aircraft, Details]] = {}
        self._warnings: list[str] = []
        if file:
            has_checks = any(checks.values())
            self._warnings = read_details(
                file, self._details_of, options, has_checks=has_checks, has_price=has_price
            )

    def roster(self) -> list[Aircraft]:
        """For a schedule with no tails: the table's, if anything tells them apart."""
        matters = any(
            one.uses
            or one.cost_per_hour is not None
            or one.capabilities & self._needs
            or one.standing != Standing()
            for _, one in self._tails.values()
        )
        grounded = self.grounded()
        tails = [tail for key, (tail, _) in self._tails.items() if key not in grounded]
        return self.outfitted(tails) if matters and not self._flying else []

    def grounded(self) -> dict[str, str]:
        """The tails that are out of service with no end, by `tail_key`."""
        return {
            key: tail.id
            for key, (tail, one) in self._tails.items()
            if one.standing.is_out and not one.standing.available_from
        }

    def outages(self, now: datetime) -> list[Outage]:
        """For a live request. With no end, a tail is out until a day after the last flight."""
        last = max(now, *(flight.arrival for flight in self._plan.flights)) + timedelta(days=1)
        ends = (
            (tail.id, one.standing.available_from or (last if one.standing.is_out else now))
            for tail, one in self._tails.values()
        )
        return [Outage(aircraft=name, start=now, end=end) for name, end in ends if end > now]

    def outfitted(self, aircraft: Sequence[Aircraft]) -> list[Aircraft]:
        return [tail.model_copy(update=self._fields(tail)) for tail in aircraft]

    def flights_for(self, aircraft: Sequence[Aircraft]) -> list[Flight]:
        """Where no aircraft's capabilities are known, a requirement would only ground a flight."""
        if not self._needs or any(tail.capabilities for tail in aircraft):
            return self._plan.flights
        return [
            Flight.model_validate(flight.model_dump(exclude_unset=True, exclude={"requires"}))
            for flight in self._plan.flights
        ]

    def warnings(self, aircraft: Sequence[Aircraft]) -> Iterator[str]:
        yield from self._warnings
        yield from map(caution, self._unmet_needs(aircraft))
        yield from map(caution, self._standing_warnings())
        unpriced = [tail.id for tail in aircraft if tail.cost_per_hour is None]
        if self._has_price and 0 < len(unpriced) < len(aircraft):
            yield f"No cost per hour for {_some(unpriced)}"
        if any(self._checks.values()) and not any(tail.since_check for tail in aircraft):
            yield caution("No aircraft has counters, so each counts as just checked; see --fleets")
            return
        for name in sorted({check.id for own in self._checks.values() for check in own.values()}):
            if lacking := [tail.id for tail in aircraft if self._lacks_counter(tail, name)]:
                what = f"A counter of check {name} is missing, and starts at 0"
                yield caution(f"{what}, for {_some(lacking)}")

    def _standing_warnings(self) -> Iterator[str]:
        if grounded := list(self.grounded().values()):
            fate = "kept, as the schedule gives them flights" if self._flying else "left out"
            yield f"Out of service, and {'grounded' if self._is_live else fate}: {_some(grounded)}"
        places = ((tail.id, one.standing.start_airport) for tail, one in self._tails.values())
        away = [f"{n} at {at}" for n, at in places if at and airport_key(at) not in self._airports]
        if away and not self._flying:
            yield f"No flight serves the place where the table of tails has {_some(away)}"
        flights = {flight.id: flight for flight in self._plan.flights}
        at_odds = [
            route.aircraft
            for route in (() if self._is_live else self._plan.routes)
            if route.flights and (own := self._tails.get(tail_key(route.aircraft)))
            if not _allows(own[1].standing, flights[route.flights[0]], flights[route.flights[-1]])
        ]
        if at_odds:
            yield (
                "The schedule and the table of tails differ on where or when a tail is available. "
                f"The schedule's place and the table's times count, for {_some(at_odds)}"
            )

    def _details_of(self, name: str) -> Details | None:
        if (key := tail_key(name)) not in self._tails:
            fleet = self._file.fleets.get(key) if self._file else None
            if self._flying:
                tail = self._flying.get(key)
            elif fleet in self._checks or (len(self._checks) == 1 and not self._knows_both(fleet)):
                fleet = fleet if fleet in self._checks else next(iter(self._checks))
                tail = Aircraft(id=name, fleet=fleet) if self._names_fleets else Aircraft(id=name)
            else:
                tail = None
            if tail is None:
                return None
            start = Start(tail.start_airport or self._plan.flights[0].origin, self._first_day)
            self._tails[key] = tail, Details(start, self._checks[self._fleet_of(tail)])
        return self._tails[key][1]

    def _knows_both(self, fleet: str | None) -> bool:
        """Whether the table and the schedule both name fleets, so that a mismatch is one."""
        return fleet is not None and None not in self._checks

    def _fleet_of(self, tail: Aircraft) -> str | None:
        """A request with one fleet doesn't name it."""
        return tail.fleet if tail.fleet in self._checks else next(iter(self._checks))

    def _fields(self, tail: Aircraft) -> dict[str, object]:
        if (key := tail_key(tail.id)) not in self._tails:
            return {}
        details = self._tails[key][1]
        standing, place = details.standing, details.standing.start_airport
        fields = {
            "start_airport": tail.start_airport
            or (place and self._airports.get(airport_key(place), place)),
            "available_from": None if self._is_live else standing.available_from,
            "available_until": standing.available_until,
            "since_check": {name: since_check(own) for name, own in details.uses.items() if own},
            "capabilities": sorted(details.capabilities),
            "cost_per_hour": details.cost_per_hour,
        }
        return {name: value for name, value in fields.items() if value not in (None, [], {})}

    def _lacks_counter(self, tail: Aircraft, check_id: str) -> bool:
        since = tail.since_check.get(check_id)
        return any(
            interval and not (since and counter in since.model_fields_set)
            for check in self._checks[self._fleet_of(tail)].values()
            if check.id == check_id
            for counter, interval in (
                ("at", check.every_minutes),
                ("block_minutes", check.every_block_minutes),
                ("cycles", check.every_cycles),
            )
        )

    def _unmet_needs(self, aircraft: Sequence[Aircraft]) -> Iterator[str]:
        outfits = {(tail.fleet, frozenset(tail.capabilities)) for tail in aircraft}
        known = sorted({name for _, own in outfits for name in own})
        if self._needs and not known:
            yield (
                f"What flights require ({listed(sorted(self._needs))}) is left out, as no "
                "aircraft has capabilities. Give them in a column of --fleets"
            )
        elif unmet := [
            flight
            for flight in self._plan.flights
            if flight.requires
            and not any(
                flight.fleet in (None, fleet) and own.issuperset(flight.requires)
                for fleet, own in outfits
            )
        ]:
            yield (
                f"No aircraft of the fleet has what {counted(len(unmet), 'flight')} must have "
                f"(first: {unmet[0].id}, {listed(unmet[0].requires)}). The aircraft's "
                f"capabilities are {listed(known)}"
            )


def _allows(standing: Standing, first: Flight, last: Flight) -> bool:
    return (
        airport_key(standing.start_airport or first.origin) == airport_key(first.origin)
        and (standing.available_from or first.departure) <= first.departure
        and last.arrival <= (standing.available_until or last.arrival)
    )


def _some(tails: Sequence[str]) -> str:
    return f"{len(tails):,} aircraft: {listed(tails, 5)}"
