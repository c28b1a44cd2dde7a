"""Tells a database that is away, read-only or full from a bug, and says which it is."""

import math
import sqlite3
import time
from weakref import WeakKeyDictionary

from psycopg.errors import DiskFull, ReadOnlySqlTransaction
from sqlalchemy import Engine, event
from sqlalchemy.engine import ExceptionContext
from sqlalchemy.exc import DBAPIError, OperationalError
from sqlalchemy.exc import TimeoutError as PoolTimeoutError

DATABASE_OUTAGES = (OperationalError, PoolTimeoutError)
"""What is raised when the database can't do its work now, so that trying again may help."""

DATABASE_FULL = "The database's disk is full"

_SQLITE_FULL = (sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR_SHMSIZE)
_FULL_MEMORY_SECONDS = 5
_last_full: WeakKeyDictionary[Engine, float] = WeakKeyDictionary()


def recognise_outages(engine: Engine) -> None:
    """Has the engine raise one of `DATABASE_OUTAGES` for every kind of outage."""

    @event.listens_for(engine, "handle_error")
    def recognise(context: ExceptionContext) -> None:
        if _is_full(context.original_exception):
            _last_full[engine] = time.monotonic()
        if isinstance(context.original_exception, ReadOnlySqlTransaction):
            # This empties the pool, and new connections may find the new primary.
            context.is_disconnect = True
        if context.is_disconnect and not context.is_pre_ping:
            raise OperationalError(None, None, context.original_exception)


def was_just_full(engine: Engine) -> bool:
    """A full database still takes small writes, so only a real one that failed shows it."""
    return time.monotonic() - _last_full.get(engine, -math.inf) < _FULL_MEMORY_SECONDS


def outage_cause(error: Exception) -> str:
    """The driver's own words, without the statement. They may name hosts, so are for the log."""
    return str(_from_driver(error))


def outage_summary(error: Exception) -> str:
    """What any caller may be told."""
    cause = _from_driver(error)
    if _is_full(cause):
        return DATABASE_FULL
    # Both drivers say so in words, also when no server of several will take writes.
    if isinstance(cause, ReadOnlySqlTransaction) or "readonly" in str(cause).replace("-", ""):
        return "The database is read-only"
    return "The database can't be reached"


def _from_driver(error: Exception) -> BaseException | None:
    return error.orig if isinstance(error, DBAPIError) else error


def _is_full(cause: BaseException | None) -> bool:
    return isinstance(cause, DiskFull) or getattr(cause, "sqlite_errorcode", None) in _SQLITE_FULL
