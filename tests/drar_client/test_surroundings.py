"""The client among a company's proxies and authorities. Every server here is a mock on loopback."""

import os
import socket
import ssl
import subprocess
import sys
import threading
from base64 import b64decode
from contextlib import contextmanager
from uuid import uuid4

import httpx
import pytest

from drar_client import Client, ServiceError, trust
from drar_client.proxies import proxy_for
from tests.surrounding_servers import serving_tls
from tests.webhook_receiver import receiving

SERVICE = "http://drar.example"


@pytest.fixture(autouse=True)
def _bare_environment(monkeypatch):
    for name in list(os.environ):
        if name.lower().endswith("_proxy") or name.startswith("SSL_CERT_"):
            monkeypatch.delenv(name)
    trust._context.cache_clear()
    yield
    trust._context.cache_clear()


def failure(url, **options):
    with (
        Client(url, **{"retry_seconds": 0} | options) as client,
        pytest.raises(ServiceError) as raised,
    ):
        client.job(uuid4())
    return raised.value


@pytest.mark.parametrize(
    ("entries", "url", "is_direct"),
    [
        ("", "https://127.0.0.2:8000", True),
        ("", "http://[::1]", True),
        ("", "http://localhost", True),
        ("fd00::/8, 10.0.0.0/8", "http://[fd00::7]:8000", True),
        ("[fd00::]/8", "http://[fd00::7]", True),
        ("[fd00::7]:8000", "http://[fd00::7]:8000", True),
        ("fd00::/8, 10.0.0.0/8", "http://10.1.2.3", True),
        ("fd00::/8, 10.0.0.0/8", "http://11.1.2.3", False),
        ("fd00::/8,,::::, <local>, ., [", SERVICE, False),
        ("a, *", SERVICE, True),
        ("a,", f"{SERVICE}.", False),
        ("example.", SERVICE, True),
        ("EXAMPLE", SERVICE, True),
        (".example", SERVICE, True),
        ("*.example", SERVICE, True),
        ("ar.example", SERVICE, False),
        ("drar.example:80", SERVICE, True),
        ("drar.example:81", SERVICE, False),
        ("http://drar.example", SERVICE, True),
        ("https://drar.example", SERVICE, False),
    ],
)
def test_which_addresses_go_past_the_proxy(monkeypatch, entries, url, is_direct):
    monkeypatch.setenv("ALL_PROXY", "proxy.example:3128")
    monkeypatch.setenv("NO_PROXY", entries)
    assert proxy_for(httpx.URL(url)) == (None if is_direct else "http://proxy.example:3128")


def test_a_call_goes_through_the_proxy_of_its_scheme_whatever_the_others_are(monkeypatch):
    with receiving(403) as proxy:
        place = f"127.0.0.1:{proxy.server_port}"
        monkeypatch.setenv("HTTP_PROXY", f"http://me:s@e#c/r?et%21@{place}")
        monkeypatch.setenv("ALL_PROXY", "socks4://127.0.0.1:1")
        monkeypatch.setenv("NO_PROXY", "fd00::/8")
        error = failure(SERVICE)
    assert b64decode(proxy.calls[0].headers["Proxy-Authorization"][6:]) == b"me:s@e#c/r?et!"
    assert proxy.calls[0].path.startswith(f"{SERVICE}/v1/jobs/")
    assert f"through the proxy {place} answered with status 403" in error.detail


@contextmanager
def socks_proxy(replies):
    """Gives its port and what it was sent. It answers in turn, and connects to nothing."""
    received = []

    def answer():
        with listener.accept()[0] as connection:
            for reply in replies:
                received.append(connection.recv(4096))
                connection.sendall(reply)

    with socket.create_server(("127.0.0.1", 0)) as listener:
        threading.Thread(target=answer, daemon=True).start()
        yield listener.getsockname()[1], received


