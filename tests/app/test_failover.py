import psycopg
import pytest

from benchmarks.local_servers import LocalPostgres
from drar_app.database import connect, require_writable, sessions_on
from drar_app.migrating import migrate
from drar_app.outages import DATABASE_OUTAGES, outage_summary
from drar_app.settings import Settings
from tests.service_parts import set_read_only


def test_after_a_failover_every_pooled_connection_finds_the_new_primary(
    request, postgres, new_database
):
    first_url = new_database()
    name = first_url.rpartition("/")[2]
    with LocalPostgres(fsync=False) as second:
        with psycopg.connect(second.url, autocommit=True) as admin:
            admin.execute(f"CREATE DATABASE {name}")
        places = [url.split("@")[1].split("/")[0] for url in (second.url, first_url)]
        engine = connect(Settings(database_url=f"postgresql://drar@{','.join(places)}/{name}"))
        request.addfinalizer(engine.dispose)
        request.addfinalizer(lambda: set_read_only(postgres, False))
        sessions = sessions_on(engine)

        def servers_in_use():
            with engine.connect() as one, engine.connect() as two, engine.connect() as three:
                where = "SELECT host(inet_server_addr()) || ':' || inet_server_port()"
                return {each.exec_driver_sql(where).scalar() for each in (one, two, three)}

        def outage():
            with pytest.raises(DATABASE_OUTAGES) as raised:
                require_writable(sessions)
            return outage_summary(raised.value)

        migrate(engine)
        assert servers_in_use() == {places[0]}
        set_read_only(second, True), set_read_only(postgres, True)
        # First on a connection from the pool, then for want of any server to connect to.
        assert outage() == outage() == "The database is read-only"
        set_read_only(postgres, False)
        assert servers_in_use() == {places[1]}
