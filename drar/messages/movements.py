"""Reads one MVT (AHM 780) or DIV (AHM 781)."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from enum import Enum, auto

from drar.messages.designators import Designator, read_designator
from drar.messages.faults import MessageError
from drar.messages.stamps import Stamp
from drar.messages.telegrams import MOVEMENT_KINDS, Telegram
from drar_documents.errors import quoted


class Event(Enum):
    OFF_BLOCK = auto()
    AIRBORNE = auto()
    TOUCH_DOWN = auto()
    ON_BLOCK = auto()
    RETURN = auto()
    ESTIMATED_DEPARTURE = auto()
    NEXT_INFORMATION = auto()
    ESTIMATED_TAKE_OFF = auto()
    ESTIMATED_TOUCH_DOWN = auto()
    ESTIMATED_ON_BLOCK = auto()


DEPARTURES = (Event.OFF_BLOCK, Event.AIRBORNE)
ARRIVALS = (Event.ON_BLOCK, Event.TOUCH_DOWN)
DELAYS = (Event.ESTIMATED_DEPARTURE, Event.NEXT_INFORMATION)
ESTIMATED_ARRIVALS = (Event.ESTIMATED_ON_BLOCK, Event.ESTIMATED_TOUCH_DOWN)
"""In each of these, the one that a plan would rather know comes first."""
AT_ORIGIN = (*DEPARTURES, *DELAYS, Event.ESTIMATED_TAKE_OFF, Event.RETURN)

_EVENTS = {
    "AD": (Event.OFF_BLOCK, Event.AIRBORNE),
    "AA": (Event.TOUCH_DOWN, Event.ON_BLOCK),
    "RR": (Event.RETURN,),
    "FR": (Event.RETURN, Event.RETURN),
    "ED": (Event.ESTIMATED_DEPARTURE,),
    "NI": (Event.NEXT_INFORMATION,),
    "EO": (Event.ESTIMATED_TAKE_OFF,),
    "EA": (Event.ESTIMATED_TOUCH_DOWN,),
    "EB": (Event.ESTIMATED_ON_BLOCK,),
}
_CODE = "|".join(_EVENTS)
_FLIGHT = re.compile(
    r"(?P<flight>[A-Z0-9 ]{3,9}?) ?/ ?(?P<day>[0-9]{1,2})[. ]+"
    r"(?:(?P<registration>[A-Z0-9-]{1,12})[. ]+)?(?P<station>[A-Z]{3,4})\.?"
)
_HAS_TIMES = re.compile(rf"({_CODE})([ :.-]?/?[A-Z]?[0-9]|$)|(RR|FR) ({_CODE})")
_ELEMENT = re.compile(
    rf"(?P<code>{_CODE}) ?(?P<times>[0-9]*(?: ?/ ?[0-9]*)?)"
    r"(?:(?<=[0-9]) ?(?P<airport>[A-Z]{3,4}))?(?: |$)"
)
# Delay codes, passengers, weights and the like, of which a plan needs none.
_UNUSED = re.compile(r"(E?DL|DLA|DR|PA?X|RC|CRT|MAP|TOF|TOW|ZFW|ALC|FLD) ?[0-9/]")
_LEG_DAY = re.compile(r"\bFLD ?([0-9]{2})\b")
_FREE_TEXT = re.compile(r"(?:^| )SI(?![A-Z])")


@dataclass(slots=True)
class Movement:
    line: int
    designator: Designator
    day: int
    """Of the month, on which the flight is scheduled to leave in UTC."""
    registration: str | None
    station: str
    is_diversion: bool
    is_correction: bool
    is_repeat: bool
    sent: Stamp | None
    stamps: dict[Event, Stamp] = field(default_factory=dict)
    bound_for: str | None = None
    """The airport of its estimated arrival."""
    leg_day: int | None = None

    def __str__(self) -> str:
        return f"{self.designator}/{self.day:02}"

    @property
    def is_from_origin(self) -> bool:
        return not self.is_diversion and any(event in self.stamps for event in AT_ORIGIN)


def read_movement(telegram: Telegram) -> Movement:
    """Raises `MessageError`."""
    movement = _identified(telegram)
    lines = list(_coded_lines(telegram))
    for number, line in lines:
        if leg_day := _LEG_DAY.search(line):
            movement.leg_day = int(leg_day[1])
        if _HAS_TIMES.match(line):
            _read_times(movement, number, line)
    if movement.is_diversion and not movement.bound_for:
        raise _unreadable(telegram.line, "A DIV needs its new airport, as in EA1520 COS")
    if not (movement.stamps or any(line.startswith(("DL", "EDL")) for _, line in lines)):
        raise _unreadable(telegram.line, "The message has no AD, AA, EA, ED, NI, RR or FR")
    return movement


def _identified(telegram: Telegram) -> Movement:
    if telegram.kind is None:
        raise _unreadable(telegram.line, "A message must begin with a line MVT or DIV")
    if telegram.kind not in MOVEMENT_KINDS:
        cause = f"Only MVT and DIV are read, and this is {telegram.kind}"
        raise MessageError(telegram.line, "unsupported_message", cause)
    number, line = telegram.body[0] if telegram.body else (telegram.line, "")
    match = _FLIGHT.fullmatch(line)
    designator = read_designator(match["flight"]) if match else None
    if not (match and designator and 1 <= int(match["day"]) <= 31):
        expected = "Expected the flight, day, registration and station, as in XX101/17.N101XX.DEN"
        raise _unreadable(number, f"{expected}, but found {quoted(line) if line else 'nothing'}")
    return Movement(
        line=telegram.line,
        designator=designator,
        day=int(match["day"]),
        registration=match["registration"],
        station=match["station"],
        is_diversion=telegram.kind == "DIV",
        is_correction="COR" in telegram.marks,
        is_repeat="PDM" in telegram.marks,
        sent=telegram.sent,
    )


def _coded_lines(telegram: Telegram) -> Iterator[tuple[int, str]]:
    """All that follows SI is free text."""
    for number, line in telegram.body[1:]:
        coded, *free = _FREE_TEXT.split(line, maxsplit=1)
        yield number, coded
        if free:
            return


def _read_times(movement: Movement, number: int, line: str) -> None:
    while line and not _UNUSED.match(line):
        if not (element := _ELEMENT.match(line)):
            raise _unreadable(number, f"{quoted(line)} is not a code with a time, such as AD1105")
        code, line = element["code"], line[element.end() :]
        stamps = _stamps(code, element["times"], number) or _untimed(movement, code, number)
        # A flight of several legs may list an estimate for each. The first is this leg's.
        if code == "EA" and Event.ESTIMATED_TOUCH_DOWN not in movement.stamps:
            movement.bound_for = element["airport"]
        movement.stamps = stamps | movement.stamps


def _stamps(code: str, times: str, number: int) -> dict[Event, Stamp]:
    groups, stamps = times.replace(" ", "").split("/"), {}
    if any(groups[len(_EVENTS[code]) :]):
        raise _unreadable(number, f"{code} takes one time, but has {quoted(times)}")
    for event, digits in zip(_EVENTS[code], groups, strict=False):
        if stamp := Stamp.read(digits):
            stamps[event] = stamp
        elif digits:
            cause = f"{quoted(digits)} after {code} is not a time, as HHMM or DDHHMM"
            raise _unreadable(number, cause)
    return stamps


def _untimed(movement: Movement, code: str, number: int) -> dict[Event, Stamp]:
    """A return needs some time, to tell which departure it takes back."""
    stamp = movement.stamps.get(Event.OFF_BLOCK) or movement.sent
    if code not in ("RR", "FR") or not stamp:
        raise _unreadable(number, f"{code} has no time")
    return {Event.RETURN: stamp}


def _unreadable(line: int, cause: str) -> MessageError:
    return MessageError(line, "unreadable_message", cause)
