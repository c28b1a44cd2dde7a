from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from types import SimpleNamespace

import pytest
from sqlalchemy import update
from sqlalchemy.exc import OperationalError

from drar_app.database import connect
from drar_app.jobs.sweeper import Sweeper
from drar_app.jobs.tables import JobRow, now
from drar_documents.job import Failure
from drar_workers.running import run_job
from tests.service_parts import eventually


def lose_worker(store):
    store.expire_leases()
    return store.leases.take_back_expired()


def test_each_job_goes_to_one_of_many_workers(store):
    job_ids = [store.submit() for _ in range(5)]
    with ThreadPoolExecutor(8) as pool:
        leases = list(pool.map(lambda _: store.leases.claim_next(), range(8)))
    assert sorted(lease.job_id for lease in leases if lease) == sorted(job_ids)


def test_the_oldest_job_is_next_even_after_losing_its_worker(store):
    first, second = store.submit(), store.submit()
    store.leases.claim_next()
    lose_worker(store)
    assert [store.leases.claim_next().job_id for _ in range(2)] == [first, second]


def test_a_renewed_lease_is_left_alone(store):
    store.submit()
    lease = store.leases.claim_next()
    store.expire_leases()
    store.leases.renew(lease, None)
    assert store.leases.take_back_expired() == {}


def test_a_silent_workers_job_is_queued_again_and_that_worker_can_no_longer_write(store):
    job_id = store.submit()
    stale = store.leases.claim_next()
    assert lose_worker(store) == {job_id: "queued"}
    fresh = store.leases.claim_next()

    assert store.leases.renew(stale, None) is None
    assert not store.leases.fail(stale, Failure(code="internal_error", detail="late"))
    store.leases.release(stale)
    run_job(store.leases, stale, store.settings)
    assert store.job(job_id).status == "running"
    assert store.sql("SELECT 1 FROM job_results") == []

    run_job(store.leases, fresh, store.settings)
    job = store.job(job_id)
    assert (job.status, job.attempts) == ("succeeded", 2)


def test_a_job_that_keeps_losing_its_worker_fails(store):
    job_id = store.submit()
    for _ in range(store.settings.max_attempts):
        assert store.leases.claim_next()
        lose_worker(store)
    job = store.job(job_id)
    assert (job.status, job.error.code) == ("failed", "worker_lost")


def test_a_job_handed_back_costs_no_attempt(store):
    job_id = store.submit()
    store.leases.release(store.leases.claim_next())
    job = store.job(job_id)
    assert (job.status, job.attempts) == ("queued", 0)


@pytest.mark.parametrize("migrated", ["postgres"], indirect=True)
def test_a_worker_frozen_before_its_commit_holds_up_no_job_for_long(store):
    locked, other = store.submit(), store.submit()
    store.leases.claim_next(), store.leases.claim_next()
    store.expire_leases()
    engine = connect(store.settings.model_copy(update={"lease_seconds": 1}))
    with engine.connect() as frozen:
        frozen.execute(update(JobRow).where(JobRow.id == locked).values(status="succeeded"))
        assert other in store.leases.take_back_expired()
        eventually(lambda: store.leases.take_back_expired() or store.leases.count_startable() == 2)
        with pytest.raises(OperationalError):
            frozen.commit()
    engine.dispose()
    assert store.job(locked).status == "queued"


@pytest.mark.parametrize("migrated", ["postgres"], indirect=True)
def test_a_machine_whose_clock_is_ahead_takes_no_job_back(store, monkeypatch):
    store.submit()
    store.leases.claim_next()
    monkeypatch.setattr("drar_app.jobs.lease_repository.now", lambda: now() + timedelta(hours=1))
    assert store.leases.take_back_expired() == {}


def test_after_an_outage_workers_get_a_lease_to_come_back(store, monkeypatch):
    clock = SimpleNamespace(seconds=0, monotonic=lambda: clock.seconds)
    monkeypatch.setattr("drar_app.jobs.sweeper.time", clock)
    sweeper = Sweeper(store.leases, store.settings)

    def status_after_sweep_at(seconds):
        clock.seconds = seconds
        sweeper.sweep()
        return store.job(job_id).status

    def outage():
        raise OperationalError("SELECT", {}, Exception("gone"))

    job_id = store.submit()
    store.leases.claim_next()
    store.expire_leases()
    assert status_after_sweep_at(0) == "running"
    with monkeypatch.context() as patch:
        patch.setattr(store.leases, "take_back_expired", outage)
        with pytest.raises(OperationalError):
            status_after_sweep_at(100)
    assert [status_after_sweep_at(s) for s in (200, 229, 230)] == ["running", "running", "queued"]


def test_only_jobs_that_ended_long_ago_expire_and_only_if_asked(store):
    old, recent, queued = store.submit(), store.submit(), store.submit()
    store.run_next()
    store.jobs.cancel(recent)
    long_ago = now() - timedelta(days=8)
    with store.sessions.begin() as session:
        session.execute(update(JobRow).values(created_at=long_ago))
        session.execute(update(JobRow).where(JobRow.id == old).values(finished_at=long_ago))

    def left_after_sweep(days):
        Sweeper(store.leases, store.settings.model_copy(update={"retention_days": days})).sweep()
        return {job.id for job in store.jobs.page(None, None, 10).jobs}

    assert left_after_sweep(None) == {old, recent, queued}
    assert left_after_sweep(7) == {recent, queued}
    assert store.sql("SELECT 1 FROM route_legs") == []
