"""Connections to Postgres or SQLite."""

import sqlite3
import time
import zlib
from typing import Any

from sqlalchemy import URL, Connection, Engine, create_engine, event, func, make_url, select
from sqlalchemy.engine import ExceptionContext
from sqlalchemy.exc import ArgumentError, DBAPIError, OperationalError
from sqlalchemy.exc import TimeoutError as PoolTimeoutError
from sqlalchemy.orm import Session, sessionmaker

from drar_app.settings import Settings, SetupError

Sessions = sessionmaker[Session]

DATABASE_OUTAGES = (OperationalError, PoolTimeoutError)
"""What is raised when the database is away or busy, so that trying again may work."""

_SQLITE_PATIENCE_SECONDS = 30
_SHORTEST_IDLE_TRANSACTION_SECONDS = 5
# Without these, a server that vanishes leaves its clients waiting for a quarter of an hour.
_POSTGRES_TIMEOUTS = {
    "connect_timeout": "5",
    "keepalives_idle": "10",
    "keepalives_interval": "5",
    "tcp_user_timeout": "30000",
}


def connect(settings: Settings) -> Engine:
    """An engine that has reached the database once."""
    url = _database_url(settings)
    is_sqlite = url.get_backend_name() == "sqlite"
    engine = _sqlite_engine(url) if is_sqlite else _postgres_engine(url, settings.lease_seconds)
    try:
        engine.connect().close()
    except DBAPIError as error:
        shown = url.set(query={}).render_as_string(hide_password=True)
        raise SetupError(f"Can't open the database {shown}: {error.orig}") from None
    return engine


def sessions_on(engine: Engine) -> Sessions:
    return sessionmaker(engine, expire_on_commit=False)


def take_turn(connection: Connection, purpose: str) -> None:
    """Waits for other transactions with this purpose to end. Call it before any write."""
    if connection.dialect.name == "sqlite":
        connection.exec_driver_sql("BEGIN IMMEDIATE")
    else:
        lock = zlib.crc32(f"drar {purpose}".encode())
        connection.execute(select(func.pg_advisory_xact_lock(lock)))


def outage_cause(error: Exception) -> str:
    """The driver's own words, without the statement."""
    return str(error.orig if isinstance(error, DBAPIError) else error)


def _database_url(settings: Settings) -> URL:
    if settings.database_url is None:
        path = settings.data_dir.expanduser() / "drar.sqlite3"
        path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        if not path.exists():
            # The folder may be an open one that was already there.
            path.touch(mode=0o600)
        return URL.create("sqlite", database=str(path))
    try:
        url = make_url(settings.database_url)
    except (ArgumentError, ValueError):
        url = None
    if url is None or url.get_backend_name() not in ("postgres", "postgresql"):
        raise SetupError(
            "DRAR_DATABASE_URL: Expected a URL such as postgresql://user:password@host/drar. "
            "Leave it unset for SQLite in DRAR_DATA_DIR"
        )
    return url.set(drivername="postgresql+psycopg", query=_POSTGRES_TIMEOUTS | dict(url.query))


def _postgres_engine(url: URL, lease_seconds: float) -> Engine:
    engine = create_engine(
        url, pool_size=10, max_overflow=10, pool_pre_ping=True, hide_parameters=True
    )
    milliseconds = round(1000 * max(lease_seconds, _SHORTEST_IDLE_TRANSACTION_SECONDS))

    @event.listens_for(engine, "connect")
    def limit_idle_transactions(connection: Any, _record: object) -> None:
        # A process frozen before its COMMIT would otherwise keep a job's row locked for ever.
        connection.execute(f"SET idle_in_transaction_session_timeout = {milliseconds}")
        connection.commit()

    @event.listens_for(engine, "handle_error")
    def report_any_lost_connection_as_an_outage(context: ExceptionContext) -> None:
        if context.is_disconnect and not context.is_pre_ping:
            raise OperationalError(None, None, context.original_exception)

    return engine


def _sqlite_engine(url: URL) -> Engine:
    # The driver begins a transaction only at the first write. As every change of state is
    # one conditional UPDATE, no read has to be upgraded, which under WAL fails at once.
    engine = create_engine(
        url,
        connect_args={"timeout": _SQLITE_PATIENCE_SECONDS},
        # Writers that wait for the lock must not use up the connections that polls need.
        max_overflow=-1,
        hide_parameters=True,
    )
    event.listen(engine, "connect", _prepare_sqlite)
    return engine


def _prepare_sqlite(connection: sqlite3.Connection, _record: object) -> None:
    connection.execute("PRAGMA foreign_keys = ON")
    connection.execute("PRAGMA secure_delete = ON")
    deadline = time.monotonic() + _SQLITE_PATIENCE_SECONDS
    while True:
        try:
            connection.execute("PRAGMA journal_mode = WAL")
            return
        except sqlite3.OperationalError as error:
            # When two processes switch a new file at once, one is refused without any wait.
            if error.sqlite_errorcode != sqlite3.SQLITE_BUSY or time.monotonic() > deadline:
                raise
            time.sleep(0.02)
