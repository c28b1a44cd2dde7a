"""What a column of durations means by a bare number: 130, 1.5 or 5400."""

import re
from collections.abc import Callable, Collection, Sequence
from datetime import timedelta
from functools import lru_cache

from drar.formats.faults import CellError
from drar.formats.values.durations import parse_minutes
from drar_documents.imports.mapping import Unit

MINUTES: Unit = "minutes"
_HHMM: Unit = "hhmm"
_H_MM: Unit = "h.mm"
_TO_MINUTES: dict[str, Callable[[float], float]] = {
    MINUTES: lambda number: number,
    _HHMM: lambda number: number // 100 * 60 + number % 100,
    "hours": lambda number: round(number * 60),
    _H_MM: lambda number: number // 1 * 60 + round(number % 1 * 100),
    "seconds": lambda number: number / 60,
    "days": lambda number: round(number * 24 * 60),
}
UNIT_NAMES: dict[str, Unit] = {
    **dict.fromkeys(("minutes", "mins", "min"), MINUTES),
    **dict.fromkeys(("hhmm", "hmm"), _HHMM),
    **dict.fromkeys(("hours", "hrs", "h"), "hours"),
    **dict.fromkeys(("seconds", "secs", "sec"), "seconds"),
}
_BARE = re.compile(r"([+-]?)(\d{1,7}(?:[.,]\d+)?)")
# With fewer, a rough clue may favour hhmm by chance.
_ENOUGH_VALUES = 3

Clue = tuple[str, float]
"""A cell, and the minutes that its row suggests."""


@lru_cache(maxsize=1 << 14)
def parse_in(unit: str, text: str) -> timedelta:
    """A bare number is in `unit`. Other cells, such as 1:30, say their own."""
    if unit == MINUTES or not (match := _BARE.fullmatch(text)):
        return parse_minutes(text)
    minutes = _TO_MINUTES[unit](float(match[2].replace(",", ".")))
    return parse_minutes(f"{match[1]}{minutes:.4f}")


def spelt_out(text: str, unit: Unit, in_minutes: bool) -> str:
    """A bare number with its unit, as in 90 min. Any other text as it is."""
    if unit in (MINUTES, "hours", "days") and not (in_minutes and unit != MINUTES):
        return f"{text} {unit}" if re.fullmatch(r"[+-]?[\d.,' ]+", text) else text
    if not (match := _BARE.fullmatch(text)):
        return text
    return f"{match[1]}{_TO_MINUTES[unit](float(match[2].replace(',', '.'))):.10g} minutes"


def has_bare_numbers(texts: Collection[str]) -> bool:
    return any(map(_BARE.fullmatch, texts))


def unit_of(
    texts: Collection[str],
    header_key: str,
    clues: Sequence[Clue],
    *,
    exact: bool,
    beside_days: bool = False,
) -> Unit:
    """The unit that the header or the values show, unless another fits the clues far better.

    It is `beside_days` if the table's clock times are fractions of a day.
    """
    bare = [match[2].replace(",", ".") for text in texts if (match := _BARE.fullmatch(text))]
    numbers = set(map(float, bare))
    may_be_hhmm = all(number.is_integer() and number % 100 < 60 for number in numbers)
    is_padded = any(re.fullmatch(r"0\d{3}", text) for text in bare)
    named = (unit for name, unit in UNIT_NAMES.items() if header_key.endswith(name))
    # A spreadsheet's durations with their format lost are whole minutes as shares of a day.
    are_days = all(n < 2 and _is_whole(n * 1440, 0.1) for n in numbers) and any(
        n % 1 and (beside_days or not (_is_whole(n * 60) or _is_whole(n * 100))) for n in numbers
    )
    shown = next(named, "days" if are_days else _HHMM if may_be_hhmm and is_padded else MINUTES)
    if shown == _HHMM and not all(number.is_integer() for number in numbers):
        shown = _H_MM
    units: list[Unit] = [MINUTES, "hours", "seconds", "days"]
    # These differ too little from minutes and hours for a rough clue to tell.
    if may_be_hhmm and (exact or len(numbers) >= _ENOUGH_VALUES):
        units.append(_HHMM)
    if exact and all(round(number % 1 * 100) < 60 for number in numbers):
        units.append(_H_MM)
    best = min(units, key=lambda unit: _misfit(unit, clues))
    return best if _misfit(best, clues) < _misfit(shown, clues) / 2 else shown


def _is_whole(number: float, tolerance: float = 0.01) -> bool:
    return abs(number - round(number)) < tolerance


def _misfit(unit: str, clues: Sequence[Clue]) -> float:
    total = 0.0
    for text, minutes in clues:
        try:
            error = abs(parse_in(unit, text).total_seconds() / 60 - minutes)
        except CellError:
            error = float("inf")
        total += min(error / max(abs(minutes), 1), 1)
    return total
