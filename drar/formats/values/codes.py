"""One spelling for each flight number, tail and airport, so that files agree with each other."""

import re
import unicodedata
from functools import lru_cache

from drar.formats.faults import CellError
from drar.formats.values.clock_times import split_date
from drar.formats.values.dates import is_date
from drar_documents.request.limits import MOST_CREWS

SURFACE_VEHICLES = frozenset(
    {"BUS", "HOV", "ICE", "LCH", "LMO", "RFS", "TGV", "TRN", "TRS", "COACH", "TRAIN", "TRUCK"}
)
SURFACE_SERVICES = frozenset({"U", "V"})
ANY_FLEET = frozenset({"", "*", "ALL", "ANY"})
AIRCRAFT_TYPE = re.compile(
    r"(AIRBUS|BOEING|EMBRAER|ATR|CRJ|ERJ|DASH|DHC).*|A(2[012]|3\d|19)[\dNK]\b.*|B?7[0-8]7\b.*"
    r"|B7\d[\dA-Z]|B3[789X]M|31[89]|32[01ABNQS]|33[239]|35[19]|73[3-9GHJW]|7M[789]|7[4-8][2-489LW]"
    r"|E1[3479][05]|E[79][05W]|E75[LS]|CR[279K]|AT[47][2-6]?|DH[348][A-D]?|Q400|M8[0-8]",
    re.IGNORECASE,
)
REGISTRATION = re.compile(r"[A-Z0-9]{1,2}-[A-Z]{3,4}|N\d{1,5}[A-Z]{0,2}", re.IGNORECASE)
_PAIR = re.compile(r"(.+?) ?[(\[](.+)[)\]]|(.+?)(?: ?[/|,] ?| - )(.+)|(\S+) (\S+)")
_LONGEST_CODE = 60
_BRACKETED = re.compile(r"\(([A-Z]{3,4})\)")
_AIRLINE = re.compile(r"([A-Z]{3}|[A-Z]{2}|[A-Z]\d|\d[A-Z])[ -]*\d{1,4}[A-Z]{0,2}\*?")
_NO_TAIL = re.compile(r"0+|-+|UNKNOWN?|UNASSIGNED|TB[ADN]")
_DESIGNATOR = re.compile(r"[A-Z0-9]{2,3}")
_EXPONENT = re.compile(r"\d(\.\d+)?[Ee]\+0\d")
_DIGITS = re.compile(r"0*(\d+[A-Z]?)")
# Letter and digit is a designator only before a gap: "F100" may be a plain name.
_PREFIXED = re.compile(r"([A-Z]{2,3}|\d[A-Z]|[A-Z]\d(?=[ -]|0\d{3}))[ -]*0*(\d+[A-Z]?)")


@lru_cache(maxsize=1 << 16)
def code(text: str) -> str:
    if len(text) > _LONGEST_CODE or not text.isprintable():
        raise CellError("not a code: too long, or holds control characters")
    if _EXPONENT.fullmatch(text):
        return f"{float(text):.0f}"
    # A column of numbers with a gap in it comes out of pandas as 320.0.
    return re.sub(r"^(\d+)[.,]0+$", r"\1", " ".join(text.upper().split()))


def name(text: str) -> str:
    """A `code` in the case that it was written in."""
    text = " ".join(text.split())  # A long one may be wrapped in its cell.
    return text if text.upper() == (key := code(text)) else key


@lru_cache(maxsize=1 << 16)
def airport(text: str) -> str:
    """`LHR` from lhr or London (LHR). A planner's own names for airports stay as they are."""
    name = code(unicodedata.normalize("NFKC", text))
    if is_date(split_date(name)[0]) and not (name.isdigit() and len(name) == 5):
        raise CellError("a date, not an airport")
    return match[1] if (match := _BRACKETED.search(name)) else name


def airports(text: str) -> list[str]:
    """The places that can do some work."""
    names = _BRACKETED.findall(text.upper()) or re.split(r"[\s,;/|+&]+", text)
    if not (places := [airport(name) for name in names if name]):
        raise CellError("no airports")
    if "*" in places or set(places) <= {"ALL", "ANY"}:
        raise CellError("list the airports that can do it")
    return places


@lru_cache(maxsize=1 << 16)
def route(text: str) -> tuple[str, str]:
    """The airports in LHR-AMS, LHR / AMS, LHRAMS or London (LHR) to Amsterdam (AMS)."""
    name = text.upper()
    ends = _BRACKETED.findall(name) or [end for end in re.findall(r"\w+", name) if end != "TO"]
    if len(ends) == 1 and len(name) in (6, 8) and name.isalpha():
        ends = [name[: len(name) // 2], name[len(name) // 2 :]]
    if len(ends) != 2 or not all(re.fullmatch(r"[A-Z][A-Z0-9]{2,3}", end) for end in ends):
        raise CellError("not two airports such as LHR-AMS; give each leg a row")
    return ends[0], ends[1]


@lru_cache(maxsize=1 << 16)
def type_and_tail(text: str) -> tuple[str, str] | None:
    """Of a cell that holds both, either way round: B738 (LN-ZZA), or N1ZZ / A320."""
    if match := _PAIR.fullmatch(code(text)):
        one, other = filter(None, match.groups())
        pairs = (one, other), (other, one)
        for kind, name in pairs:
            # A tail's own name may stand beside it too, but has no digit.
            if REGISTRATION.fullmatch(name) and not REGISTRATION.fullmatch(kind):
                return (kind if re.search(r"\d", kind) else ""), name
        for kind, name in pairs if match[1] else ():
            is_tail = re.fullmatch(r"(?=.*\d|.*-)[A-Z][A-Z\d-]{4,7}", name)
            if is_tail and AIRCRAFT_TYPE.fullmatch(kind) and not AIRCRAFT_TYPE.fullmatch(name):
                return kind, name
    return None


@lru_cache(maxsize=1 << 16)
def fleet(text: str) -> str | None:
    return (pair[0] if (pair := type_and_tail(text)) else code(text)) or None


@lru_cache(maxsize=1 << 16)
def tail(text: str) -> str | None:
    name = pair[1] if (pair := type_and_tail(text)) else code(text)
    return None if not name or _NO_TAIL.fullmatch(name) else name


@lru_cache(maxsize=1 << 16)
def crews(text: str) -> tuple[str, ...]:
    names = dict.fromkeys(code(name.strip()) for name in re.split(r"[,;|/+\n]", text))
    names.pop("", None)
    if len(names) > MOST_CREWS:
        raise CellError(f"over {MOST_CREWS} crews")
    return tuple(names)


def tail_key(name: str) -> str:
    """What two spellings of a tail share: one system writes D-AIBA, and the next DAIBA."""
    return name.replace("-", "").replace(" ", "")


@lru_cache(maxsize=1 << 16)
def flight_number(carrier: str, text: str) -> str | None:
    """`F9106` from 106, 0106, F9 106 or f90106."""
    number = code(text)
    prefix = carrier if _DESIGNATOR.fullmatch(carrier) else ""
    if match := _DIGITS.fullmatch(number.removeprefix(prefix).lstrip(" -")):
        return prefix + match[1]
    if match := _PREFIXED.fullmatch(number):
        return match[1] + match[2]
    return number or None


@lru_cache(maxsize=1 << 16)
def airline_of(number: str) -> str:
    """The prefix of a flight number. Empty if it has none."""
    match = _AIRLINE.fullmatch(number.upper())
    return match[1] if match else ""
