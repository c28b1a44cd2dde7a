"""Whether a flight or a slot took place: yes-or-no cells, and words such as "Cancelled"."""

import re
import unicodedata
from collections.abc import Mapping
from functools import lru_cache

from drar.errors import quoted
from drar.formats.faults import CellError, Tally
from drar.formats.values import codes

# The starts of words, in English, German, French, Spanish, Italian, Portuguese and Dutch.
_OUTCOMES = {
    "cancelled": re.compile(
        r"\b(CANC|CNCL|CNL|CNX|CXL|CXX|CXD|DELETED|ANNUL|ANULAD|GEANNUL|GESTRICHEN|STORN|SUPPRIM"
        r"|SUSPEND|WITHDRAWN|NO ?OP\b|NOP\b|NO[TN] OPERAT|NOT FLOWN|NAO REALIZ)"
    ),
    "diverted": re.compile(r"\b(DIV\b|DIVER|DVT|RETURN|DEROUT|DESVI|DIROTT|UMGELEITET|UITGEWEKEN)"),
    "flown": re.compile(
        r"^$|\b(SCH|SKD|PLAN|GEPLAN|PROGRAM|PREV|CONF|BEST|FIRM|OK\b|ACTIV|OPERAT\w+\b(?! BY)|OPEN"
        r"|NORMAL|ON ?TIME|EARLY|LATE\b|DELAY|DLY|RETARD|RETRAS|RITARD|ATRAS|VERSPAT|VERTRAAGD"
        r"|EXPECT|ESTIM|BOARD|DEP\b|DEPART|AIRBORNE|EN ?ROUTE|IN ?(AIR|FLIGHT|PROGRESS)|ARR|LAND"
        r"|GELAND|ATERRI|ATTERR|FLOWN|COMPLET|DONE|REALIZ|BOOKED|APPROVED|RETIMED|RESCHED)"
    ),
}
_NEGATION = re.compile(r"\b(NOT|NON|NO|NICHT|NAO|NIET)\b")
_YES = frozenset(
    {"1", "Y", "YES", "T", "TRUE", "X", "CANCELLED", "CANCELED", "DIVERTED"}
    | {"JA", "OUI", "SI", "SIM", "WAHR", "VRAI"}
)
_NO = frozenset({"", "0", "N", "NO", "F", "FALSE", "NEIN", "NEE", "NON", "FALSCH", "FAUX"})
_SHARED = frozenset({"D", "DUPLICATE", "CODESHARE", "ISCODESHARED", "NONOPERATING", "MARKETING"})
_OWN = frozenset({"O", "P", "PRIME", "OPERATING", "OPERATOR", "ISOPERATOR"})


class Statuses:
    """Reads one table's statuses, and counts those that it doesn't know."""

    def __init__(self, source: str, given: Mapping[str, str]) -> None:
        self._given = {_bare(word): outcome for word, outcome in given.items()}
        self.doubts = Tally(source, "kept")

    def meaning(self, text: str) -> str | None:
        return self._given.get(_bare(text)) or outcome_of(text)

    def read(self, text: str, place: str) -> str:
        if outcome := self.meaning(text):
            return outcome
        self.doubts.add(
            f"the status {quoted(text)} is not understood. Say --status "
            f"{quoted(f'{text}=cancelled')}, or =flown",
            place,
        )
        return "flown"


@lru_cache(maxsize=1 << 14)
def outcome_of(text: str) -> str | None:
    words = _bare(text)
    for outcome, pattern in _OUTCOMES.items():
        if match := pattern.search(words):
            return None if _NEGATION.search(words[: match.start()]) else outcome
    return None


@lru_cache(maxsize=1 << 10)
def parse_flag(text: str) -> bool:
    word = codes.code(text)
    if word not in _YES and word not in _NO:
        raise CellError("not yes or no; write 1 or 0")
    return word in _YES


def is_code_share(text: str, *, yes_means_shared: bool) -> bool:
    """A column may mark the rows that are code shares, or those that are not."""
    word = _bare(text).replace(" ", "")
    if not text or word in _OWN:
        return False
    return word in _SHARED or text == "*" or parse_flag(text) == yes_means_shared


@lru_cache(maxsize=1 << 14)
def _bare(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text.upper()).encode("ascii", "ignore").decode()
    return " ".join(re.findall(r"[A-Z0-9]+", letters)) or text
