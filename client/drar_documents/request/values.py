"""The kinds of value that a request's fields hold."""

import re
import unicodedata
from datetime import datetime
from functools import lru_cache
from typing import Annotated, Literal

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field
from pydantic_core import PydanticCustomError

from drar_documents.request import limits

_CONTROL_CHARACTER = re.compile(r"[\x00-\x1f\x7f]")
_DATE_THEN_TIME = re.compile(r"\d{4}-?\d\d-?\d\d[T ]\d\d")
_MOST_REMEMBERED = 2**14
"""A month of records repeats a few thousand codes, and each day's times."""
_LONGEST_TIME = 64


def _plain_text(text: str) -> str:
    if _CONTROL_CHARACTER.search(text):
        raise PydanticCustomError("invalid_text", "Text can't hold control characters")
    return text


@lru_cache(_MOST_REMEMBERED)
def _identifier(text: str) -> str:
    # Fixed-width exports pad their codes, and "DEN " is not another airport. Nor is a name
    # whose accents were saved as separate characters.
    if not text.strip():
        raise PydanticCustomError("blank", "This can't be blank")
    return _plain_text(unicodedata.normalize("NFC", text.strip()))


def _moment(value: object) -> datetime:
    is_short_text = type(value) is str and len(value) <= _LONGEST_TIME
    return _remembered_moment(value) if is_short_text else _read_moment(value)


def _read_moment(value: object) -> datetime:
    # Pydantic's own parser reads "2400" as a time in 1970.
    if isinstance(value, str) and _DATE_THEN_TIME.match(text := value.strip().upper()):
        try:
            value = datetime.fromisoformat(text)
        except ValueError as error:
            raise PydanticCustomError(
                "invalid_time", "Not a valid time: {why}", {"why": str(error)[:80]}
            ) from None
    if not isinstance(value, datetime):
        raise PydanticCustomError(
            "invalid_time", "Expected an ISO 8601 time such as 2026-03-17T09:40:00-06:00"
        )
    if value.utcoffset() is None:
        raise PydanticCustomError(
            "missing_offset", "The time needs a UTC offset, such as Z or -06:00"
        )
    if not 1900 <= value.year <= 2200:
        raise PydanticCustomError("invalid_time", "The year must be from 1900 to 2200")
    return value


_remembered_moment = lru_cache(_MOST_REMEMBERED)(_read_moment)


def _whole(value: object) -> object:
    return int(value) if isinstance(value, float) and value.is_integer() else value


Identifier = Annotated[str, Field(max_length=200), AfterValidator(_identifier)]
Title = Annotated[str, Field(max_length=200), AfterValidator(_plain_text)]
Sentence = Annotated[str, Field(max_length=limits.LONGEST_SENTENCE), AfterValidator(_plain_text)]
Flag = Annotated[bool, Field(strict=True)]
Moment = Annotated[datetime, BeforeValidator(_moment)]
Number = Annotated[float, Field(strict=True, allow_inf_nan=False)]
Whole = Annotated[int, Field(strict=True), BeforeValidator(_whole)]
Delay = Annotated[Number, Field(ge=-limits.WEEK_MINUTES, le=limits.WEEK_MINUTES)]
Minutes = Annotated[Delay, Field(ge=0)]
Window = Annotated[Number, Field(ge=0, le=limits.WIDEST_WINDOW_MINUTES)]
Money = Annotated[Number, Field(ge=0, le=limits.MOST_MONEY)]
Distribution = Literal["truncated_normal", "lognormal", "gamma", "pooled"]
Weight = Annotated[Number, Field(ge=0, le=1e6)]
# One fault for a flight is enough: millions of bad values must not become millions of faults.
Samples = dict[Identifier, Annotated[list[Delay | None], Field(min_length=1, fail_fast=True)]]


class Part(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, use_attribute_docstrings=True)
