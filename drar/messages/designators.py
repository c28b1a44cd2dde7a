"""The airline, number and suffix by which a message names a flight."""

import re
from typing import NamedTuple

from drar.formats.values.codes import airline_of
from drar_documents.request import Flight

AIRLINE = "[A-Z]{2,3}|[A-Z][0-9]|[0-9][A-Z]"
_NUMBER = re.compile(r"[ -]*0*([1-9][0-9]{0,3}) ?([A-Z]?)")
_WORD = re.compile(r"\b[A-Z]{2} [0-9]+[A-Z]?|[^\W_]+")
_DATE = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}")


class Designator(NamedTuple):
    airline: str
    """Empty if a request leaves it out."""
    number: int
    suffix: str = ""

    def __str__(self) -> str:
        return f"{self.airline}{self.number:03}{self.suffix}"

    def may_be(self, other: "Designator") -> bool:
        """An airline or a suffix that one of them lacks does not count."""
        pairs = (self.airline, other.airline), (self.suffix, other.suffix)
        return self.number == other.number and all(a == b or not (a and b) for a, b in pairs)


def read_designator(text: str) -> Designator | None:
    text = text.upper()
    airline = airline_of(text) if text.isascii() else ""
    match = _NUMBER.fullmatch(text.removeprefix(airline))
    return Designator(airline, int(match[1]), match[2]) if match else None


def designator_of(flight: Flight) -> Designator | None:
    """From its number, with what that lacks from its id."""
    in_id = designator_in(flight.id)
    if not flight.number:
        return in_id
    own = read_designator(flight.number)
    if own and in_id and not own.airline and own.number == in_id.number:
        return own._replace(airline=in_id.airline)
    return own


def designator_in(name: str) -> Designator | None:
    """Of an id such as 101, 101-DEN, XX101-DENMSP-0317 or 2026-03-17_XX101."""
    words = [read_designator(word) for word in _WORD.findall(_DATE.sub(" ", name.upper()))]
    with_airline = (each for each in words if each and each.airline)
    return read_designator(name) or next(with_airline, words[0] if words else None)
