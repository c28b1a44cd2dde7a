"""Run by Alembic: on the connection that `drar migrate` hands over, or on that of the settings."""

from alembic import context
from sqlalchemy import Connection

from drar_app.database import connect
from drar_app.jobs.tables import Table
from drar_app.settings import load_settings


def run_migrations(connection: Connection) -> None:
    # Batch mode is how SQLite alters a table.
    context.configure(connection, target_metadata=Table.metadata, render_as_batch=True)
    with context.begin_transaction():
        context.run_migrations()


if "connection" in context.config.attributes:
    run_migrations(context.config.attributes["connection"])
else:
    with connect(load_settings()).begin() as own_connection:
        run_migrations(own_connection)
