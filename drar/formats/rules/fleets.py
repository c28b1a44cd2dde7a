"""The table of each tail's fleet."""

from drar.formats.faults import CellError, FileError
from drar.formats.options import ReadOptions
from drar.formats.tables.header_names import FLEET_NAMES
from drar.formats.tables.opening import ReadLog, TableKind, open_tables
from drar.formats.text import Source, read_texts
from drar.formats.values import codes

_FLEETS = TableKind(
    "fleets",
    FLEET_NAMES,
    {
        "aircraft (such as tail or registration)": {"aircraft"},
        "fleet (such as fleet or aircraft_type)": {"fleet"},
    },
)


def read_fleets(path: Source, options: ReadOptions, log: ReadLog | None = None) -> dict[str, str]:
    """Each tail's fleet, by `tail_key`. A tail whose fleet is blank is left out."""
    fleets: dict[str, str] = {}
    for table, _ in open_tables(read_texts(path, options), _FLEETS, options, log or ReadLog()):
        for row in table.whole_rows():
            try:
                tail, fleet = row.read("aircraft", codes.tail), row.read("fleet", codes.code)
            except CellError as error:
                raise row.fault(error.reason, error.field) from None
            if (
                tail
                and fleet
                and (above := fleets.setdefault(codes.tail_key(tail), fleet)) != fleet
            ):
                raise row.fault(f"{tail} is {fleet} here and {above} above. Keep one", "fleet")
    if not fleets:
        raise FileError(f"{path}: no row has both a tail and a fleet")
    return fleets
