"""Lengths of time: delays, block times, turns and slots."""

import re
from datetime import timedelta
from functools import lru_cache

from drar.formats.faults import CellError
from drar_documents.request.limits import WEEK_MINUTES, WIDEST_WINDOW_MINUTES

_MINUTES = re.compile(r"([+-]?\d+(?:[.,]\d+)?(?:E[+-]\d\d)?) ?(?:M|MINS?|MINUTES)?")
_HOURS_AND_MINUTES = re.compile(r"([+-]?)(\d{1,3})(?::|H ?)([0-5]\d)(?::00|M)?")
_WITH_UNITS = re.compile(r"([+-]?)(?:PT)?(?:(\d{1,3}) ?H(?:RS?)?)? ?(?:(\d{1,4}) ?M(?:INS?)?)?")
_THOUSANDS = re.compile(r"[+-]?[1-9][.,](?!000)\d{3}")
_SPACED_THOUSANDS = re.compile(r"^([+-]?[1-9]) (?=\d{3})")
# As spreadsheets and accounting systems write them: (15) and 15-.
_NEGATIVE = re.compile(r"^\((.+)\)$|^(.+)-$")
# 0130 may be 1:30, and 0.02778 is 0:40 in a spreadsheet's column that has lost its format.
_CLOCK_OR_DAYS = re.compile(r"0[1-9][0-5]\d|0[.,]\d{2,}[1-9]\d*")
_AMOUNT = re.compile(
    r"(\d{1,6}(?:[.,]\d\d?0*)?|\d(?:[.,]\d+)?E[+-]0[0-5])"
    r" ?(M|MINS?|MINUTES?|H|HRS?|HOURS?|D|DAYS?)?"
)
_UNITS = {"M": timedelta(minutes=1), "H": timedelta(hours=1), "D": timedelta(days=1)}
_LONGEST_DURATION = timedelta(days=366)


@lru_cache(maxsize=1 << 14)
def parse_minutes(text: str) -> timedelta:
    """A delay or a block time, as minutes or as hours:minutes."""
    text = _SPACED_THOUSANDS.sub(r"\1", _NEGATIVE.sub(r"-\1\2", text.upper()))
    if _THOUSANDS.fullmatch(text):
        raise CellError("could be a decimal or thousands of minutes; write whole minutes")
    if match := _MINUTES.fullmatch(text):
        minutes = float(match[1].replace(",", "."))
    elif (match := _HOURS_AND_MINUTES.fullmatch(text) or _WITH_UNITS.fullmatch(text)) and (
        match[2] or match[3]
    ):
        minutes = (int(match[2] or 0) * 60 + int(match[3] or 0)) * (-1 if match[1] == "-" else 1)
    else:
        raise CellError("not a number of minutes")
    if abs(minutes) > WEEK_MINUTES:
        raise CellError("more than a week of minutes")
    return timedelta(seconds=round(minutes * 60))


def parse_length(text: str) -> float:
    """Minutes that can't be negative."""
    if _CLOCK_OR_DAYS.fullmatch(text):
        raise CellError("may be minutes, hours or days; write it as 90 or 1:30")
    if (minutes := parse_minutes(text) / _UNITS["M"]) < 0:
        raise CellError("the minutes are negative")
    return minutes


def parse_window(text: str) -> float:
    """How many minutes a flight may move. The column says which way, so a sign adds nothing."""
    minutes = abs(parse_minutes(re.sub(r"^(±|\+/?-) ?", "", text))) / _UNITS["M"]
    if minutes > WIDEST_WINDOW_MINUTES:
        raise CellError(f"not from 0 to {WIDEST_WINDOW_MINUTES} minutes")
    return minutes


def parse_duration(text: str, usual_unit: str | None) -> timedelta:
    """A length that may be in minutes, hours or days. A bare number is in `usual_unit`."""
    if match := _AMOUNT.fullmatch(text.upper()):
        if not (unit := match[2] or usual_unit):
            raise CellError("may be minutes or hours; write 8h, 8:00 or 480 min")
        length = float(match[1].replace(",", ".")) * _UNITS[unit[0].upper()]
    elif re.search("[:H]", text.upper()):
        length = parse_minutes(text)
    else:
        raise CellError("not a duration; write 8h, 8:00 or 480 min")
    if not _UNITS["M"] <= length <= _LONGEST_DURATION:
        raise CellError("the duration is not from a minute to a year")
    return timedelta(seconds=round(length.total_seconds()))


def unit_named_by(header_key: str) -> str | None:
    """The `usual_unit` of a column."""
    match = re.search(r"(min|mins|minutes|h|hrs|hours|days)$", header_key)
    return match[1] if match and not header_key.endswith("length") else None


def parse_day_offset(text: str) -> int:
    if not re.fullmatch(r"[+-]?[0-3]([.,]0+)?", text):
        raise CellError("not a number of days such as 0, +1 or -1")
    return int(float(text.replace(",", ".")))
