import os
import subprocess
import sys

import pytest
from alembic.autogenerate import compare_metadata
from alembic.runtime.migration import MigrationContext
from sqlalchemy import inspect

from drar_app.database import connect
from drar_app.jobs.tables import Table
from drar_app.migrating import migrate, require_current_schema
from drar_app.settings import Settings, SetupError


def test_the_migrations_match_the_models_and_can_run_again(migrated):
    _, engine = migrated
    migrate(engine)
    with engine.connect() as connection:
        strictly = {"compare_type": True, "compare_server_default": True}
        context = MigrationContext.configure(connection, opts=strictly)
        assert compare_metadata(context, Table.metadata) == []
        # Alembic does not compare primary keys.
        for name, table in Table.metadata.tables.items():
            built = inspect(connection).get_pk_constraint(name)["constrained_columns"]
            assert built == [column.name for column in table.primary_key]


@pytest.mark.parametrize("kind", ["sqlite", "postgres"])
def test_two_migrations_at_once_take_turns(request, kind, tmp_path):
    url = request.getfixturevalue("new_database")() if kind == "postgres" else None
    environment = os.environ | {"DRAR_DATA_DIR": str(tmp_path), "DRAR_DATABASE_URL": url or ""}
    # Both load their libraries first, so that they reach the database together.
    code = "import drar_app.migrating, drar_app.cli; print(flush=True); input(); drar_app.cli.cli()"
    command = [sys.executable, "-c", code, "migrate"]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "bufsize": 0}
    with (
        subprocess.Popen(command, env=environment, **pipes) as first,
        subprocess.Popen(command, env=environment, **pipes) as second,
    ):
        first.stdout.readline(), second.stdout.readline()
        first.stdin.write(b"\n"), second.stdin.write(b"\n")
        assert (first.wait(), second.wait()) == (0, 0)
    engine = connect(Settings(data_dir=tmp_path, database_url=url))
    require_current_schema(engine)
    engine.dispose()


def test_only_its_owner_can_read_the_embedded_database(tmp_path):
    engine = connect(Settings(data_dir=tmp_path))
    migrate(engine)
    assert {path.stat().st_mode & 0o077 for path in tmp_path.iterdir()} == {0}
    engine.dispose()


def test_a_missing_or_newer_schema_is_explained(tmp_path):
    engine = connect(Settings(data_dir=tmp_path / "100% new?"))
    with pytest.raises(SetupError, match="drar migrate"):
        require_current_schema(engine)
    migrate(engine)
    with engine.begin() as connection:
        connection.exec_driver_sql("UPDATE alembic_version SET version_num = '9999'")
    with pytest.raises(SetupError, match="newer DRAR"):
        migrate(engine)
    engine.dispose()
