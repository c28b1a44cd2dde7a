import json
import logging
from datetime import timedelta

import pytest
from sqlalchemy import update

from drar_app.database import connect
from drar_app.jobs.service import JobService
from drar_app.jobs.tables import JobRow, now
from drar_app.logs import JsonFormatter, TextFormatter, log_fields
from drar_app.settings import Settings
from tests.service_parts import eventually, metrics, small_request


@pytest.fixture
def logged(caplog):
    """Waits for the JSON line with a message."""
    caplog.set_level(logging.INFO, "drar_app")
    caplog.handler.setFormatter(JsonFormatter())

    def look(message):
        lines = map(json.loads, caplog.text.splitlines())
        return [line for line in lines if line["message"] == message]

    return lambda message: eventually(lambda: look(message))[-1]


def test_metrics_count_each_outcome_once_and_outlast_the_jobs(api, store):
    succeeded, _ = store.submit(), store.submit(aircraft=1, current_routes=None)
    store.leases.claim_next()
    store.expire_leases()
    store.leases.take_back_expired()
    store.run_next(), store.run_next()
    solve_seconds = store.job(succeeded).progress.elapsed_seconds
    store.jobs.delete(succeeded)
    cancelled = store.submit()
    store.jobs.cancel(cancelled), store.jobs.cancel(cancelled)
    store.jobs.delete(store.submit())
    store.submit(), store.submit(), store.submit()
    store.leases.claim_next()
    with store.sessions.begin() as session:
        session.execute(update(JobRow).values(created_at=now() - timedelta(hours=1)))

    found = metrics(api)
    expected = {
        "drar_jobs_submitted_total": 7,
        "drar_jobs_queued": 2,
        "drar_jobs_running": 1,
        "drar_jobs_finished_total succeeded": 1,
        "drar_jobs_finished_total failed": 1,
        "drar_jobs_finished_total cancelled": 2,
        "drar_job_retries_total": 1,
        "drar_solve_seconds_count": 1,
        "drar_solve_seconds_bucket 3600.0": 1,
        "drar_solve_seconds_sum": solve_seconds,
    }
    assert {name: found[name] for name in expected} == expected
    assert 3600 <= found["drar_oldest_queued_job_age_seconds"] < 7200


def test_a_callers_path_makes_no_new_metric(api):
    api.get("/v1/jobs/secret-name"), api.request("BREW", "/secret-path")
    eventually(lambda: "drar_http_request_seconds_count other other 404" in metrics(api))
    assert "drar_http_request_seconds_count GET /v1/jobs/{id} 404" in metrics(api)
    assert "secret" not in api.get("/metrics").text


def test_head_is_answered_wherever_get_is(api, store):
    job_id = store.submit()
    store.run_next()
    routes = [
        path for path, kinds in api.get("/openapi.json").json()["paths"].items() if "get" in kinds
    ]
    for route in [*routes, "/", "/docs", "/openapi.json", "/docs/static/favicon.png", "/nowhere"]:
        head, get = (api.request(method, route.format(id=job_id)) for method in ("HEAD", "GET"))
        assert (head.status_code, head.content) == (get.status_code, b""), route
        assert head.headers.get("Content-Type") == get.headers.get("Content-Type")
    assert api.head("/v1/validations").status_code == 405
    assert "drar_http_request_seconds_count HEAD /healthz 200" in metrics(api)


def test_readiness_names_a_schema_that_is_not_current(api, tmp_path):
    assert api.get("/readyz").status_code == 200
    api.context.engine = connect(Settings(data_dir=tmp_path))
    problem = api.get("/readyz").json()
    api.context.engine.dispose()
    assert (problem["status"], [fault["code"] for fault in problem["errors"]]) == (503, ["schema"])


def test_the_log_ties_a_request_to_its_job_and_client_and_holds_no_key(api, logged, caplog):
    key = "0123456789abcdef"
    api.configure(api_keys=f"ops:{key}")
    api.get(f"/v1/jobs/{key}?key={key}", headers={"X-API-Key": f"{key}0"})
    response = api.post("/v1/jobs", json=small_request(), headers={"X-API-Key": key})

    eventually(lambda: logged("Answered")["status"] == 202)
    ids = {"request_id": response.headers["X-Request-ID"], "job_id": response.json()["id"]}
    for message in ("Job queued", "Answered"):
        assert logged(message).items() >= (ids | {"client": "ops"}).items()
    ours = [line for line in caplog.text.splitlines() if json.loads(line)["logger"] != "httpx"]
    assert not any(key in line for line in ours)


def test_a_bug_is_logged_under_the_id_that_the_caller_gets(api, logged, monkeypatch):
    monkeypatch.setattr(JobService, "page", lambda *_: 1 / 0)
    assert api.get("/v1/jobs", headers={"X-Request-ID": "a-1"}).headers["X-Request-ID"] == "a-1"
    line = logged("The request failed")
    assert line["request_id"] == "a-1"
    assert "ZeroDivisionError" in line["exception"]


def test_a_request_id_that_is_not_plain_is_replaced(api):
    assert api.get("/healthz", headers={"X-Request-ID": 'a" b'}).headers["X-Request-ID"].isalnum()


@pytest.mark.parametrize("formatter", [JsonFormatter(), TextFormatter()], ids=["json", "text"])
def test_no_text_can_start_a_log_line_of_its_own(formatter):
    with log_fields(name="a\nb"):
        line = formatter.format(logging.makeLogRecord({"msg": "c\r\n\x1b[2Jd"}))
    assert line.isprintable()
    assert "a\\nb" in line


@pytest.mark.parametrize("formatter", [JsonFormatter(), TextFormatter()], ids=["json", "text"])
def test_a_url_is_logged_without_its_credentials(formatter):
    error = OSError("Cannot connect to redis://secret@host:6379/0")
    record = logging.makeLogRecord({"msg": str(error), "exc_info": (OSError, error, None)})
    assert formatter.format(record).count("Cannot connect to redis://host:6379/0") == 2
