"""The table of minimum turn times by airport and fleet."""

import re
from collections.abc import Collection, Sequence
from functools import partial

from drar.formats.faults import CellError
from drar.formats.options import ReadOptions
from drar.formats.tables.account import Account, NoRecordError
from drar.formats.tables.header_names import TURN_NAMES
from drar.formats.tables.opening import ReadLog, TableKind, open_tables
from drar.formats.tables.row import Row
from drar.formats.text import Source, read_texts
from drar.formats.values import codes
from drar.formats.values.durations import parse_minutes
from drar.places.airports import airport_key
from drar.tails.leg import Leg
from drar.wording.phrases import listed
from drar_documents.request import TurnTime

_NEEDED_COLUMNS = {
    "turn_minutes (such as minutes, turn_time or MGT)": {"turn_minutes"},
    "airport or fleet (such as station or aircraft_type)": {"airport", "fleet"},
}
_TOPICS = {
    r"airports?|stations?|ports?|bases?|city": ["airport"],
    r"fleets?|types?|aircraft|equip\w*": ["fleet"],
}
_TURNS = TableKind("turn_times", TURN_NAMES, _NEEDED_COLUMNS, lambda _: _TOPICS)
_ANY = frozenset({"", "*", "**", "***", "ALL", "ANY", "DEFAULT", "OTHER", "OTHERS"})
_LONGEST_TURN_MINUTES = 12 * 60
# 0130 may be 1:30, and 0.75 or 1.30 may be hours or a spreadsheet's share of a day.
_UNCLEAR_UNIT = re.compile(r"0[1-9][0-5]\d|[0-4][.,]\d*[1-9]\d*")


def read_turn_times(
    path: Source, options: ReadOptions, legs: Sequence[Leg], log: ReadLog
) -> tuple[float | None, list[TurnTime]]:
    """The minutes for any airport and fleet, and the other rows that bear on these legs.

    Raises `FileError`.
    """
    airports = {airport for leg in legs for airport in (leg.origin, leg.destination)}
    fleets = {leg.fleet for leg in legs if leg.fleet}
    spellings = {airport_key(airport): airport for airport in airports}
    found: dict[tuple[str | None, str | None], tuple[Row, float]] = {}

    def read(row: Row) -> None:
        airport = row.read("airport", partial(_name, known=airports))
        fleet = row.read("fleet", partial(_name, known=fleets))
        minutes = row.read("turn_minutes", _minutes)
        airport = airport and spellings.get(airport_key(airport), airport)
        if airport and airport not in airports:
            raise NoRecordError("the schedule has no such airport", "airport")
        if fleet and fleet not in fleets:
            known = f"only {listed(sorted(fleets))}" if fleets else "nor any; see --fleets"
            raise NoRecordError(f"the request has no such fleet, {known}", "fleet")
        first, earlier = found.setdefault((airport, fleet), (row, minutes))
        if earlier != minutes:
            raise CellError(
                f"row {first.number} gives {earlier:g} minutes for the same airport "
                "and fleet. Keep one",
                "turn_minutes",
            )

    for table, reading in open_tables(read_texts(path, options), _TURNS, options, log):
        account = Account(table, reading, "turn time")
        account.records(read)
        log.warnings += account.warnings()
    if not found:
        log.warnings.append(f"{path}: no turn time applies to this schedule")
    turns = {scope: minutes for scope, (_, minutes) in found.items()}
    default = turns.pop((None, None), None)
    return default, [_entry(*scope, minutes) for scope, minutes in turns.items()]


def _name(text: str, known: Collection[str]) -> str | None:
    name = codes.code(text)
    # ALL and ANY are airports too.
    return None if name in _ANY and name not in known else name


def _minutes(text: str) -> float:
    advice = "write it as 90 or 1:30"
    if not text:
        raise CellError("no turn time")
    if _UNCLEAR_UNIT.fullmatch(text):
        raise CellError(f"may be minutes or hours; {advice}")
    try:
        minutes = parse_minutes(text).total_seconds() / 60
    except CellError as error:
        raise CellError(f"{error.reason}; {advice}") from None
    if not 0 <= minutes <= _LONGEST_TURN_MINUTES:
        raise CellError(f"not from 0 to 12 hours; {advice}")
    return minutes


def _entry(airport: str | None, fleet: str | None, minutes: float) -> TurnTime:
    # What is left unset stays out of the request's JSON.
    scope = {"airport": airport, "fleet": fleet}
    return TurnTime(**{field: name for field, name in scope.items() if name}, minutes=minutes)
