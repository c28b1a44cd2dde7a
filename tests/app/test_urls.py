"""DRAR_DATABASE_URL and DRAR_BROKER_URL: what is refused at start, and what is made of the rest."""

import pytest
from typer.testing import CliRunner

from drar_app.cli import cli
from drar_app.database import open_engine
from drar_app.dispatch.broker import create_celery
from drar_app.settings import Settings

# Nothing listens on this port, and a URL that is refused is never tried.
PLACE = "127.0.0.1:1"


def refusal(command, **environment):
    sound = {
        "DRAR_DATABASE_URL": f"postgresql://{PLACE}/drar",
        "DRAR_BROKER_URL": f"redis://{PLACE}",
    }
    done = CliRunner().invoke(cli, command, env=sound | environment)
    assert done.exit_code == 1
    return done.output


@pytest.mark.parametrize(
    "url",
    [
        *(f"redis://:Zq7{sign}Xk4@{PLACE}/0" for sign in "/?#;["),
        *(f"redis://:777{sign}Xk4@{PLACE}/0" for sign in "/?#;"),
        f"redis://:Zq7@{PLACE}/Xk4",
        f"redis://:Zq7@{PLACE}/0?socket_timeout=777",
        f"rediss://:Zq7@{PLACE}/0?ssl_cert_reqs=Xk4",
        f"rediss://:Zq7@{PLACE}/0?ssl_ca_certs=/Xk4",
        "redis://:Zq7@127.0.0.1:77777/0",
        "redis://:Zq7",
        f"amqp://:Zq7@{PLACE}",
    ],
)
def test_a_bad_broker_url_is_refused_and_not_repeated(url):
    message = refusal("worker", DRAR_BROKER_URL=url)
    assert message.startswith("Error: DRAR_BROKER_URL: ")
    assert not any(part in message for part in ("Zq7", "Xk4", "777", "127.0.0.1"))


@pytest.mark.parametrize(
    "url",
    [
        *(f"postgresql://me:Zq7@127.0.0.1{sign}Xk4@{PLACE}/drar" for sign in ("", "/", "?", ":")),
        f"postgresql://me:Zq7@{PLACE}/drar?Xk4=777",
        f"postgresql://me:Zq7@{PLACE},127.0.0.1:Xk4/drar",
        f"postgresql://me:Zq7@/drar?host={PLACE}&host=127.0.0.1:Xk4",
        "postgresql://me:Zq7@127.0.0.1:77777/drar",
        "postgresql://me:Zq7/drar",
        "host=127.0.0.1 password=Zq7",
    ],
)
def test_a_bad_database_url_is_refused_and_not_repeated(url):
    message = refusal("migrate", DRAR_DATABASE_URL=url)
    assert message.startswith("Error: DRAR_DATABASE_URL: ")
    assert not any(part in message for part in ("Zq7", "Xk4", "777", "127.0.0.1"))


@pytest.mark.parametrize(("scheme", "why"), [("redis", "rediss://"), ("rediss", "PEM")])
def test_a_ca_file_that_would_verify_nothing_is_refused(scheme, why):
    url = f"{scheme}://{PLACE}"
    assert why in refusal("worker", DRAR_BROKER_URL=url, DRAR_BROKER_CA_FILE=__file__)


@pytest.mark.parametrize(
    ("url", "expected"),
    [
        ("postgres://me:a/b?c%40@db/drar", {"password": "a/b?c@", "target_session_attrs": None}),
        ("postgresql+psycopg2://me@site:pw@db/drar", {"user": "me@site", "host": "db"}),
        ("postgresql:///drar?host=/run/pg&connect_timeout=9", {"connect_timeout": "9"}),
        ("postgresql://me:a,b@one,[::1]:6/drar", {"host": "one,::1", "port": ",6"}),
        ("postgresql:///drar?host=one:5&host=two:6", {"target_session_attrs": "read-write"}),
        ("postgresql://one,two/drar?target_session_attrs=any", {"target_session_attrs": "any"}),
    ],
)
def test_what_postgres_is_told(url, expected):
    engine = open_engine(Settings(database_url=url))
    _, told = engine.dialect.create_connect_args(engine.url)
    assert {name: told.get(name) for name in expected} == expected


def test_each_of_several_brokers_is_verified():
    settings = Settings(broker_url="rediss://:a%2Fb@c@one/2;rediss://two", database_url="unused")
    connection = create_celery(settings).connection_for_write()
    assert (connection.password, connection.virtual_host) == ("a/b@c", "2")
    assert [url.endswith("ssl_cert_reqs=required") for url in connection.alt] == [True, True]
