"""Whether a flight or a slot took place: yes-or-no cells, and words such as "Cancelled"."""

import re
import unicodedata
from collections.abc import Mapping
from functools import lru_cache

from drar.formats.faults import CellError, Tally
from drar.formats.values import codes
from drar.formats.values.clock_times import split_date
from drar_documents.errors import quoted
from drar_documents.imports.readings import Role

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
_STAGES = {
    "waiting": re.compile(
        r"\b(SCH|SKD|PLAN|GEPLAN|PROGRAM|PREV|BOARD|GATE (OPEN|CLOS)|CHECK ?IN"
        r"|RETURN\w* TO (GATE|RAMP))"
    ),
    "left": re.compile(
        r"\b(DEPARTED|^DEP$|AIRBORNE|EN ?ROUTE|IN ?(AIR|FLIGHT)|TAXI|OFF ?BLOCK|LANDING|APPROACH"
        r"|ARRIVING|GESTARTET|ABGEFLOGEN|DECOL|DESPEG|VERTROKKEN)"
    ),
    "landed": re.compile(
        r"\b(ARRIVED?\b|^ARR$|LANDED|GELAND|ATERRI|ATTERR|FLOWN|COMPLET|REALIZ|(ON|IN) ?BLOCK)"
    ),
}
_ESTIMATE = re.compile(r"\b(ESTIM|EST\b|EXPECT|EXP\b|ET[AD]\b|DELAY|DLY|RETARD|RETRAS|ERWARTET)")
_WORDS_AND_TIME = re.compile(
    r"([^\W\d]\D{1,40}?)[ :(@-]+(\d[^()]{3,40})\)?|(\d.{3,40}?) \(?(\D+?)\)?"
)
_OUT_OF_SERVICE = re.compile(
    r"\b(RETIRED|AOG|STOR|PARKED|GROUNDED|SOLD|SCRAP|WFU|WITHDRAWN|RETURNED|REDELIVERED|PHASED OUT"
    r"|WRITTEN OFF|INACTIVE|UNSERV|UNAVAIL|U S$|OOS|OTS|OUT OF SERVICE|LEASED OUT|ON ORDER|INOP"
    r"|^(IN |HEAVY |BASE )?(MAINT\w*|MX|HANGAR|([A-D] )?CHECK|REPAIR)$|AUSSER|HORS SERV|FUERA DE)"
)
_IN_SERVICE = re.compile(
    r"\b(ACTI[VF]|AKTIV|IN SERVICE|SERVICEABLE|SVC$|AVAIL|OPERATI|OK$|AIRWORTHY|FLYING|READY|SPARE"
    r"|STAND ?BY|RESERVE|IN USE|IN BETRIEB|EN SERVIC)"
)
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

    def __init__(self, source: str, given: Mapping[str, str], role: Role = "history") -> None:
        self._given = {_bare(word): outcome for word, outcome in given.items()}
        self.doubts = Tally(source, "kept", role)

    def meaning(self, text: str) -> str | None:
        words = split_status(text)[0]
        return self._given.get(_bare(text)) or self._given.get(_bare(words)) or outcome_of(words)

    def service(self, text: str) -> str | None:
        """A tail's status, as that of its flights would be: flown or cancelled."""
        return self._given.get(_bare(text)) or _service_of(text)

    def is_in_service(self, text: str, place: str) -> bool:
        return self._known(text, self.service(text), place) == "flown"

    def read(self, text: str, place: str) -> str:
        return self._known(text, self.meaning(text), place)

    def _known(self, text: str, outcome: str | None, place: str) -> str:
        if outcome:
            return outcome
        self.doubts.add(
            f"the status {quoted(text)} is not understood. Say --status "
            f"{quoted(f'{text}=cancelled')}, or =flown",
            place,
        )
        return "flown"


@lru_cache(maxsize=1 << 14)
def outcome_of(text: str) -> str | None:
    return _first_named(_OUTCOMES, text) or (
        "flown" if stage_of(text) or is_estimate(text) else None
    )


@lru_cache(maxsize=1 << 14)
def stage_of(text: str) -> str | None:
    """How far a flight has come: waiting, left or landed. Delayed may be any of them."""
    return _first_named(_STAGES, text)


def is_estimate(text: str) -> bool:
    return bool(_ESTIMATE.search(_bare(text)))


def _service_of(text: str) -> str | None:
    words = _bare(text)
    if _IN_SERVICE.search(words) and _NEGATION.search(words):
        return "cancelled" if _NEGATION.match(words) else None
    return _first_named({"cancelled": _OUT_OF_SERVICE, "flown": _IN_SERVICE}, text)


@lru_cache(maxsize=1 << 14)
def split_status(text: str) -> tuple[str, str]:
    """The words and the time in "Landed 10:02". Any other text is all words."""
    if match := _WORDS_AND_TIME.fullmatch(text):
        words, time = match[1] or match[4], match[2] or match[3]
        # "Delayed 1:30" is a length, and in "9:40 EST" the word is a clock.
        is_length = not stage_of(words) and re.fullmatch(r"\d:\d\d", time)
        is_time = split_date(time)[1] and not (is_length or words == "EST" == match[4])
        if is_time and outcome_of(words):
            return words, time
    return text, ""


def _first_named(patterns: Mapping[str, re.Pattern[str]], text: str) -> str | None:
    words = _bare(text)
    for name, pattern in patterns.items():
        if match := pattern.search(words):
            return None if _NEGATION.search(words[: match.start()]) else name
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
