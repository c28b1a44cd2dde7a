"""Times of day, on an airport's own clock."""

import re
from datetime import time
from typing import Annotated

from pydantic import AfterValidator, BeforeValidator
from pydantic_core import PydanticCustomError

from drar_documents.request.values import Identifier
from drar_documents.time_zones import find_zone

_TIME_OF_DAY = re.compile(r"(\d\d?):([0-5]\d)(:00)?", re.ASCII)


def _time_of_day(value: object) -> time:
    text = value.isoformat() if isinstance(value, time) else value
    found = _TIME_OF_DAY.fullmatch(text.strip()) if isinstance(text, str) else None
    if not found or (int(found[1]), int(found[2])) > (24, 0):
        raise PydanticCustomError("invalid_time", "Expected a local time of day such as 22:00")
    return time(int(found[1]) % 24, int(found[2]))


def _zone(name: str) -> str:
    if not find_zone(name):
        message = "Expected a time zone such as America/Los_Angeles"
        raise PydanticCustomError("invalid_time", message)
    return name


TimeOfDay = Annotated[time, BeforeValidator(_time_of_day)]
Zone = Annotated[Identifier, AfterValidator(_zone)]
