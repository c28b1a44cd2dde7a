from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
from sqlalchemy import select, update

from drar_app.jobs.tables import WebhookRow, now
from drar_app.webhooks.outbox import Outbox
from tests.service_parts import metrics


@pytest.fixture
def outbox(store):
    return Outbox(store.sessions, attempt_seconds=600)


def change_rows(store, **values):
    with store.sessions.begin() as session:
        session.execute(update(WebhookRow).values(values))


def test_every_kind_of_ending_is_queued_once(store, outbox):
    succeeded, failed = store.submit(), store.submit(aircraft=1, current_routes=None)
    store.run_next(), store.run_next()
    lost = store.submit()
    for _ in range(store.settings.max_attempts):
        store.leases.claim_next(), store.expire_leases(), store.leases.take_back_expired()
    cancelled, deleted, _ = store.submit(), store.submit(), store.submit()
    store.jobs.cancel(cancelled), store.jobs.cancel(cancelled)
    store.jobs.delete(deleted), store.jobs.delete(succeeded)
    messages = {message.job_id: message for message in outbox.claim("default", 10)}
    assert {job_id: message.status for job_id, message in messages.items()} == {
        succeeded: "succeeded",
        **dict.fromkeys([failed, lost], "failed"),
        **dict.fromkeys([cancelled, deleted], "cancelled"),
    }
    assert messages[failed].ended_at == store.job(failed).finished_at


def test_an_ending_that_is_rolled_back_is_not_queued(store, outbox, monkeypatch):
    job_id = store.submit()
    monkeypatch.setattr("drar_app.jobs.tallies.add", lambda *_: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        store.jobs.cancel(job_id)
    assert (store.job(job_id).status, outbox.claim("default", 1)) == ("queued", [])


def test_each_message_goes_to_one_of_many_apis(store, outbox):
    job_ids = [store.jobs.cancel(store.submit()).id for _ in range(6)]
    with ThreadPoolExecutor(6) as pool:
        claims = list(pool.map(lambda _: outbox.claim("default", 2), range(6)))
    claims.append(outbox.claim("default", 6))
    assert sorted(message.job_id for claim in claims for message in claim) == sorted(job_ids)


def test_pauses_grow_to_an_hour_and_end_after_a_day(api, store, outbox):
    store.jobs.cancel(store.submit())
    for pause in [*(2**n for n in range(12)), 3600, 3600]:
        [message], before = outbox.claim("default", 1), now()
        assert not outbox.note_failure(message)
        with store.sessions() as session:
            due_at = session.scalar(select(WebhookRow.due_at))
        assert before + timedelta(seconds=pause / 2) <= due_at <= now() + timedelta(seconds=pause)
        change_rows(store, due_at=now(), ended_at=now() - timedelta(hours=23))
    change_rows(store, ended_at=now() - timedelta(hours=25))
    assert outbox.note_failure(*outbox.claim("default", 1))
    assert store.sql("SELECT 1 FROM webhooks") == []
    found = metrics(api)
    assert [found[f"drar_webhook_attempts_total {o}"] for o in ("failed", "abandoned")] == [14, 1]


def test_messages_that_failed_together_come_back_apart(store, outbox):
    for _ in range(12):
        store.jobs.cancel(store.submit())
    change_rows(store, attempts=20)
    for message in outbox.claim("default", 12):
        outbox.note_failure(message)
    with store.sessions() as session:
        times = session.scalars(select(WebhookRow.due_at)).all()
    assert max(times) - min(times) > timedelta(minutes=4)


def test_a_pause_that_a_receiver_asks_for_is_a_day_at_most(store, outbox):
    store.jobs.cancel(store.submit())
    outbox.note_failure(*outbox.claim("default", 1), float("9" * 400))
    with store.sessions() as session:
        assert session.scalar(select(WebhookRow.due_at)) < now() + timedelta(hours=25)


def test_a_late_failure_does_not_undo_another_apis_claim(store, outbox):
    store.jobs.cancel(store.submit())
    [late] = outbox.claim("default", 1)
    change_rows(store, due_at=now())
    outbox.claim("default", 1)
    claimed = store.sql("SELECT * FROM webhooks")
    outbox.note_failure(late)
    assert store.sql("SELECT * FROM webhooks") == claimed


def test_endings_with_no_receiver_are_dropped_after_a_day(store, outbox):
    store.submit(client="ops"), store.submit(client="planning")
    store.run_next(), store.run_next()
    outbox.drop_unaddressed({})
    assert outbox.with_due_messages(["planning"]) == ["planning"]
    change_rows(store, ended_at=now() - timedelta(hours=25))
    outbox.drop_unaddressed({"ops": None})
    assert store.sql("SELECT client FROM webhooks") == [("ops",)]
    outbox.drop_unaddressed({})
    assert store.sql("SELECT client FROM webhooks") == []
