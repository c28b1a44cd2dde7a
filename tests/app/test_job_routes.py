import asyncio
import gzip
import json
import socket
from concurrent.futures import ThreadPoolExecutor

import pytest

import drar
from drar_app.http.problems import JobNotFoundError
from drar_app.jobs.polls import Polls
from tests.service_parts import eventually, small_request


def submit(api, **changes):
    response = api.post("/v1/jobs", json=small_request(**changes))
    assert response.status_code == 202, response.text
    return response.json()["id"]


def test_a_submitted_job_is_stored_and_the_announcer_woken(api):
    response = api.post("/v1/jobs", json=small_request(name="Monday"))

    job = response.json()
    assert response.status_code == 202
    assert (job["name"], job["status"], job["progress"]) == ("Monday", "queued", None)
    assert api.get(response.headers["Location"]).json() == job
    assert api.context.job_queued.is_set()


def test_the_result_is_the_librarys(api, store):
    job_id = submit(api)
    early = api.get(f"/v1/jobs/{job_id}/result")
    assert (early.status_code, early.json()["code"]) == (409, "no_result")
    store.run_next()

    result = api.get(f"/v1/jobs/{job_id}/result").json()
    direct = drar.solve(drar.Request.model_validate(small_request())).model_dump(mode="json")
    assert result | {"solve_seconds": 0} == direct | {"solve_seconds": 0}
    job = api.get(f"/v1/jobs/{job_id}").json()
    assert (job["status"], job["progress"]["objective"]) == ("succeeded", result["objective"])


@pytest.mark.parametrize(
    ("encode", "headers"),
    [
        (str.encode, {"Content-Type": "application/x-www-form-urlencoded"}),
        (lambda text: text.encode("utf-8-sig"), {}),
        (lambda text: text.encode("utf-16"), {"Content-Type": "text/plain"}),
        (lambda text: gzip.compress(text.encode()), {"Content-Encoding": "gzip"}),
        (lambda text: gzip.compress(text.encode()), {}),
        (lambda text: b"".join(gzip.compress(part.encode()) for part in text.partition(",")), {}),
        (lambda text: gzip.compress(text.encode()) + bytes(512), {}),
        (lambda text: text.encode() + b"\r\n\x1a", {}),
    ],
)
def test_a_request_comes_back_as_written_however_it_was_sent(api, encode, headers):
    text = json.dumps(small_request(name="Zürich ✈"), indent=1, ensure_ascii=False)
    location = api.post("/v1/jobs", content=encode(text), headers=headers).headers["Location"]
    assert api.get(f"{location}/request").content == text.encode()


def test_polls_that_share_a_query_each_get_their_own_clients_job(store):
    first, second = store.submit(), store.submit()
    polls = Polls(store.engine)

    async def poll_together():
        asked = [("default", first), ("another", first), ("default", second)]
        return await asyncio.gather(*(polls.get(*poll) for poll in asked), return_exceptions=True)

    own, foreign, other = asyncio.run(poll_together())
    assert (own, other) == (store.job(first), store.job(second))
    assert isinstance(foreign, JobNotFoundError)


def test_a_long_poll_that_runs_out_gives_the_job_as_it_stands(api):
    assert api.get(f"/v1/jobs/{submit(api)}?wait=0.05").json()["status"] == "queued"


def test_long_polls_hold_no_thread_or_connection_and_answer_at_the_end(api):
    # More polls than the server has threads (40) or connections (20).
    job_ids = [submit(api) for _ in range(45)]
    with ThreadPoolExecutor(len(job_ids)) as pool:
        polls = [pool.submit(api.get, f"/v1/jobs/{job_id}?wait=120") for job_id in job_ids]
        eventually(lambda: len(api.context.endings.watched) == len(job_ids))
        assert not any(poll.done() for poll in polls)
        for job_id in job_ids:
            api.post(f"/v1/jobs/{job_id}/cancel")
    assert {poll.result().json()["status"] for poll in polls} == {"cancelled"}


def test_a_long_poll_on_a_job_that_is_deleted_says_so(api):
    job_id = submit(api)
    with ThreadPoolExecutor(1) as pool:
        poll = pool.submit(api.get, f"/v1/jobs/{job_id}?wait=120")
        eventually(lambda: api.context.endings.watched)
        api.delete(f"/v1/jobs/{job_id}")
    assert poll.result().json()["code"] == "job_not_found"


def test_a_long_poll_ends_when_its_caller_leaves(api):
    job_id = submit(api)
    with socket.create_connection((api.base_url.host, api.base_url.port)) as caller:
        caller.sendall(
            f"GET /v1/jobs/{job_id}?wait=600 HTTP/1.1\r\nHost: localhost\r\n\r\n".encode()
        )
        assert eventually(lambda: api.context.endings.watched)
    eventually(lambda: not api.context.endings.watched)


def test_pages_run_newest_first_even_if_the_job_at_the_cursor_goes(api):
    job_ids = [submit(api) for _ in range(5)]
    listed, query = [], {"limit": 2}
    while True:
        page = api.get("/v1/jobs", params=query).json()
        listed += [job["id"] for job in page["jobs"]]
        if page["next_cursor"] is None:
            break
        api.delete(f"/v1/jobs/{listed[-1]}")
        query["cursor"] = page["next_cursor"]
    assert listed == job_ids[::-1]


def test_the_list_filters_by_status(api):
    cancelled, _ = submit(api), submit(api)
    api.post(f"/v1/jobs/{cancelled}/cancel")
    assert [job["id"] for job in api.get("/v1/jobs?status=cancelled").json()["jobs"]] == [cancelled]


def test_a_job_stopped_in_the_queue_still_gets_a_routing(api, store):
    job_id = submit(api)
    assert api.post(f"/v1/jobs/{job_id}/stop").json()["stop_requested"]
    store.run_next()
    routes = api.get(f"/v1/jobs/{job_id}/result").json()["routes"]
    assert sorted(f for route in routes for f in route["flights"]) == ["101", "102", "201", "202"]


def test_stop_and_cancel_can_be_repeated_but_change_no_ending(api, store):
    succeeded, cancelled = submit(api), submit(api)
    store.run_next()
    api.post(f"/v1/jobs/{cancelled}/cancel")

    assert api.post(f"/v1/jobs/{succeeded}/stop").json()["status"] == "succeeded"
    assert api.post(f"/v1/jobs/{cancelled}/cancel").json()["status"] == "cancelled"
    assert api.post(f"/v1/jobs/{succeeded}/cancel").json()["code"] == "job_finished"
    assert api.post(f"/v1/jobs/{cancelled}/stop").json()["code"] == "job_finished"
    assert store.leases.claim_next() is None


def test_delete_removes_all_of_a_jobs_data(api, store):
    job_id = submit(api)
    store.run_next()
    tables = ["jobs", "job_requests", "job_results", "route_legs", "risk_metrics"]
    assert all(store.sql(f"SELECT 1 FROM {table}") for table in tables)

    assert api.delete(f"/v1/jobs/{job_id}").status_code == 204
    assert not any(store.sql(f"SELECT 1 FROM {table}") for table in tables)
    assert api.delete(f"/v1/jobs/{job_id}").status_code == 404
