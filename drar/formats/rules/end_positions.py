"""The table of how many aircraft should end the plan at each airport."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from functools import partial

from drar.formats.faults import CellError
from drar.formats.rules.prices import Prices, amounts_in
from drar.formats.tables.account import NoRecordError
from drar.formats.tables.declared import RecordReader, Records
from drar.formats.tables.row import Row
from drar.formats.tables.table import Table
from drar.formats.text import Source
from drar.formats.values import codes
from drar.formats.values.amounts import Amounts
from drar.wording.phrases import listed
from drar_documents.imports.readings import FileReading
from drar_documents.request import EndPosition
from drar_documents.request.limits import MOST_AIRCRAFT, MOST_END_POSITIONS


@dataclass(frozen=True, kw_only=True)
class Reach:
    """What a request has, of all that a table may speak of."""

    airports: Collection[str]
    spelt: Callable[[str], str]
    """Gives an airport's code as the other files have it."""
    fleets: Collection[str]
    names_fleets: bool
    """A request with one fleet need not."""
    has_all_fleets: bool


def read_end_positions(
    source: Source, reader: RecordReader, reach: Reach, prices: Prices
) -> list[EndPosition]:
    """Those that bear on the request. Raises `FileError`."""
    positions: Records[EndPosition] = Records("end position", MOST_END_POSITIONS)

    def add(reading: FileReading, amounts: Amounts, row: Row) -> None:
        airport = reach.spelt(row.require("airport", codes.airport))
        fleet = row.read("fleet", codes.fleet)
        fleet = None if fleet in codes.ANY_FLEET else fleet
        if (count := row.require("count", amounts.whole)) > MOST_AIRCRAFT:
            raise CellError(f"not from 0 to {MOST_AIRCRAFT:,}", "count")
        _check_bearing(reach, airport, fleet)
        fields: dict[str, object] = {"airport": airport, "count": count}
        if fleet and reach.names_fleets:
            fields["fleet"] = fleet
        if row.get("cost"):
            # With no cost it would be a rule that no plan may break.
            if not prices.counts(row.source, "cost"):
                raise NoRecordError("it has a cost, and delay has no price", "cost")
            fields["cost"] = prices.money(row, "cost", amounts)
        positions.add((airport, fleet), EndPosition.model_validate(fields), row, reading, "airport")

    def reader_of(table: Table, reading: FileReading) -> Callable[[Row], None]:
        return partial(add, reading, amounts_in(table, reading))

    reader.read("end_positions", "end position", source, reader_of)
    return positions.values()


def _check_bearing(reach: Reach, airport: str, fleet: str | None) -> None:
    if fleet and fleet not in reach.fleets:
        known = f"only {listed(sorted(reach.fleets))}" if reach.fleets else "nor any; see --fleets"
        raise NoRecordError(f"the request has no such fleet, {known}", "fleet")
    if not (fleet or reach.has_all_fleets):
        raise NoRecordError("the count is of all fleets, and the request has one; name the fleet")
    if airport not in reach.airports:
        raise NoRecordError("no flight of the request serves the airport", "airport")
