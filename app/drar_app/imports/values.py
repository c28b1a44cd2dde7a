"""The kinds of value that an upload's parts hold."""

import datetime
import re
import zoneinfo
from functools import cache
from typing import Annotated

from pydantic import AfterValidator, BeforeValidator, Field, PlainValidator, WithJsonSchema
from pydantic_core import PydanticCustomError

from drar.formats import InputFile
from drar.formats.options import CLOCKS, is_code_page
from drar.request import Curfew
from drar.request.values import Title

_TIME = r"\s*(\d\d?):?(\d\d)\s*"
_CURFEW = re.compile(rf"([^=]+)={_TIME}[-\u2013]{_TIME}")


def _upload(value: object) -> InputFile:
    if not isinstance(value, InputFile):
        raise PydanticCustomError("not_a_file", "Send the file itself. With curl, write NAME=@FILE")
    return value


def _day(value: object) -> datetime.date:
    # Pydantic's own parser takes a number for seconds since 1970.
    try:
        return datetime.date.fromisoformat(str(value))
    except ValueError:
        raise PydanticCustomError("invalid_time", "Write a date such as 2026-03-17") from None


def _pair(text: str) -> str:
    name, _, meaning = text.partition("=")
    if not (name.strip() and meaning.strip()):
        raise PydanticCustomError("invalid_pair", "Expected NAME=VALUE")
    return text


def _zone(name: str) -> str:
    """The library would look for a file of that name among the zones."""
    if name.strip() not in _zones():
        raise PydanticCustomError("invalid_time", "Expected a time zone such as America/Denver")
    return name


@cache
def _zones() -> set[str]:
    return zoneinfo.available_timezones()


def _clock(name: str) -> str:
    return name.lower() if name.lower() in CLOCKS else _zone(name)


def _airport_zone(pair: str) -> str:
    _zone(pair.partition("=")[2])
    return pair


def _code_page(name: str) -> str:
    if not is_code_page(name):
        raise PydanticCustomError("invalid_text", "Expected a code page such as cp1252")
    return name


def _curfew(text: object) -> dict[str, str]:
    if not (isinstance(text, str) and (found := _CURFEW.fullmatch(text))):
        raise PydanticCustomError("invalid_time", "Expected a curfew such as SNA=22:00-07:00")
    start, end = f"{found[2]}:{found[3]}", f"{found[4]}:{found[5]}"
    return {"airport": found[1].upper(), "start": start, "end": end}


Upload = Annotated[
    InputFile, PlainValidator(_upload), WithJsonSchema({"type": "string", "format": "binary"})
]
Day = Annotated[datetime.date, BeforeValidator(_day)]
Texts = Annotated[list[Title], Field(max_length=500)]
_Pair = Annotated[Title, AfterValidator(_pair)]
Pairs = Annotated[list[_Pair], Field(max_length=500)]
Zones = list[Annotated[_Pair, AfterValidator(_airport_zone)]]
Curfews = list[Annotated[Curfew, BeforeValidator(_curfew), WithJsonSchema({"type": "string"})]]
Window = Annotated[int, Field(ge=0, le=240)]
Step = Annotated[int, Field(ge=1, le=240)]
Clock = Annotated[Title, AfterValidator(_clock)]
CodePage = Annotated[Title, AfterValidator(_code_page)]
