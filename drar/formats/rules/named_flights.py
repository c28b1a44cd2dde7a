"""Finds the flight that a row of another table names by its number, date and origin."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import NamedTuple

from drar.formats.faults import CellError
from drar.formats.legs import DayRange
from drar.formats.tables.row import Row
from drar.formats.values import codes
from drar.places.airports import airport_key
from drar.tails.leg import Leg
from drar.wording.phrases import listed
from drar_documents.request import Live

_OTHER_DAY = "the flight is not on the chosen days"


class Found(NamedTuple):
    leg: Leg | None
    """As it was scheduled. None if the schedule doesn't have it."""
    id: str = ""
    """Empty if it is not in the request."""
    why_not: str = ""


@dataclass(frozen=True)
class FlightFinder:
    flown: Mapping[str, Leg]
    """The request's flights, by id."""
    schedule: Sequence[Leg]
    """Of all days and fleets."""
    days: DayRange
    carrier: str
    live: Live | None

    @cached_property
    def cancelled(self) -> set[str]:
        updates = self.live.flights if self.live else {}
        return {key for key, update in updates.items() if update.cancelled}

    def find(self, row: Row, day: date) -> Found:
        """Raises `CellError` if a flight of the chosen days is unknown, or could be several."""
        airline, number = row.require("number", self._parts)
        numbered = [
            found
            for own, found in self._found.get((day, number), ())
            if own == airline or not (own and airline)
        ]
        origin = airport_key(row.read("origin", codes.airport)) if row.get("origin") else None
        fitting = [f for f in numbered if f.leg and origin in (None, airport_key(f.leg.origin))]
        if len(fitting) == 1:
            return fitting[0]
        if day not in self.days and not any(found.id for found in fitting):
            return Found(None, why_not=_OTHER_DAY)
        origins = [found.leg.origin for found in fitting or numbered if found.leg]
        if fitting:
            advice = "Give the origin" if len(set(origins)) > 1 else "Number them apart"
            raise CellError(
                f"several legs have that number on that date, from {listed(origins)}. {advice}",
                "number",
            )
        if numbered:
            raise CellError(f"on that date the flight leaves from {listed(origins)}", "origin")
        if airline and self._airlines and not self._airlines & {airline, ""}:
            return Found(None, why_not="the flight is another airline's")
        raise CellError("the schedule flies no such flight on that date", "number")

    @cached_property
    def _found(self) -> dict[tuple[date, str], list[tuple[str, Found]]]:
        """By day and bare number, each with its airline."""
        ids = {_identity(leg): key for key, leg in self.flown.items()}
        legs = {_identity(leg): leg for leg in (*self.flown.values(), *self.schedule)}
        index = defaultdict(list)
        for identity, leg in legs.items():
            if name := not leg.assumed and (leg.number or leg.id):
                airline, number = self._parts(name)
                why_not = "the flight is of another fleet" if leg.day in self.days else _OTHER_DAY
                found = Found(leg, ids[identity]) if identity in ids else Found(leg, "", why_not)
                index[leg.day, number].append((airline, found))
        return index

    @cached_property
    def _airlines(self) -> set[str]:
        return {airline for numbered in self._found.values() for airline, _ in numbered}

    def _parts(self, text: str) -> tuple[str, str]:
        """The airline, if anything names it, and the rest of the number."""
        number = codes.flight_number(self.carrier, text) or ""
        is_own = self.carrier and number.startswith(self.carrier)
        airline = self.carrier if is_own else codes.airline_of(number)
        return airline, number.removeprefix(airline).lstrip("0")


def _identity(leg: Leg) -> tuple[object, ...]:
    """What stays as planning changes a leg's tail or fleet, and a diversion its destination."""
    return leg.number, leg.id, leg.origin, leg.departure
