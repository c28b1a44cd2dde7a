"""Writes a result's changes as Ad Hoc Schedules Messages (SSIM, chapter 5).

Each element is made to fit its own pattern, so no text of a request can add a line.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta

from drar.formats.values.codes import tail_key
from drar.messages.changes import Change, Equipment, changes_of
from drar.messages.designators import designator_of
from drar.messages.legs import Leg
from drar_documents.errors import Fault, InvalidRequestError, quoted
from drar_documents.request import Request
from drar_documents.result import Result

AIRCRAFT_TYPE = "[A-Z0-9]{3}"
# Type B carries 3,840 characters with its envelope, in lines of 69.
_LONGEST_MESSAGE = 3200
_LONGEST_LINE = 69
_MONTHS = "JANFEBMARAPRMAYJUNJULAUGSEPOCTNOVDEC"
_TYPE = re.compile(rf"({AIRCRAFT_TYPE})|[AB]([37][0-9]{{2}})")
_REGISTRATION = re.compile(r"(?![0-9]+$)[A-Z0-9]{2,10}")
# A teleprinter acts on these wherever they stand.
_SIGNAL = re.compile(r"NNNN|ZCZC")
_LACKS = {
    "no_designator": "NO DESIGNATOR",
    "no_airport_code": "NO AIRPORT CODE",
    "no_equipment": "NO TYPE OR REG",
}


class _UnwritableError(ValueError):
    def __init__(self, code: str, cause: str) -> None:
        super().__init__(cause)
        self.code = code


def write_asm(
    request: Request, result: Result, airline: str | None = None, aircraft_type: str | None = None
) -> bytes:
    """Empty if nothing changes. `airline` and `aircraft_type` serve where the request has none.

    Raises `InvalidRequestError` if there are changes, and none of them can be written.
    """
    airlines = {own.airline for own in map(designator_of, request.flights) if own and own.airline}
    writer = _Writer(airline or (airlines.pop() if len(airlines) == 1 else None), aircraft_type)
    parts, faults, left_out = [], [], defaultdict(list)
    for change in changes_of(request, result):
        try:
            parts.append(list(writer.lines(change)))
        except _UnwritableError as error:
            message = f"The {change.action} of {quoted(change.leg.id)} can't be written: {error}"
            faults.append(Fault(pointer="", code=error.code, message=message))
            left_out[error.code].append(change.leg.id)
    if faults and not parts:
        raise InvalidRequestError(faults)
    remarks = [_remark(code, names) for code, names in left_out.items()]
    return "\r\n".join(_messages(parts, remarks)).encode("ascii")


def _messages(parts: list[list[str]], remarks: list[str]) -> Iterator[str]:
    messages: list[list[str]] = []
    for part in parts:
        if messages and sum(len(line) + 2 for line in messages[-1] + part) < _LONGEST_MESSAGE:
            messages[-1] += ["//", *part]
        else:
            messages.append(["ASM", "UTC", *part])
    if remarks:
        messages[-1] += ["//", *remarks]
    return ("".join(f"{line}\r\n" for line in lines) for lines in messages)


def _remark(code: str, names: list[str]) -> str:
    line = f"SI {len(names)} NOT WRITTEN - {_LACKS[code]} -"
    for name in dict.fromkeys(names):
        plain = _SIGNAL.sub("-", re.sub("[^A-Z0-9]+", "-", name.upper()))[:24]
        if len(line) + len(plain) >= _LONGEST_LINE:
            break
        line += f" {plain}"
    return line


class _Writer:
    def __init__(self, airline: str | None, aircraft_type: str | None) -> None:
        self._airline, self._aircraft_type = airline, aircraft_type

    def lines(self, change: Change) -> Iterator[str]:
        leg = change.leg
        yield change.action
        # Always with the leg: the request may hold only some of the flight's.
        if change.action in ("CNL", "RIN", "EQT", "RRT"):
            yield f"{self._flight(leg)} {_station(leg.origin)}/{_station(leg.destination)}"
        else:
            yield self._flight(leg)
        if change.equipment:
            yield self._equipment(change.equipment)
        for each in change.routing:
            leaves = _station(each.origin) + _time(each.departure)
            yield f"{leaves} {_station(each.destination)}{_time(each.arrival)}"

    def _flight(self, leg: Leg) -> str:
        if not leg.designator:
            raise _UnwritableError("no_designator", "it has no flight number such as XX101")
        if not (airline := leg.designator.airline or self._airline):
            raise _UnwritableError("no_designator", "its number has no airline. Give `airline`")
        day = leg.flight_date
        month = _MONTHS[3 * day.month - 3 : 3 * day.month]
        return f"{leg.designator._replace(airline=airline)}/{day:%d}{month}{day:%y}"

    def _equipment(self, equipment: Equipment) -> str:
        match = _TYPE.fullmatch((equipment.fleet or "").upper())
        if not (code := (match[1] or match[2]) if match else self._aircraft_type):
            cause = "its aircraft has no fleet that is an IATA type. Give `aircraft_type`"
            raise _UnwritableError("no_equipment", cause)
        tail = equipment.aircraft
        name = tail_key(tail.id.upper()) if tail and not tail.assumed else ""
        registration = name if _REGISTRATION.fullmatch(name) and not _SIGNAL.search(name) else ""
        if not (registration or equipment.is_new_type):
            raise _UnwritableError("no_equipment", "its aircraft's id is not a registration")
        seats = (tail and tail.seats) or {}
        is_coded = all(re.fullmatch("[A-Z]", cabin) and n < 1000 for cabin, n in seats.items())
        cabins = "".join(f"{cabin}{count}" for cabin, count in seats.items() if is_coded)
        return f"{equipment.service} {code} {cabins or 'Y'} {registration}".rstrip()


def _station(airport: str) -> str:
    if not re.fullmatch("[A-Z]{3}", airport):
        raise _UnwritableError("no_airport_code", f"{quoted(airport)} is not an IATA airport code")
    return airport


def _time(moment: datetime) -> str:
    """With its day, and to the nearest minute."""
    return f"{(moment + timedelta(seconds=30)).astimezone(UTC):%d%H%M}"
