"""The table of passengers' itineraries, with a row for each leg."""

from itertools import pairwise

from drar.formats.faults import CellError
from drar.formats.rules.prices import Prices
from drar.formats.rules.sequences import (
    Entry,
    Group,
    GroupError,
    SequenceReader,
    UnusedGroupError,
    connects,
)
from drar.formats.text import Source
from drar.formats.values.durations import parse_length
from drar_documents.errors import quoted
from drar_documents.request import Itinerary
from drar_documents.request.limits import MOST_ITINERARY_FLIGHTS, MOST_PASSENGERS


def read_itineraries(source: Source, reader: SequenceReader, prices: Prices) -> list[Itinerary]:
    """Those that lie wholly in the request. Raises `FileError`."""

    def itinerary(group: Group) -> Itinerary:
        if not all(entry.found.id for entry in group.entries):
            raise UnusedGroupError("a leg of the itinerary is outside the request")
        ids = [entry.found.id for entry, _ in group.flights]
        if not all(connects(*pair) for pair in pairwise(reader.finder.flown[key] for key in ids)):
            raise UnusedGroupError("a leg of the itinerary was diverted")
        if len(ids) > MOST_ITINERARY_FLIGHTS:
            reason = f"itinerary {quoted(group.name)} has over {MOST_ITINERARY_FLIGHTS} legs"
            raise GroupError(group.flights[MOST_ITINERARY_FLIGHTS][0], reason)
        fields = {
            "count": group.value("passengers", _count),
            "connection_minutes": group.value("connection_minutes", _connection),
            "missed_cost": group.price("missed_cost", prices),
            "delay_curve": group.value("delay_curve", curve),
        }
        given = {name: value for name, value in fields.items() if value is not None}
        return Itinerary.model_validate({"id": group.name, "flights": ids, **given})

    def curve(entry: Entry) -> str | None:
        counts = prices.counts(entry.row.source, "delay_curve")
        return entry.row.read("delay_curve", prices.curve) if counts else None

    return reader.read("itineraries", "itinerary", source, itinerary)


def _count(entry: Entry) -> float:
    if (count := entry.row.read("passengers", entry.sheet.amounts.number)) > MOST_PASSENGERS:
        raise CellError(f"not from 0 to {MOST_PASSENGERS:,}")
    return count


def _connection(entry: Entry) -> float:
    return entry.row.read("connection_minutes", parse_length)
