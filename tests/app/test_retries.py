import gzip
import json
from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pytest

from drar_app.http.problems import QueueFullError
from drar_app.jobs.service import JobService
from drar_app.settings import Limits
from tests.service_parts import small_request

BODY = json.dumps(small_request()).encode()
KEY = {"Idempotency-Key": "monday'; --"}
TWO_CLIENTS = f"a:{'a' * 16},b:{'b' * 16}"


def post(api, body=BODY, **headers):
    return api.post("/v1/jobs", content=body, headers=KEY | headers)


def at_once(action, count=8):
    """What each call gave or raised."""
    start = Barrier(count)
    with ThreadPoolExecutor(count) as pool:
        calls = [pool.submit(lambda: (start.wait(), action())[1]) for _ in range(count)]
    return [call.exception() or call.result() for call in calls]


def test_the_same_key_and_body_give_the_same_job_as_it_now_stands(api, store):
    first = post(api)
    store.run_next()
    again = post(api, gzip.compress(BODY))
    assert (again.status_code, again.headers["Location"]) == (202, first.headers["Location"])
    assert again.json()["status"] == "succeeded"


def test_the_same_key_with_another_body_is_a_conflict(api, store):
    post(api)
    response = post(api, BODY.replace(b"Denver", b"Dallas"))
    assert (response.status_code, response.json()["code"]) == (409, "idempotency_conflict")
    assert len(store.sql("SELECT id FROM jobs")) == 1


def test_retries_sent_at_once_make_one_job(api, store):
    assert len(set(at_once(lambda: post(api).headers["Location"]))) == 1
    # Again with no parsing in between to spread them out.
    assert len(set(at_once(lambda: store.submit(key="tuesday")))) == 1
    assert len(store.sql("SELECT id FROM jobs")) == 2


def test_a_key_is_free_again_after_a_refusal_or_a_delete(api):
    assert post(api, b"{}").status_code == 422
    first = post(api).headers["Location"]
    api.delete(first)
    assert post(api).headers["Location"] != first


@pytest.mark.parametrize("key", [b"", b"k" * 256, "é".encode()], ids=["empty", "long", "not ASCII"])
def test_a_bad_key_is_named(api, key):
    [fault] = post(api, **{"Idempotency-Key": key}).json()["errors"]
    assert fault["pointer"] == "/header/Idempotency-Key"


def test_each_client_has_its_own_keys_and_its_own_queue(api):
    api.configure(api_keys=TWO_CLIENTS, limits=Limits(max_queued_jobs=1))
    assert len({post(api, **{"X-API-Key": name * 16}).json()["id"] for name in "ab"}) == 2


def test_a_full_queue_takes_retries_but_no_new_job_until_one_starts(api, store):
    api.configure(limits=Limits(max_queued_jobs=1))
    post(api)
    refused = api.post("/v1/jobs", content=BODY)
    assert (refused.status_code, refused.json()["code"]) == (429, "queue_full")
    assert int(refused.headers["Retry-After"]) > 0
    assert post(api).status_code == 202
    store.leases.claim_next()
    assert api.post("/v1/jobs", content=BODY).status_code == 202


def test_submissions_at_once_do_not_overfill_the_queue(store):
    store.jobs = JobService(store.sessions, "default", max_queued_jobs=3)
    refusals = [answer for answer in at_once(store.submit) if isinstance(answer, QueueFullError)]
    assert (len(refusals), store.leases.count_startable()) == (5, 3)
