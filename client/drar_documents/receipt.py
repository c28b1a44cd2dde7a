"""What became of the messages in a text."""

from pydantic import BaseModel, ConfigDict

from drar_documents.errors import Fault
from drar_documents.job import Job


class AppliedMessage(BaseModel):
    """A message that was read and matched."""

    model_config = ConfigDict(use_attribute_docstrings=True)

    line: int
    """Where it begins, counted from 1."""
    flight: str
    """The id of its flight or ferry."""
    changed: list[str]
    """The fields of `live.flights` that it changed. Empty if it was repeated or overtaken."""


class Receipt(BaseModel):
    model_config = ConfigDict(use_attribute_docstrings=True)

    applied: list[AppliedMessage] = []
    faults: list[Fault] = []
    """The first hundred, each with a pointer such as `/line/12`."""
    fault_count: int = 0


class MovementsJob(Receipt, Job):
    """The new job, and what became of each message."""
