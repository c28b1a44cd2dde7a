"""The passengers who leave their booking: where they are, and how they go on."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime

from drar.report.legs import RoutedLeg
from drar.report.live.day import Day
from drar_documents.result import Rebooked


@dataclass(frozen=True)
class Party:
    rebooked: Rebooked
    booked: list[str]
    destination: str
    ahead: list[RoutedLeg]
    """The flights that they have yet to take."""
    airport: str
    time: datetime
    """When they next leave `airport`, or since when they are stranded there."""
    arrival: datetime | None
    """None if they are stranded."""


def party_of(day: Day, rebooked: Rebooked) -> Party:
    booked, legs = day.bookings[rebooked.itinerary], [day.by_id[n] for n in rebooked.flights]
    first, last = day.by_id[booked[0]], day.by_id[booked[-1]]
    destination = last.diverted_from or last.flight.destination
    if airport := rebooked.stranded_at:
        since = legs[-1].arrival if legs else first.flight.departure
        return Party(rebooked, booked, destination, [], airport, since, None)
    ahead = [leg for leg in legs if not leg.has_left] or legs[-1:]
    start = ahead[0].flight.origin, ahead[0].departure
    return Party(rebooked, booked, destination, ahead, *start, legs[-1].arrival)


def parties_of(day: Day) -> list[Party]:
    """The stranded first, and then in order of time."""
    parties = (party_of(day, each) for each in day.result.rebookings)
    return sorted(parties, key=lambda party: (bool(party.arrival), party.time))


def head_count(rebookings: Iterable[Rebooked], stranded: bool | None = None) -> float:
    """Of them all, or of those who are stranded or are not."""
    return sum(each.count for each in rebookings if stranded in (None, bool(each.stranded_at)))


def passengers(count: float) -> str:
    """A forecast of them need not be a whole number."""
    shown = f"{round(count, 1):,.10g}"
    return f"{shown} passenger{'s' * (shown != '1')}"
