"""Where a check finds the stored history that a request names.

Only a patched request shows which one that is, and a check process has no database. So a route
says which histories its caller may use, and the process asks the API for the one that it needs.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple
from uuid import UUID

from drar_documents.errors import InvalidRequestError, fault_at

_Source = Callable[[UUID], bytes | None]
_source: ContextVar[_Source] = ContextVar("history_source", default=lambda _: None)


class HistoryWanted(NamedTuple):
    """What a check process sends ahead of its answer."""

    id: UUID


@contextmanager
def histories_from(source: _Source) -> Iterator[None]:
    """For the checks that are run in the block. The source gives gzipped records, or None."""
    token = _source.set(source)
    try:
        yield
    finally:
        _source.reset(token)


def find_history(history_id: UUID) -> bytes | None:
    return _source.get()(history_id)


def unknown_history() -> InvalidRequestError:
    message = "No history has this id. POST /v1/histories stores one"
    return InvalidRequestError([fault_at("unknown_history", message, "delays", "history_id")])
