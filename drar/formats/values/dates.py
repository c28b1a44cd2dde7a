"""Dates as people and spreadsheets spell them."""

import re
import unicodedata
from collections.abc import Iterable
from datetime import date, timedelta

from drar.formats.faults import CellError
from drar_documents.imports.mapping import DateOrder

# English, German, French, Spanish, Italian, Portuguese and Dutch, without accents.
_MONTH_NAMES = (
    "JANUARY JANNER JANVIER ENERO GENNAIO JANEIRO JANUARI",
    "FEBRUARY FEVRIER FEBRERO FEBBRAIO FEVEREIRO FEBRUARI",
    "MARCH MARZO MRZ MARS MARCO MAART MRT",
    "APRILE AVRIL ABRIL",
    "MAYO MAIO MAGGIO MEI",
    "JUNE JUNIO JUIN GIUGNO JUNHO",
    "JULY JULIO JUILLET LUGLIO JULHO",
    "AUGUSTUS AOUT AGOSTO",
    "SEPTEMBER SEPTEMBRE SEPTIEMBRE SETTEMBRE SETEMBRO",
    "OCTOBER OKTOBER OCTOBRE OCTUBRE OTTOBRE OUTUBRO",
    "NOVEMBER NOVEMBRE NOVIEMBRE NOVEMBRO",
    "DECEMBER DEZEMBER DECEMBRE DICIEMBRE DICEMBRE DEZEMBRO",
)
# In any language, if a whole date in figures follows.
_WEEKDAY = re.compile(
    r"^(?:(?:MON|TUE|WED|THU|FRI|SAT|SUN)[A-Z]*\.?,?\s*"
    r"|[A-Z]{2,10}[., ]+(?=\d+[-/.]\d+[-/.]\d+$))"
)
_NUMERIC = re.compile(r"(\d{1,4}) ?([-/. ]) ?(\d\d?) ?\2 ?(\d{1,4})\.?")
_COMPACT = re.compile(r"((?:19|20|21)\d\d)(\d\d)(\d\d)(?:\.0+)?")
_SERIAL = re.compile(r"([2-7]\d{4})(?:[.,]0+)?")
_GROUPED_YEAR = re.compile(r"^([12])[,. '](\d{3})$")
_DAY = r"(?P<day>\d\d?)(?:ST|ND|RD|TH)?"
_NAMED = tuple(
    re.compile(r"[-/., ]*".join(parts))
    for parts in (
        (_DAY, r"(?P<month>[A-Z]{3,10})", r"(?P<year>\d{4}|\d\d)"),
        (r"(?P<month>[A-Z]{3,10})", _DAY + "[-/., ]", r"(?P<year>\d{4}|\d\d)"),
        (r"(?P<year>\d{4})", r"(?P<month>[A-Z]{3,10})", _DAY),
    )
)
_SPREADSHEET_EPOCH = date(1899, 12, 30)
_ORDERS: tuple[DateOrder, ...] = ("dmy", "mdy", "ymd")
_NOT_A_DATE = "not a date; write it as 2026-03-17"


class AmbiguousDateError(ValueError):
    """The text is a different date in different orders."""


def parse_date(text: str, order: DateOrder | None = None) -> date:
    text = _bare(text)
    if match := _NUMERIC.fullmatch(text):
        readings = _readings(match, order)
        if not readings:
            raise CellError(f"not a date in the order {order}" if order else _NOT_A_DATE)
        if len(set(readings.values())) > 1:
            raise AmbiguousDateError(" or ".join(f"{day} ({o})" for o, day in readings.items()))
        return next(iter(readings.values()))
    if match := _COMPACT.fullmatch(text):
        return date_of(*match.groups())
    if match := _SERIAL.fullmatch(text):
        return _SPREADSHEET_EPOCH + timedelta(days=int(match[1]))
    for pattern in _NAMED:
        if match := pattern.fullmatch(text):
            return date_of(match["year"], match["month"], match["day"])
    raise CellError(_NOT_A_DATE)


def is_date(text: str) -> bool:
    """In any order."""
    try:
        parse_date(text)
    except AmbiguousDateError:
        return True
    except CellError:
        return False
    return True


def date_of(year: str, month: str, day: str) -> date:
    """The date with these parts. The month may be a name, and the year may have two digits."""
    if len(month) >= 3 and month.isalpha():
        start = f" {_bare(month)}"
        fitting = [n for n, names in enumerate(_MONTH_NAMES, start=1) if start in f" {names}"]
        month = str(fitting[0]) if len(fitting) == 1 else month
    if len(year) == 2:
        year = ("20" if year < "70" else "19") + year
    year = _GROUPED_YEAR.sub(r"\1\2", year)
    parts = (
        _part(year, "year", 1901, 2199),
        _part(month, "month", 1, 12),
        _part(day, "day", 1, 31),
    )
    try:
        return date(*parts)
    except ValueError:
        raise CellError(_NOT_A_DATE, "day") from None


def _bare(text: str) -> str:
    """In upper case, with no accents and no weekday."""
    letters = unicodedata.normalize("NFKD", text.strip().upper())
    return _WEEKDAY.sub("", "".join(c for c in letters if not unicodedata.combining(c)))


def _part(text: str, name: str, least: int, most: int) -> int:
    try:
        number = float(text.replace(",", "."))
    except ValueError:
        raise CellError(_NOT_A_DATE, name) from None
    if not (number.is_integer() and least <= number <= most):
        raise CellError(_NOT_A_DATE, name)
    return int(number)


def order_shown_by(texts: Iterable[str]) -> DateOrder | None:
    """The one order in which all of a file's dates are valid, if there is just one."""
    possible = set(_ORDERS)
    for text in texts:
        match = _NUMERIC.fullmatch(_bare(text))
        if match and len(match[1]) < 4:
            possible &= set(_readings(match, None)) or possible
    return possible.pop() if len(possible) == 1 else None


def _readings(match: re.Match[str], order: DateOrder | None) -> dict[DateOrder, date]:
    first, mark, second, third = match.groups()
    orders: tuple[DateOrder, ...]
    if len(first) == 4:
        orders = ("ymd",)
    elif order:
        orders = (order,)
    elif mark == "-" and len(first) == len(third) == 2:
        orders = _ORDERS
    else:
        orders = ("dmy", "mdy")
    readings = {}
    for candidate in orders:
        parts = dict(zip(candidate, (first, second, third), strict=True))
        try:
            readings[candidate] = date_of(parts["y"], parts["m"], parts["d"])
        except CellError:
            continue
    # No country writes the month first with dots.
    return {"dmy": readings["dmy"]} if mark == "." and "dmy" in readings else readings