@pytest.mark.parametrize("scheme", ["socks", "socks5", "SOCKS5h"])
def test_a_socks_proxy_carries_the_call(monkeypatch, scheme):
    body = b'{"code": "job_not_found", "detail": ""}'
    answer = b"HTTP/1.1 404 No\r\nContent-Length: %d\r\n\r\n%s" % (len(body), body)
    with socks_proxy([b"\5\0", b"\5\0\0\1" + bytes(6), answer]) as (port, received):
        monkeypatch.setenv("all_proxy", f"{scheme}://127.0.0.1:{port}/")
        assert failure(SERVICE).code == "job_not_found"
    assert b"drar.example" in received[1]


def test_a_proxy_that_speaks_no_socks_is_no_answer(monkeypatch):
    with socks_proxy([b"HTTP/1.1 400 Bad Request"]) as (port, _):
        monkeypatch.setenv("all_proxy", f"socks5://127.0.0.1:{port}")
        assert failure(SERVICE).code == "unreachable"


def test_a_socks_proxy_that_says_nothing_is_given_up(monkeypatch):
    with socket.create_server(("127.0.0.1", 0)) as silent:
        monkeypatch.setenv("all_proxy", f"socks5://127.0.0.1:{silent.getsockname()[1]}")
        assert failure(SERVICE, timeout=0.2).detail.endswith("timed out")


def test_a_refused_certificate_is_not_blamed_for_the_next_services_fault(tmp_path):
    with receiving(tls=serving_tls(tmp_path)[0]) as primary, socket.socket() as standby:
        standby.bind(("127.0.0.1", 0))
        try:
            raise failure(primary.url)
        except ServiceError:
            assert (
                "certificate" not in failure(f"http://127.0.0.1:{standby.getsockname()[1]}").detail
            )


@pytest.mark.parametrize("proxy", ["socks4://me:secret@proxy", "http://me:secret@:x", "http://"])
def test_a_proxy_that_cannot_be_used_is_named_by_its_variable(monkeypatch, proxy):
    monkeypatch.setenv("ALL_PROXY", proxy)
    with pytest.raises(ValueError, match=r"^ALL_PROXY should look like") as raised:
        Client(SERVICE)
    assert "secret" not in str(raised.value)


def test_both_the_systems_store_and_certifis_are_trusted(tmp_path, monkeypatch):
    tls, authority = serving_tls(tmp_path)
    with receiving(tls=tls) as server:
        # It would not return if it tried again.
        assert "certificate is not trusted: " in failure(server.url, retry_seconds=10**6).detail
        for owner, name, stand_in in [
            (
                ssl.SSLContext,
                "load_default_certs",
                lambda own, _: own.load_verify_locations(authority),
            ),
            (trust.certifi, "where", lambda: str(authority)),
        ]:
            trust._context.cache_clear()
            with monkeypatch.context() as patch:
                patch.setattr(owner, name, stand_in)
                assert failure(server.url).code == "unexpected_answer"
                by_name = failure(server.url.replace("127.0.0.1", "localhost"))
                assert by_name.detail.endswith("is for another name")


def test_an_authority_that_a_strict_python_refuses_is_explained(tmp_path, monkeypatch):
    tls, authority = serving_tls(tmp_path, has_key_usage=False)
    monkeypatch.setenv("SSL_CERT_FILE", str(authority))
    with receiving(tls=tls) as server:
        if sys.version_info < (3, 13):
            assert failure(server.url).code == "unexpected_answer"
            for context in (trust.tls_context(), trust._context(None, None)):
                context.verify_flags |= ssl.VERIFY_X509_STRICT
        detail = failure(server.url).detail
    assert "key usage" in detail
    assert "From 3.13 on" in detail


def test_a_file_of_authorities_that_is_not_there_is_named(tmp_path, monkeypatch):
    monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "gone.pem"))
    with pytest.raises(ValueError, match=r"SSL_CERT_FILE: .*gone\.pem"):
        Client("https://drar.example")


def test_on_windows_the_command_says_so_in_one_line():
    code = "import sys; sys.platform = 'win32'; from drar_app.cli import cli; cli()"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    [line] = done.stderr.splitlines()
    assert (done.returncode, "On Windows" in line) == (1, True)
