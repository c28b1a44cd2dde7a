"""Connections to Postgres or SQLite."""

import sqlite3
import time
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime

from sqlalchemy import (
    URL,
    ColumnElement,
    Connection,
    DateTime,
    Engine,
    create_engine,
    delete,
    event,
    false,
    func,
    select,
)
from sqlalchemy.dialects import postgresql, sqlite
from sqlalchemy.exc import DBAPIError
from sqlalchemy.orm import Session, sessionmaker

from drar_app.database_url import postgres_url
from drar_app.jobs.tables import Table, TallyRow, now
from drar_app.outages import DATABASE_FULL, recognise_outages, was_just_full
from drar_app.settings import Settings, SetupError

Sessions = sessionmaker[Session]

_SQLITE_PATIENCE_SECONDS = 30
_SHORTEST_IDLE_TRANSACTION_SECONDS = 5


def open_engine(settings: Settings) -> Engine:
    """An engine that has not tried the database yet."""
    if settings.database_url is None:
        engine = _sqlite_engine(_sqlite_url(settings))
    else:
        engine = _postgres_engine(postgres_url(settings.database_url), settings.lease_seconds)
    recognise_outages(engine)
    return engine


def connect(settings: Settings) -> Engine:
    """An engine that has reached the database once."""
    engine = open_engine(settings)
    try:
        engine.connect().close()
    except DBAPIError as error:
        shown = engine.url.set(query={}).render_as_string(hide_password=True)
        # At this point SQLite calls a full disk an I/O error.
        why = DATABASE_FULL if was_just_full(engine) else error.orig
        raise SetupError(f"Can't open the database {shown}: {why}") from None
    return engine


def sessions_on(engine: Engine) -> Sessions:
    return sessionmaker(engine, expire_on_commit=False)


@contextmanager
def reading(sessions: Sessions) -> Iterator[Session]:
    """With no transaction, which spares three round trips. Each query would see the latest commits
    in one too."""
    with sessions() as session:
        session.connection(execution_options={"isolation_level": "AUTOCOMMIT"})
        yield session


def take_turn(connection: Connection, purpose: str) -> None:
    """Waits for other transactions with this purpose to end. Call it before any write."""
    if connection.dialect.name == "sqlite":
        connection.exec_driver_sql("BEGIN IMMEDIATE")
    else:
        lock = zlib.crc32(f"drar {purpose}".encode())
        connection.execute(select(func.pg_advisory_xact_lock(lock)))


def require_writable(sessions: Sessions) -> None:
    """Raises an outage unless the database takes writes. It changes nothing."""
    with sessions.begin() as session:
        session.execute(delete(TallyRow).where(false()))


def database_time(session: Session) -> datetime | ColumnElement[datetime]:
    """All who use one SQLite file share a machine, and so a clock."""
    if session.get_bind().dialect.name == "sqlite":
        return now()
    return func.statement_timestamp(type_=DateTime(timezone=True))


def insert_into(session: Session, table: type[Table]) -> sqlite.Insert | postgresql.Insert:
    """An INSERT that can take ON CONFLICT."""
    is_sqlite = session.get_bind().dialect.name == "sqlite"
    return sqlite.insert(table) if is_sqlite else postgresql.insert(table)


def upsert(session: Session, table: type[Table], **values: object) -> None:
    statement = insert_into(session, table).values(values)
    key = table.__table__.primary_key
    session.execute(statement.on_conflict_do_update(index_elements=key, set_=values))


def _sqlite_url(settings: Settings) -> URL:
    path = settings.data_dir.expanduser() / "drar.sqlite3"
    path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    if not path.exists():
        # The folder may be an open one that was already there.
        path.touch(mode=0o600)
    return URL.create("sqlite", database=str(path))


def _postgres_engine(url: URL, lease_seconds: float) -> Engine:
    # Behind PgBouncer each transaction may get another session, so none is left any state:
    # no prepared statement, and no setting.
    engine = create_engine(
        url,
        connect_args={"prepare_threshold": None},
        pool_size=10,
        max_overflow=10,
        pool_pre_ping=True,
        hide_parameters=True,
    )
    milliseconds = round(1000 * max(lease_seconds, _SHORTEST_IDLE_TRANSACTION_SECONDS))
    limit = f"SET LOCAL idle_in_transaction_session_timeout = {milliseconds}"

    @event.listens_for(engine, "begin")
    def limit_idle_transaction(connection: Connection) -> None:
        # A process frozen before its COMMIT would otherwise keep a job's row locked for ever.
        if connection.get_execution_options().get("isolation_level") != "AUTOCOMMIT":
            connection.exec_driver_sql(limit)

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
