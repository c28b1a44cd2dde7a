"""Brings the database to the schema in `drar_migrations`, or checks that it is there."""

from functools import cache
from importlib.resources import files

from alembic import command
from alembic.config import Config
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import Connection, Engine

from drar_app.database import take_turn
from drar_app.settings import SetupError


def migrate(engine: Engine) -> None:
    """Upgrade in one transaction, under a lock so that two processes take turns."""
    with engine.begin() as connection:
        if connection.dialect.name == "postgresql":
            # A migration may work in Python for long between two statements.
            connection.exec_driver_sql("SET LOCAL idle_in_transaction_session_timeout = 0")
        take_turn(connection, "migration")
        if not _is_current(connection):
            config = _config()
            config.attributes["connection"] = connection
            command.upgrade(config, "head")


def require_current_schema(engine: Engine) -> None:
    with engine.connect() as connection:
        if not _is_current(connection):
            raise SetupError("The database's schema is missing or out of date. Run `drar migrate`")


def _is_current(connection: Connection) -> bool:
    revision = MigrationContext.configure(connection).get_current_revision()
    if revision and revision not in _revisions():
        raise SetupError(
            f"The database has schema {revision}, from a newer DRAR or another application"
        )
    return revision == _revisions()[0]


@cache
def _revisions() -> list[str]:
    """Newest first."""
    return [script.revision for script in ScriptDirectory.from_config(_config()).walk_revisions()]


def _config() -> Config:
    config = Config()
    config.set_main_option("script_location", str(files("drar_migrations")).replace("%", "%%"))
    return config
