"""Times as written in a cell: a clock time, perhaps with a date, an offset or a day mark."""

import re
from collections.abc import Callable, Iterable
from datetime import UTC, date, datetime, timedelta
from typing import NamedTuple

from drar.formats.faults import CellError
from drar.formats.values.zones import ZONE_NAMES
from drar_documents.imports.mapping import DecimalStyle

_CLOCK = (
    r"(?:(?P<hour>\d\d?)[:H.](?P<minute>\d\d)(?:[:.](?P<second>\d\d)(?:[.,]\d+)?)?"
    r"|(?P<whole_hour>\d\d?)(?= ?[AP])|(?P<digits>\d{1,4}|\d{6})(?:[.,]0+)?)"
    r" ?(?:(?P<half>[AP])\.? ?M?\.?)??"
    rf" ?(?:(?P<utc>Z|UTC|GMT)|LT?|H|HRS|\(?(?P<zone_name>{'|'.join(ZONE_NAMES)})\)?)?"
    r" ?(?:(?P<sign>[+-])(?P<offset_hours>\d\d|\d(?=:)|(?<=[CT][+-])\d)"
    r":?(?P<offset_minutes>\d\d)?)?"
    r" ?(?:\(?(?P<days>[+-]\d)D?\)?)?"
)
_CLOCK_ALONE = re.compile(_CLOCK)
_DATE_AND_CLOCK = re.compile(rf"(?P<date>.{{5,}}?\d)(?:T|,? AT |,? |_|:(?=\d\d:)){_CLOCK}")
_SERIAL = re.compile(r"([2-7]\d{4})(?:[.,](\d+))?")
_COMPACT = re.compile(r"((?:19|20)\d{6})(\d{4}(?:\d\d)?Z?)")
# Seconds or milliseconds, from 2001 to 2033. Later ones look like 2026031709, a date and an hour.
_UNIX = re.compile(r"(1\d{9})(?:\d{3})?(?:\.\d+)?")
_DECIMAL = re.compile(r"(\d+)[.,](\d+)")
# 1921 in a column that a spreadsheet formatted as a number.
_GROUPED = re.compile(r"([12])[,. ']([0-9][0-5]\d)(?:[.,]0+)?")
_NOT_A_TIME = "not a time; write it as 09:40 or 2026-03-17T09:40-06:00"
_DAY_SECONDS = 86_400


class Stamp(NamedTuple):
    clock: timedelta
    """Since midnight. 2400 is a whole day: the midnight that ends the date."""
    day: date | None = None
    offset: timedelta | None = None
    days_later: int | None = None
    """From a mark such as +1."""
    zone_name: str | None = None
    """Such as EDT."""
    is_local: bool = False
    """Its row says so."""

    @property
    def is_dated(self) -> bool:
        return self.day is not None or self.days_later is not None


def split_date(text: str) -> tuple[str, str]:
    """The date and the clock time in a cell. Either may be empty."""
    text = " ".join(text.upper().split())
    if match := _SERIAL.fullmatch(text):
        minutes = round(float(f"0.{match[2] or 0}") * 24 * 60)
        return match[1], f"{minutes // 60}:{minutes % 60:02}"
    if match := _UNIX.fullmatch(text):
        moment = datetime.fromtimestamp(int(match[1]), UTC)
        return f"{moment:%Y-%m-%d}", f"{moment:%H:%M:%S}Z"
    if match := _COMPACT.fullmatch(text):
        return match[1], match[2]
    if _CLOCK_ALONE.fullmatch(text) or _DECIMAL.fullmatch(text):
        return "", text
    match = _DATE_AND_CLOCK.fullmatch(text)
    # A date has three parts; in "March 17 2026" the year is not a clock time.
    if match and (len(re.findall(r"\d+", match["date"])) > 1 or match["date"].isdigit()):
        return match["date"], text[match.end("date") :].lstrip("T,A_: ")
    return text, ""


def parse_stamp(
    text: str, read_date: Callable[[str], date], decimal_style: Callable[[], DecimalStyle]
) -> Stamp:
    """The two functions look at the rest of the file, and are called only if need be."""
    if (match := _GROUPED.fullmatch(text)) and decimal_style() == "hhmm":
        text = match[1] + match[2]
    day_text, clock_text = split_date(text)
    if day_text:
        return parse_clock(clock_text)._replace(day=read_date(day_text))
    if _DECIMAL.fullmatch(clock_text):
        return _decimal_clock(float(clock_text.replace(",", ".")), decimal_style())
    # A spreadsheet drops the zeros of 0005, and those of 9.00 too.
    if re.fullmatch(r"\d\d?", clock_text) and (style := decimal_style()) != "hhmm":
        return parse_clock(f"{int(clock_text) * (24 if style == 'day fraction' else 1)}:00")
    return parse_clock(clock_text)


def _decimal_clock(number: float, style: DecimalStyle) -> Stamp:
    if style == "day fraction" and number <= 1:
        return Stamp(timedelta(minutes=round(number * 24 * 60)))
    places = 0 if style == "hhmm" else 2
    if round(number, places) != number:
        raise CellError(_NOT_A_TIME)
    return parse_clock(f"{number:.{places}f}")


def parse_clock(text: str) -> Stamp:
    match = _CLOCK_ALONE.fullmatch(text)
    if not match:
        raise CellError(_NOT_A_TIME)
    if match["digits"]:
        digits = match["digits"].zfill(4)
        hour, minute, second = int(digits[:2]), int(digits[2:4]), int(digits[4:] or 0)
    else:
        hour = int(match["hour"] or match["whole_hour"])
        minute, second = int(match["minute"] or 0), int(match["second"] or 0)
    if match["half"]:
        if hour > 12:
            raise CellError(_NOT_A_TIME)
        hour = hour % 12 + (12 if match["half"] == "P" else 0)
    seconds = hour * 3600 + minute * 60 + second
    if minute > 59 or second > 59 or seconds > _DAY_SECONDS:
        raise CellError(_NOT_A_TIME)
    offset = timedelta() if match["utc"] else None
    if match["sign"]:
        offset = utc_offset(match["sign"], match["offset_hours"], match["offset_minutes"] or "0")
    days_later = int(match["days"]) if match["days"] else None
    return Stamp(timedelta(seconds=seconds), None, offset, days_later, match["zone_name"])


def utc_offset(sign: str, hours: str, minutes: str) -> timedelta:
    if int(hours) > 14 or int(minutes) > 59:
        raise CellError("not a UTC offset")
    return timedelta(hours=int(hours), minutes=int(minutes)) * (-1 if sign == "-" else 1)


def decimal_style_of(texts: Iterable[str]) -> DecimalStyle:
    """The style that most of a file's clock times are in."""
    plain = (text for text in texts if not _GROUPED.fullmatch(text))
    decimals = [match for text in plain if (match := _DECIMAL.fullmatch(text))]
    with_minutes = [match for match in decimals if int(match[2])]
    if not with_minutes:
        on_the_hour = decimals and all(len(m[2]) == 2 and int(m[1]) <= 24 for m in decimals)
        return "hours.minutes" if on_the_hour else "hhmm"
    if all(int(match[1]) == 0 for match in with_minutes):
        return "day fraction"
    return "hours.minutes" if 2 * sum(len(m[1]) < 3 for m in decimals) > len(decimals) else "hhmm"
