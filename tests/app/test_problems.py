import gzip
import json
import re
import socket
from pathlib import Path
from uuid import uuid4

import pytest
from sqlalchemy.exc import OperationalError

from drar_app.http.problems import ApiError
from drar_app.jobs.service import JobService
from tests.service_parts import small_request

GOOD = json.dumps(small_request()).encode()
ONE_AIRCRAFT = json.dumps(small_request(aircraft=1, current_routes=None)).encode()


def problem(api, response, route=None):
    """The status and code of a problem document, which the route must document."""
    body = response.json()
    assert response.headers["Content-Type"] == "application/problem+json"
    assert body["status"] == response.status_code
    if route:
        operation = api.get("/openapi.json").json()["paths"][route][response.request.method.lower()]
        assert body["code"] in operation["responses"][str(body["status"])]["description"]
    return body["status"], body["code"]


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        pytest.param(b"", (400, "malformed_request"), id="empty"),
        pytest.param(GOOD[:-9], (400, "malformed_request"), id="cut short"),
        pytest.param(gzip.compress(GOOD)[:-9], (400, "malformed_request"), id="gzip cut short"),
        pytest.param(gzip.compress(gzip.compress(GOOD)), (400, "malformed_request"), id="twice"),
        pytest.param(gzip.compress(GOOD) + b"more", (400, "malformed_request"), id="gzip and more"),
        pytest.param(gzip.compress(b"") * 10_001, (400, "malformed_request"), id="gzip in bits"),
        pytest.param(GOOD.replace(b"Denver", b"\0"), (400, "malformed_request"), id="raw NUL"),
        pytest.param(GOOD.replace(b'"201",', b'"101",', 1), (422, "invalid_request"), id="same id"),
        pytest.param(b"[]", (422, "invalid_request"), id="a list"),
        pytest.param(GOOD.replace(b"45,", b"NaN,"), (422, "invalid_request"), id="NaN"),
        pytest.param(GOOD.replace(b"Denver", rb"\u0000"), (422, "invalid_request"), id="NUL"),
        pytest.param(GOOD.replace(b"Denver", rb"\ud800"), (422, "invalid_request"), id="half"),
        pytest.param(ONE_AIRCRAFT, (422, "infeasible"), id="too few aircraft"),
    ],
)
def test_a_bad_body_is_refused_and_makes_no_job(api, store, body, expected):
    assert problem(api, api.post("/v1/jobs", content=body), "/v1/jobs") == expected
    assert store.sql("SELECT id FROM jobs") == []


def test_a_fault_points_at_its_field(api):
    request = small_request()
    request["flights"][2]["departure"] = "2026-03-17T09:30:00"
    [fault] = api.post("/v1/jobs", json=request).json()["errors"]
    assert (fault["pointer"], fault["code"]) == ("/flights/2/departure", "missing_offset")


def test_twenty_thousand_bad_rows_get_a_short_answer(api):
    response = api.post("/v1/jobs", json=small_request(flights=[{"id": "x" * 300}] * 20_000))
    assert problem(api, response, "/v1/jobs") == (422, "invalid_request")
    assert response.json()["error_count"] >= 20_000
    assert len(response.content) < 20_000


def test_a_body_that_stops_arriving_is_given_up(api, monkeypatch):
    monkeypatch.setattr("drar_app.http.body._LONGEST_STALL_SECONDS", 0.05)
    with socket.create_connection((api.base_url.host, api.base_url.port), timeout=240) as caller:
        caller.sendall(b"POST /v1/jobs HTTP/1.1\r\nHost: localhost\r\nContent-Length: 9\r\n\r\n{")
        assert caller.recv(12) == b"HTTP/1.1 408"


def test_an_unknown_encoding_is_refused(api):
    response = api.post("/v1/jobs", content=GOOD, headers={"Content-Encoding": "br"})
    assert problem(api, response, "/v1/jobs") == (415, "unsupported_encoding")


@pytest.mark.parametrize(
    ("route", "name", "value"),
    [
        ("/v1/jobs", "limit", "0"),
        ("/v1/jobs", "status", "done"),
        ("/v1/jobs", "state", "queued"),
        ("/v1/jobs", "cursor", "é"),
        ("/v1/jobs/{id}", "wait", "nan"),
    ],
)
def test_a_bad_parameter_is_named(api, route, name, value):
    response = api.get(route.format(id=uuid4()), params={name: value})
    assert problem(api, response, route) == (422, "invalid_parameter")
    assert response.json()["errors"][0]["pointer"] == f"/query/{name}"


@pytest.mark.parametrize("job_id", ["17", "6f1c0c0e-5d55-4b0e-9f57-0d1f3c1f7a11"])
def test_an_unknown_job(api, job_id):
    response = api.get(f"/v1/jobs/{job_id}/result")
    assert problem(api, response, "/v1/jobs/{id}/result") == (404, "job_not_found")


def test_an_unknown_path_or_method(api):
    assert problem(api, api.get("/v2/jobs")) == (404, "not_found")
    allowed = {
        "/v1/validations": "POST",
        "/v1/jobs": "GET, HEAD, POST",
        "/v1/jobs/7": "DELETE, GET, HEAD",
    }
    for path, methods in allowed.items():
        response = api.put(path)
        assert problem(api, response) == (405, "method_not_allowed")
        assert response.headers["Allow"] == methods


@pytest.mark.parametrize(
    ("error", "expected"),
    [
        (RuntimeError("secret"), (500, "internal_error")),
        (OperationalError("SELECT", {}, Exception("secret")), (503, "database_unavailable")),
    ],
)
def test_a_failure_inside_keeps_its_cause_to_the_log(api, monkeypatch, error, expected):
    def fail(*_):
        raise error

    monkeypatch.setattr(JobService, "page", fail)
    response = api.get("/v1/jobs")
    assert problem(api, response, "/v1/jobs") == expected
    assert "secret" not in response.text


def test_the_openapi_document_is_whole_and_its_example_solves(api, store):
    response = api.get("/openapi.json")
    document = response.json()
    referred = set(re.findall(r'"#/components/schemas/([^"]+)"', response.text))
    assert {"Request", "Result", "Problem"} <= referred == set(document["components"]["schemas"])
    assert "HTTPValidationError" not in referred
    for path, operations in document["paths"].items():
        either_key = [{"BearerKey": []}, {"HeaderKey": []}] if path.startswith("/v1") else None
        assert all(operation.get("security") == either_key for operation in operations.values())
    assert all(f"`{error.code}`" in response.text for error in ApiError.__subclasses__())

    content = document["paths"]["/v1/jobs"]["post"]["requestBody"]["content"]["application/json"]
    job_id = api.post("/v1/jobs", json=content["examples"]["small"]["value"]).json()["id"]
    store.run_next()
    assert api.get(f"/v1/jobs/{job_id}").json()["status"] == "succeeded"


def test_the_manual_lists_every_code():
    manual = (Path(__file__).parents[2] / "docs" / "api.md").read_text()
    for error in ApiError.__subclasses__():
        assert f"| {error.status} | `{error.code}` |" in manual
