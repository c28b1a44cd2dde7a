import json
import math
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime

import pytest
from sqlalchemy import select
from sqlalchemy.exc import OperationalError

import drar
from drar_app.jobs.tables import JobRow, RouteLegRow
from drar_workers.heartbeat import Heartbeat
from tests.holding import HELD, solve_or_hold
from tests.service_parts import eventually, small_request


@pytest.fixture
def held(store, monkeypatch):
    """A running job whose progress has reached the database, and the future of its run."""
    monkeypatch.setattr(drar, "solve", solve_or_hold)
    job_id = store.submit(name=HELD)
    with ThreadPoolExecutor(1) as pool:
        run = pool.submit(store.run_next)
        eventually(lambda: store.job(job_id).progress)
        yield job_id, run
        store.clear()


def break_solver(monkeypatch, error):
    def solve(*_, **__):
        raise error

    monkeypatch.setattr(drar, "solve", solve)


def test_a_running_job_shows_progress_and_succeeds_when_stopped(store, held):
    job_id, run = held
    assert store.job(job_id).progress.gap == 0.2
    store.jobs.stop(job_id)
    run.result()
    assert len(json.loads(store.jobs.result_document(job_id))["flights"]) == 4


@pytest.mark.parametrize(("action", "left"), [("cancel", [("cancelled",)]), ("delete", [])])
def test_cancel_and_delete_end_the_search_and_keep_nothing(store, held, action, left):
    job_id, run = held
    getattr(store.jobs, action)(job_id)
    run.result()
    assert store.sql("SELECT status FROM jobs") == left
    assert store.sql("SELECT 1 FROM job_results") == []


def lease_is_renewed(store):
    store.expire_leases()
    expiry = select(JobRow.lease_expires_at)
    with store.sessions() as session:
        return eventually(lambda: session.scalar(expiry) > datetime.now(UTC))


def test_the_heartbeat_keeps_the_lease(store, held):
    assert lease_is_renewed(store)
    assert store.leases.take_back_expired() == {}


def test_progress_that_is_not_finite_does_not_stop_the_heartbeat(store):
    job_id = store.submit()
    heartbeat = Heartbeat(store.leases, store.leases.claim_next())
    unbounded = drar.Progress(objective=5, lower_bound=-math.inf, gap=math.nan, elapsed_seconds=1)
    heartbeat.report(unbounded)
    heartbeat.report(unbounded.model_copy(update={"objective": math.nan}))
    with heartbeat.beating():
        assert lease_is_renewed(store)
    shown = store.job(job_id).progress
    assert (shown.objective, shown.lower_bound, shown.gap) == (5, None, None)


def test_an_infeasible_job_fails_with_the_librarys_faults(store):
    job_id = store.submit(aircraft=1, current_routes=None)
    store.run_next()
    job = store.job(job_id)
    assert (job.status, job.error.code) == ("failed", "infeasible")
    assert job.error.errors[0].pointer == "/aircraft"


def test_a_bug_in_the_solver_fails_the_job(store, monkeypatch, caplog):
    break_solver(monkeypatch, ZeroDivisionError("the cause"))
    job_id = store.submit()
    store.run_next()
    assert store.job(job_id).error.code == "internal_error"
    assert "the cause" in caplog.text


def test_an_outage_that_outlasts_the_workers_patience_does_not_fail_the_job(store, monkeypatch):
    def succeed(*_):
        raise OperationalError("UPDATE", {}, Exception("gone"))

    monkeypatch.setattr(store.leases, "succeed", succeed)
    monkeypatch.setattr("drar_workers.running._LONGEST_OUTAGE_SECONDS", 0)
    job_id = store.submit()
    with pytest.raises(OperationalError):
        store.run_next()
    assert store.job(job_id).status == "running"


def test_sql_sees_the_routes_and_risk_of_the_result(store):
    job_id = store.submit(evaluation=small_request()["delays"])
    store.run_next()
    result = json.loads(store.jobs.result_document(job_id))

    assert store.sql("SELECT aircraft, position, flight FROM route_legs ORDER BY 1, 2") == [
        (route["aircraft"], position, flight)
        for route in result["routes"]
        for position, flight in enumerate(route["flights"], start=1)
    ]
    with store.sessions() as session:
        leg = session.scalar(select(RouteLegRow).where(RouteLegRow.flight == "101"))
    assert (leg.origin, leg.departure) == ("ORD", datetime(2026, 3, 17, 12, tzinfo=UTC))

    rows = store.sql("SELECT routing, scenarios, mean_propagated_delay FROM risk_metrics")
    means = {(routing, scenarios): mean for routing, scenarios, mean in rows}
    assert len(means) == 6
    assert means["result", "in_sample"] == result["risk"]["mean_propagated_delay"]
    assert means["current", "out_of_sample"] == pytest.approx(21)
