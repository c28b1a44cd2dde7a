"""What all parts of an answer share."""

from typing import Literal

from pydantic import BaseModel, ConfigDict

StoppedBy = Literal["gap", "time_limit", "request", "no_progress"]


class Part(BaseModel):
    model_config = ConfigDict(frozen=True, use_attribute_docstrings=True)
