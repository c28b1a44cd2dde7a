"""DRAR_WEBHOOKS: what is read, and what is refused at start."""

import pytest
from typer.testing import CliRunner

from drar_app.cli import cli
from drar_app.settings import load_settings
from tests.webhook_receiver import NEW_SECRET, SECRET

# Nothing listens on this port, and a service that is refused sends nothing.
URL = "http://127.0.0.1:1/Xk4"


def test_each_client_has_an_address_and_its_secrets(monkeypatch):
    entries = f"ops {URL} {SECRET} {NEW_SECRET.rstrip('=')},\r\n planning\t{URL}?a=b {SECRET}\n"
    monkeypatch.setenv("DRAR_WEBHOOKS", entries)
    settings = load_settings()
    assert {client: (r.url, r.secrets) for client, r in settings.webhooks.items()} == {
        "ops": (URL, (b"a" * 32, b"b" * 32)),
        "planning": (f"{URL}?a=b", (b"a" * 32,)),
    }
    assert "Xk4" not in repr(settings) + repr(settings.webhooks)


@pytest.mark.parametrize(
    ("entries", "message"),
    [
        (f"{URL} {SECRET}", "Entry 1 needs a client, a URL and a secret"),
        (f"default {SECRET} {URL}", "Entry 1: expected a URL"),
        (f"default ftp://127.0.0.1/Xk4 {SECRET}", "Entry 1: expected a URL"),
        (f"default http://127.0.0.1:77777/Xk4 {SECRET}", "Entry 1: expected a URL"),
        (f"default {URL} {SECRET[:20]}", "Entry 1: a secret is whsec_"),
        (f"default {URL} {SECRET.removeprefix('whsec_')}", "Entry 1: a secret is whsec_"),
        (f"default {URL} {SECRET}, default {URL} {SECRET}", "Entry 2 names a client that has"),
        (f"default {URL} {SECRET}, Xk4 {URL} {SECRET}", "Entry 2 does not start with a client's"),
    ],
)
def test_a_bad_entry_is_refused_and_not_repeated(entries, message):
    # Were the entries let pass, this URL would still keep the service from starting.
    environment = {"DRAR_WEBHOOKS": entries, "DRAR_DATABASE_URL": "unusable"}
    done = CliRunner().invoke(cli, ["serve", "--port", "0"], env=environment)
    assert (done.exit_code, f"DRAR_WEBHOOKS: {message}" in done.output) == (1, True), done.output
    assert "Xk4" not in done.output
    assert SECRET[6:18] not in done.output
