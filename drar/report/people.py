"""The crews and passengers of a result, as the report lists them."""

from typing import NamedTuple

from drar_documents.request import Itinerary, Request
from drar_documents.result import CrewChange, DutyRisk, Result

_MOST_ITINERARIES = 15


class Parting(NamedTuple):
    duty: str
    change: CrewChange
    waits: float | None
    """The mean minutes that the outbound flight waits for its crews. None if the plan adds it."""


def partings(result: Result) -> list[Parting]:
    """Those that the current plan does not have come first, and then the longest waits."""
    waits = {flight.id: flight.mean_crew_delay for flight in result.flights}
    found = [
        Parting(d.id, each, waits.get(each.outbound)) for d in result.duties for each in d.changes
    ]
    return sorted(found, key=lambda each: (not each.change.is_new, -(each.waits or 0)))


def duties_at_risk(result: Result) -> list[DutyRisk]:
    at_risk = (duty for duty in result.duties if duty.overrun_probability)
    return sorted(at_risk, key=lambda duty: -duty.overrun_probability)


def itineraries_at_risk(
    request: Request, result: Result, most: int | None = _MOST_ITINERARIES
) -> list[tuple[Itinerary, float]]:
    """Each with its probability of being missed."""
    by_id = {each.id: each for each in request.passengers.itineraries} if request.passengers else {}
    return [(by_id[each.id], each.missed_probability) for each in result.itineraries[:most]]
