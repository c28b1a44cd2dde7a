"""A period in one cell, such as 29MAR26-24OCT26 or Jun 2026."""

import re
from calendar import monthrange

from drar.formats.faults import CellError
from drar.formats.values.dates import date_of, is_date

_OPEN_END = re.compile(r"|00XXX00|UFN|OPEN|.*\b(9999|2999)\b.*|9999\d{4}")
_BETWEEN = re.compile(r" ?(?:\.\.|[-/~]|\b(?:TO|UNTIL|THRU|BIS|AU?)\b) ?| |(?<=^\d\d[A-Z]{3}\d\d)")
_MONTHS = (
    re.compile(r"(?P<month>[^\W\d]{3,10})[-/. ]*(?P<year>\d{4}|\d\d)"),
    re.compile(r"(?P<month>\d\d?)[-/.](?P<year>\d{4})"),
    re.compile(r"(?P<year>20\d\d)[-/]?(?P<month>\d\d)"),
)


def is_open_end(text: str) -> bool:
    return bool(_OPEN_END.fullmatch(text.upper()))


def split_period(text: str) -> tuple[str, str]:
    """The first and the last date, as written: their order may depend on the rest of the file."""
    text = " ".join(text.upper().split())
    for gap in _BETWEEN.finditer(text):
        first, last = text[: gap.start()], text[gap.end() :]
        if is_date(first) and (is_date(last) or (is_open_end(last) and (last or gap[0]))):
            return first, last
    for pattern in _MONTHS:
        if match := pattern.fullmatch(text):
            day = date_of(match["year"], match["month"], "1")
            return str(day), str(day.replace(day=monthrange(day.year, day.month)[1]))
    raise CellError("not a period; write it as 29MAR26-24OCT26")
