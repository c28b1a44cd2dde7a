"""Why a request was refused."""

from collections.abc import Callable, Iterable, Iterator
from typing import ClassVar, TypeVar

from pydantic import BaseModel, Field

MOST_FAULTS = 100
_FAULTS_IN_MESSAGE = 10
_LONGEST_QUOTE = 80

_Found = TypeVar("_Found")


class Fault(BaseModel):
    """One thing that is wrong, and where."""

    pointer: str = Field(description="JSON Pointer (RFC 6901) into the request.")
    code: str = Field(description="Stable; for programs.")
    message: str = Field(description="For people; the wording may change.")

    def __str__(self) -> str:
        return f"{self.pointer}: {self.message}" if self.pointer else self.message


class RequestError(ValueError):
    """A request that can't be solved as it stands. Keeps the first faults and counts them all."""

    code: ClassVar[str]

    def __init__(self, faults: Iterable[Fault]) -> None:
        found = list(faults)
        self.faults = found[:MOST_FAULTS]
        self.fault_count = len(found)
        super().__init__(self.faults)

    def __str__(self) -> str:
        lines = [str(fault) for fault in self.faults[:_FAULTS_IN_MESSAGE]]
        if self.fault_count > len(lines):
            lines.append(f"... and {self.fault_count - len(lines)} more")
        return "\n".join(lines)


class MalformedRequestError(RequestError):
    """The bytes are not a JSON document."""

    code = "malformed_request"


class InvalidRequestError(RequestError):
    """A field is missing, unknown, out of range or at odds with another."""

    code = "invalid_request"


class InfeasibleError(RequestError):
    """No routing can fly the schedule."""

    code = "infeasible"


class NoRoutingFoundError(RequestError):
    """The search ended with no routing, and no proof that there is none."""

    code = "no_routing_found"


class FifoBreaksRulesError(RequestError):
    """The method is `fifo`, whose routing does not keep the request's rules."""

    code = "fifo_breaks_rules"


def fault_at(code: str, message: str, *path: str | int) -> Fault:
    return Fault(pointer=pointer_to(*path), code=code, message=message)


def first_worded(found: Iterable[_Found], word: Callable[[_Found], Fault]) -> Iterator[Fault]:
    """A fault for each, for a `RequestError`. Past those that it keeps, one stands for all."""
    for number, one in enumerate(found):
        if number < MOST_FAULTS:
            fault = word(one)
        yield fault


def pointer_to(*path: str | int) -> str:
    steps = (str(step).replace("~", "~0").replace("/", "~1") for step in path)
    return "".join(f"/{_printable(step, 400)}" for step in steps)


def quoted(text: str) -> str:
    """A user's text, made short and safe to put in a message."""
    return f"'{_printable(text, _LONGEST_QUOTE)}'"


def _printable(text: str, longest: int) -> str:
    if not (shown := text[:longest]).isprintable():
        shown = "".join(char if char.isprintable() else ascii(char)[1:-1] for char in shown)
    return shown + "..." if len(text) > longest else shown
