"""Clients take turns, and each may be capped."""

from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from uuid import uuid4

import pytest
from sqlalchemy import event, insert, text

from drar_app.jobs.lease_repository import LeaseRepository
from drar_app.jobs.tables import JobRow, now
from drar_app.settings import Limits
from drar_documents.job import Failure

ENDING = Failure(code="internal_error", detail="ended by the test")


def capped(store, most):
    limits = Limits(max_running_jobs=most)
    return LeaseRepository(store.sessions, store.settings.model_copy(update={"limits": limits}))


def run_one(store):
    lease = store.leases.claim_next()
    store.leases.fail(lease, ENDING)
    return lease.job_id


def test_one_worker_goes_round_the_clients_and_takes_the_oldest_job_of_each(store):
    a, b, c = (
        [store.submit(client=name) for _ in range(n)]
        for name, n in zip("zyx", (4, 2, 1), strict=True)
    )
    assert [run_one(store) for _ in range(7)] == [a[0], b[0], c[0], a[1], b[1], a[2], a[3]]


def test_deleting_its_finished_jobs_wins_a_client_no_turn(store):
    tidy = [store.submit() for _ in range(3)]
    other = [store.submit(client="other") for _ in range(2)]
    order = []
    for _ in range(5):
        order.append(run_one(store))
        if order[-1] in tidy:
            store.jobs.delete(order[-1])
    assert order == [tidy[0], other[0], tidy[1], other[1], tidy[2]]


def test_a_free_worker_goes_to_the_client_with_fewest_jobs_running(store):
    store.submit(client="slow"), store.submit(client="slow")
    store.leases.claim_next()
    quick = [store.submit(client="quick") for _ in range(2)]
    assert [run_one(store), run_one(store)] == quick


def test_a_job_that_lost_its_worker_does_not_wait_for_another_turn(store):
    lost = store.submit()
    store.leases.claim_next()
    store.submit(client="other")
    store.expire_leases()
    store.leases.take_back_expired()
    assert run_one(store) == lost


def test_the_cap_holds_when_many_workers_claim_at_once(store):
    for client in "aaaaaabbbbbbc":
        store.submit(client=client)
    leases = capped(store, 2)
    assert leases.count_startable() == 5
    with ThreadPoolExecutor(12) as pool:
        claimed = [lease for lease in pool.map(lambda _: leases.claim_next(), range(12)) if lease]
    running = "SELECT client, count(*) FROM jobs WHERE status = 'running' GROUP BY 1 ORDER BY 1"
    assert store.sql(running) == [("a", 2), ("b", 2), ("c", 1)]
    assert leases.count_startable() == capped(store, 1).count_startable() == 0

    for lease in claimed:
        leases.fail(lease, ENDING)
    assert leases.count_startable() == 4


@pytest.mark.parametrize("migrated", ["postgres"], indirect=True)
def test_a_locked_job_holds_up_no_other_client(store):
    store.submit()
    other = store.submit(client="other")
    with store.engine.begin() as connection:
        connection.execute(text("SELECT 1 FROM jobs WHERE client = 'default' FOR UPDATE"))
        assert store.leases.claim_next().job_id == other


def test_priority_orders_a_clients_own_jobs_and_wins_it_no_turn(store):
    plain = [store.submit(client="plain", priority="low") for _ in range(2)]
    low, normal, urgent, later = (
        store.submit(priority=priority) for priority in ("low", None, "urgent", "urgent")
    )
    assert [run_one(store) for _ in range(6)] == [plain[0], urgent, plain[1], later, normal, low]


def test_a_worker_that_is_kept_for_urgent_jobs_takes_no_other_and_obeys_the_cap(store):
    normal = store.submit(client="a")
    urgent = [store.submit(client="b", priority="urgent") for _ in range(2)]
    leases = capped(store, 1)
    assert (leases.count_startable(), leases.count_startable(urgent_only=True)) == (2, 1)

    assert leases.claim_next(urgent_only=True).job_id == urgent[0]

    assert leases.claim_next(urgent_only=True) is None
    assert leases.count_startable(urgent_only=True) == 0
    assert leases.claim_next().job_id == normal


def test_a_claim_reads_neither_the_backlog_nor_the_history(store):
    """By the database's own count of its work, which no clock disturbs."""
    start, jobs = now(), 10_000
    rows = [
        {
            "id": uuid4(),
            "client": f"client {n % 3}",
            "status": "queued" if n % 3 == 1 or n > jobs - 10 else "succeeded",
            "priority": "normal" if n > jobs - 10 or n % 3 != 1 else "low",
            "created_at": start + timedelta(seconds=n),
            "body_sha256": "",
        }
        for n in range(jobs)
    ]
    with store.engine.begin() as connection:
        connection.execute(insert(JobRow), rows)
        connection.execute(text("ANALYZE"))
    work = []

    def count_steps(connection):
        connection.connection.driver_connection.set_progress_handler(lambda: work.append(1), 10)

    def count_rows(connection):
        read = (
            "SELECT seq_tup_read + idx_tup_fetch FROM pg_stat_xact_user_tables WHERE relname = %s"
        )
        work.extend(connection.connection.driver_connection.execute(read, ["jobs"]).fetchone())

    is_sqlite = store.engine.dialect.name == "sqlite"
    listener = ("begin", count_steps) if is_sqlite else ("commit", count_rows)
    store.engine.dispose()  # A new connection counts from zero.
    event.listen(store.engine, *listener)
    try:
        assert capped(store, 5).claim_next().job_id == rows[jobs - 9]["id"]
        assert capped(store, 5).claim_next(urgent_only=True) is None
    finally:
        event.remove(store.engine, *listener)
        store.engine.dispose()
    assert 0 < sum(work) < 300
