import json
import shutil
import socket
import ssl
from dataclasses import replace

import pytest
from standardwebhooks import WebhookVerificationError

from drar_app.settings import Settings
from drar_app.webhooks import posting
from drar_app.webhooks.courier import delivering
from tests.prerequisites import skip_or_fail
from tests.service_parts import eventually
from tests.surrounding_servers import make_certificates
from tests.webhook_receiver import HANG, NEW_SECRET, PATH, SECRET, receiving


def courier(store, entries, seconds=240):
    return delivering(store.sessions, Settings(webhooks=entries, webhook_timeout_seconds=seconds))


def ended(store, client="default"):
    return replace(store.jobs, client=client).cancel(store.submit(client=client))


def test_a_message_is_signed_with_each_secret_and_sent_until_it_is_taken(store):
    job = ended(store)
    with (
        receiving(500) as receiver,
        courier(store, f"default {receiver.url} {SECRET} {NEW_SECRET}"),
    ):
        eventually(lambda: receiver.calls)
        receiver.answer = 204
        eventually(lambda: not store.sql("SELECT 1 FROM webhooks"))
    event = {
        "type": "job.cancelled",
        "timestamp": json.loads(job.model_dump_json())["finished_at"],
        "data": {"id": str(job.id), "status": "cancelled"},
    }
    assert receiver.events(204) == receiver.events(204, NEW_SECRET) == [event]
    assert len({(c.path, c.headers["webhook-id"], c.body) for c in receiver.calls}) == 1
    with pytest.raises(WebhookVerificationError):
        receiver.events(204, SECRET.replace("Y", "Z"))


def test_a_receiver_that_hangs_holds_up_neither_another_client_nor_a_shutdown(store):
    with receiving(HANG) as hanging, receiving() as sound:
        for _ in range(10):
            ended(store)
        with courier(store, f"default {hanging.url} {SECRET}, ops {sound.url} {SECRET}", 600):
            eventually(lambda: len(hanging.calls) >= 8)
            job = ended(store, "ops")
            assert eventually(lambda: sound.statuses(204)) == {str(job.id): "cancelled"}
        assert len(hanging.calls) == 8
    assert len(store.sql("SELECT 1 FROM webhooks WHERE client = 'default'")) == 10


@pytest.mark.parametrize("migrated", ["sqlite"], indirect=True)
class TestFailures:
    @pytest.fixture
    def first_failure(self, store, caplog):
        def attempt(url, seconds=240):
            ended(store)
            with courier(store, f"default {url} {SECRET}", seconds):
                eventually(lambda: "Webhook failed" in caplog.text)
            ours = [record.getMessage() for record in caplog.records if "drar" in record.name]
            assert not any("Xk4" in line for line in ours)
            assert store.sql("SELECT 1 FROM webhooks")
            return next(line for line in ours if "Webhook failed" in line)

        return attempt

    @pytest.mark.parametrize("status", [302, 307])
    def test_no_redirect_is_followed(self, first_failure, status):
        with receiving(status) as receiver:
            assert f"status {status}, and no redirect" in first_failure(receiver.url)
        assert {call.path for call in receiver.calls} == {PATH}

    def test_an_answer_that_trickles_is_given_up(self, first_failure):
        with receiving(HANG) as receiver:
            assert "no answer within 0.3 seconds" in first_failure(receiver.url, 0.3)

    def test_a_receiver_that_is_down(self, first_failure):
        with socket.socket() as deaf:
            deaf.bind(("127.0.0.1", 0))
            assert "ConnectError" in first_failure(
                f"http://127.0.0.1:{deaf.getsockname()[1]}{PATH}"
            )

    def test_a_certificate_is_refused_until_its_authority_is_trusted(
        self, first_failure, store, tmp_path, monkeypatch, request
    ):
        if not shutil.which("openssl"):
            skip_or_fail("openssl is not installed")
        authority = make_certificates(tmp_path)
        tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        tls.load_cert_chain(tmp_path / "server.crt", tmp_path / "server.key")
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        with receiving(tls=tls) as receiver:
            assert "certificate is not trusted" in first_failure(receiver.url)
            assert receiver.calls == []
            monkeypatch.setenv("SSL_CERT_FILE", str(authority))
            posting._trusting_the_system.cache_clear()
            request.addfinalizer(posting._trusting_the_system.cache_clear)
            job = ended(store)
            with courier(store, f"default {receiver.url} {SECRET}"):
                eventually(lambda: str(job.id) in receiver.statuses(204))
