"""The kinds of value that an upload's parts hold."""

import datetime
import re
import zoneinfo
from functools import cache
from typing import Annotated

from pydantic import AfterValidator, BeforeValidator, Field, PlainValidator, WithJsonSchema
from pydantic_core import PydanticCustomError

from drar.formats import FileError, InputFile, Mapping
from drar_documents.imports.mapping import CLOCKS, is_code_page
from drar_documents.request import Curfew
from drar_documents.request.values import Title

_TIME = r"\s*(\d\d?):?(\d\d)\s*"
_CURFEW = re.compile(rf"([^=]+)={_TIME}[-\u2013]{_TIME}")
_HEADER_ROWS = re.compile(r"(?:([a-z_-]+) ?= ?)?(?:none|0|(\d{1,3})(?: ?[-,] ?(\d{1,3}))?)")


def _not_a_file() -> PydanticCustomError:
    return PydanticCustomError("not_a_file", "Send the file itself. With curl, write NAME=@FILE")


def _upload(value: object) -> InputFile:
    if not isinstance(value, InputFile):
        raise _not_a_file()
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
        raise PydanticCustomError(
            "invalid_time", "It is not an IANA time zone such as America/Denver"
        )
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


def _header_rows(text: object) -> tuple[str, list[int]]:
    if not (isinstance(text, str) and (found := _HEADER_ROWS.fullmatch(text.strip().lower()))):
        raise PydanticCustomError("invalid_text", "Expected rows such as 2, 1-2, none or fleets=2")
    first, last = int(found[2] or 1), int(found[3] or found[2] or 0)
    if found[2] and not 0 < first <= last:
        raise PydanticCustomError("invalid_text", "Rows count from 1, and the first comes first")
    return (found[1] or "schedule").replace("-", "_"), list(range(first, last + 1))


def _mapping(value: object) -> Mapping:
    """A file, or the JSON itself."""
    try:
        if isinstance(value, InputFile):
            return Mapping.from_json(value.content, value.name)
        if str(value).startswith("{"):
            return Mapping.from_json(str(value), "This")
    except FileError as error:
        raise PydanticCustomError("invalid_text", "{why}", {"why": str(error)}) from None
    raise _not_a_file()


MappingFile = Annotated[
    Mapping, PlainValidator(_mapping), WithJsonSchema({"type": "string", "format": "binary"})
]
HeaderRows = list[
    Annotated[
        tuple[str, list[int]], PlainValidator(_header_rows), WithJsonSchema({"type": "string"})
    ]
]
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
