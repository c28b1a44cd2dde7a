import json
import socket
from dataclasses import replace
from datetime import timedelta
from email.utils import format_datetime
from types import SimpleNamespace

import pytest
from sqlalchemy import select
from standardwebhooks import WebhookVerificationError

from drar_app.jobs.tables import WebhookRow, now
from drar_app.settings import Settings
from drar_app.webhooks import pacing
from drar_app.webhooks.courier import delivering
from drar_app.webhooks.message import Failure
from tests.service_parts import eventually
from tests.surrounding_servers import serving_tls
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


def test_a_receiver_that_is_gone_gets_no_more_and_its_messages_wait_for_a_new_one(store, caplog):
    jobs = [ended(store)]
    with receiving(410) as gone, receiving() as sound:
        with courier(store, f"default {gone.url} {SECRET}, ops {sound.url} {SECRET}"):
            eventually(lambda: "receiver is gone" in caplog.text)
            jobs.append(ended(store))
            # By the second of these, the courier has made a round with ours due.
            for _ in range(2):
                ended(store, "ops")
                eventually(lambda: not store.sql("SELECT 1 FROM webhooks WHERE client = 'ops'"))
        assert len(gone.calls) == 1
        with courier(store, f"default {sound.url} {SECRET}"):
            eventually(lambda: {str(job.id) for job in jobs} <= set(sound.statuses(204)))


@pytest.mark.parametrize("as_date", [False, True])
def test_retry_after_puts_the_next_attempt_off(store, caplog, as_date):
    ended(store)
    earliest = now() + timedelta(seconds=7000)
    asked = format_datetime(earliest + timedelta(seconds=1), usegmt=True) if as_date else "7000"
    with (
        receiving(503, retry_after=asked) as receiver,
        courier(store, f"default {receiver.url} {SECRET}"),
    ):
        eventually(lambda: "Webhook failed" in caplog.text)
    with store.sessions() as session:
        due_at = session.scalar(select(WebhookRow.due_at))
    assert earliest <= due_at <= now() + timedelta(seconds=7003)


def test_an_overloaded_receiver_rests_and_then_gets_one_message_at_a_time(monkeypatch):
    monkeypatch.setattr(pacing, "time", clock := SimpleNamespace(monotonic=lambda: 0))
    paced = pacing.Pacing(["ops", "planning"])
    paced.note("planning", Failure("status 500"))
    paced.note("ops", Failure("status 429", asked_pause_seconds=30, is_overloaded=True))
    paced.note("ops", None)
    assert (paced.most_at_once("ops"), paced.most_at_once("planning")) == (0, 8)
    clock.monotonic = lambda: 30
    assert paced.most_at_once("ops") == 1
    paced.note("ops", None)
    assert paced.most_at_once("ops") == 8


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

    def test_a_proxy_that_cannot_be_used_is_named(self, first_failure, monkeypatch):
        monkeypatch.setenv("http_proxy", "socks4://me:Xk4@127.0.0.1:1")
        monkeypatch.setenv("no_proxy", "fd00::/8")
        assert "HTTP_PROXY should look like" in first_failure("http://planning.example/drar")

    def test_a_certificate_is_refused_until_its_authority_is_trusted(
        self, first_failure, store, tmp_path, monkeypatch
    ):
        tls, authority = serving_tls(tmp_path)
        with receiving(tls=tls) as receiver:
            assert "certificate is not trusted" in first_failure(receiver.url)
            assert receiver.calls == []
            monkeypatch.setenv("SSL_CERT_FILE", str(authority))
            job = ended(store)
            with courier(store, f"default {receiver.url} {SECRET}"):
                eventually(lambda: str(job.id) in receiver.statuses(204))
