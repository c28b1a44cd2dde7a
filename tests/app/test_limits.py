import gzip
import json
import socket
from datetime import date, timedelta
from pathlib import Path

import pytest

from drar import read_request
from drar.delays.scenarios import build_scenarios
from drar_app.checks import json_shape, limits
from drar_app.settings import Limits, Settings
from tests.service_parts import small_request

# Nothing here depends on the kind of database.
pytestmark = pytest.mark.parametrize("migrated", ["sqlite"], indirect=True)

HISTORY = [
    {
        "origin": "ORD",
        "destination": "DEN",
        "scheduled_departure": f"{day}T12:00Z",
        "scheduled_arrival": f"{day}T14:00Z",
        "actual_arrival": f"{day}T14:20Z",
    }
    for day in (date(2026, 2, 1) + timedelta(days=n) for n in range(7))
]
FEW_SAMPLES = {"samples": {"101": [1]}}


@pytest.mark.parametrize(
    ("limit", "size", "pointer", "changes"),
    [
        ("max_nesting", 4, "", {}),
        ("max_json_objects", 21, "", {}),
        ("max_flights", 4, "/flights", {}),
        ("max_aircraft", 2, "/aircraft", {}),
        ("max_aircraft", 9, "/aircraft", {"aircraft": 9, "current_routes": None}),
        ("max_samples", 5, "/delays/samples", {}),
        ("max_sample_cells", 20, "/delays/samples", {}),
        ("max_sample_cells", 28, "/delays/history", {"delays": {"history": HISTORY}}),
        ("max_history_records", 7, "/delays/history", {"delays": {"history": HISTORY}}),
        ("max_samples", 6, "/evaluation/samples", {"evaluation": {"samples": {"101": [1] * 6}}}),
        (
            "max_evaluation_scenarios",
            50,
            "/evaluation/scenarios",
            {"evaluation": {"scenarios": 50}},
        ),
        ("max_evaluation_scenarios", 2000, "/evaluation/scenarios", {"evaluation": {}}),
        ("max_scenario_cells", 4 * 55, "/flights", {"evaluation": {"scenarios": 50}}),
        ("max_time_limit_seconds", 60, "/solver/time_limit_seconds", {}),
    ],
)
def test_a_request_at_a_limit_is_taken_and_one_past_it_is_not(api, limit, size, pointer, changes):
    request = small_request(**changes)
    api.configure(limits=Limits(**{limit: size}))
    assert api.post("/v1/jobs", json=request).status_code == 202

    api.configure(limits=Limits(**{limit: size - 1}))
    for route in ("/v1/jobs", "/v1/evaluations"):
        problem = api.post(route, json=request).json()
        assert (problem["status"], problem["code"]) == (422, "limit_exceeded")
        assert [(fault["pointer"], fault["code"]) for fault in problem["errors"]] == [
            (pointer, limit)
        ]
        assert f"the limit is {size - 1:,} (DRAR_{limit.upper()})" in problem["detail"]
    assert api.post("/v1/validations", json=request).json()["errors"] == problem["errors"]


@pytest.mark.parametrize(
    "send", [bytes, gzip.compress, lambda body: iter([body])], ids=["plain", "gzip", "chunked"]
)
def test_the_body_limit_holds_however_the_body_comes(api, send):
    body = json.dumps(small_request()).encode()
    api.configure(limits=Limits(max_body_bytes=len(body)))
    assert api.post("/v1/jobs", content=send(body)).status_code == 202
    assert api.post("/v1/jobs", content=send(body + b" ")).json()["code"] == "body_too_large"


def test_a_body_declared_too_large_is_refused_unsent(api):
    with socket.create_connection((api.base_url.host, api.base_url.port), timeout=240) as caller:
        caller.sendall(b"POST /v1/jobs HTTP/1.1\r\nHost: localhost\r\n")
        caller.sendall(b"Content-Length: 999999999999\r\nExpect: 100-continue\r\n\r\n")
        assert caller.recv(12) == b"HTTP/1.1 413"


def test_a_check_that_takes_too_long_is_ended_and_the_next_is_not_harmed(api):
    api.configure(limits=Limits(max_check_seconds=1e-6))
    slow = small_request(flights=[{}] * 20_000)
    assert api.post("/v1/evaluations", json=slow).json()["errors"][0]["code"] == "max_check_seconds"
    api.configure()
    assert api.post("/v1/validations", json=small_request()).json()["valid"]


@pytest.mark.usefixtures("migrated")
@pytest.mark.parametrize("block_bytes", [1, 3, 1000])
def test_brackets_and_commas_in_text_are_not_structure(monkeypatch, block_bytes):
    monkeypatch.setattr(json_shape, "_BLOCK_BYTES", block_bytes)
    text = json.dumps({'[[["{,': ["\\", '\\"[,[', {"é": "]]]]"}], "b": 1}).encode()
    blocks = list(json_shape.shape_sizes(text))
    assert max(sizes[0].amount for sizes in blocks) == 3
    assert [size.amount for size in blocks[-1][1:]] == [3, 4]


@pytest.mark.usefixtures("migrated")
@pytest.mark.parametrize("scenarios", ["pooled", "observed"])
@pytest.mark.parametrize("evaluation", [None, {}, FEW_SAMPLES, {"distribution": "pooled"}])
def test_the_scenarios_counted_are_those_that_the_library_builds(scenarios, evaluation):
    document = small_request(model={"scenarios": scenarios}, evaluation=evaluation)
    request = read_request(json.dumps(document).encode())
    built = build_scenarios(request)
    cells = built.optimised.size + (0 if built.held_out is None else built.held_out.size)
    assert {s.limit: s.amount for s in limits.solver_sizes(request)}["max_scenario_cells"] == cells


@pytest.mark.usefixtures("migrated")
def test_the_manuals_state_every_setting_and_each_limits_default():
    docs = Path(__file__).parents[2] / "docs"
    api, operations = (docs / "api.md").read_text(), (docs / "operations.md").read_text()
    for name, default in Limits():
        shown = "none" if default is None else f"{default:,.0f}"
        assert f"| `DRAR_{name.upper()}` | {shown} |" in api
    for name in Settings.model_fields.keys() - {"limits"}:
        assert f"| `DRAR_{name.upper()}` |" in operations
