import pytest

from drar_app.api_keys import ApiKeys
from drar_app.server import require_keys_beyond_loopback
from drar_app.settings import Settings, SetupError, load_settings
from tests.service_parts import small_request

OPS, NEW_OPS, PLANNING = "ops-0123456789abcdef", "new-0123456789abcdef", "plan-0123456789abcdef"


def bearer(key):
    return {"Authorization": f"Bearer {key}"}


@pytest.fixture
def job(api):
    """One of the client `ops`, on a service with keys."""
    api.configure(api_keys=f"ops:{OPS}, planning:{PLANNING}")
    return api.post("/v1/jobs", json=small_request(), headers=bearer(OPS)).headers["Location"]


def operations(api, prefix):
    paths = api.get("/openapi.json").json()["paths"]
    return [(method, path) for path in paths if path.startswith(prefix) for method in paths[path]]


@pytest.mark.parametrize(
    "headers",
    [{}, bearer(OPS[:-1]), {"X-API-Key": "é".encode() * 16}, {"Authorization": f"Basic {OPS}"}],
    ids=["none", "nearly", "not ASCII", "another scheme"],
)
def test_every_route_under_v1_needs_a_key(api, job, headers):
    for method, path in operations(api, "/v1"):
        response = api.request(method, path.replace("{id}", "7"), headers=headers)
        assert (response.status_code, response.json()["code"]) == (401, "unauthorized"), path
        assert response.headers["WWW-Authenticate"] == "Bearer"


def test_either_header_carries_a_key(api, job):
    for headers in (bearer(OPS), {"authorization": f"bearer {OPS}"}, {"X-API-Key": OPS}):
        assert api.get(job, headers=headers).status_code == 200


def test_another_clients_job_does_not_exist(api, store, job):
    store.run_next()
    before = api.get(job, headers=bearer(OPS)).json()
    for method, path in operations(api, "/v1/jobs/{id}"):
        url = path.replace("/v1/jobs/{id}", job)
        query = {"from": before["id"]} if path.endswith("differences") else None
        response = api.request(method, url, params=query, headers=bearer(PLANNING))
        assert response.json()["code"] == "job_not_found"
    assert api.get("/v1/jobs", headers=bearer(PLANNING)).json()["jobs"] == []
    assert api.get("/v1/jobs", headers=bearer(OPS)).json()["jobs"] == [before]


def test_another_client_can_neither_stop_nor_cancel_a_queued_job(api, job):
    for action in ("stop", "cancel"):
        api.post(f"{job}/{action}", headers=bearer(PLANNING))
    after = api.get(job, headers=bearer(OPS)).json()
    assert (after["status"], after["stop_requested"]) == ("queued", False)


def test_a_client_keeps_its_jobs_through_a_change_of_key(api, job):
    def statuses():
        return [api.get(job, headers=bearer(key)).status_code for key in (OPS, NEW_OPS)]

    api.configure(api_keys=f"ops:{OPS},ops:{NEW_OPS}")
    assert statuses() == [200, 200]
    api.configure(api_keys=f"ops:{NEW_OPS}")
    assert statuses() == [401, 200]


def test_a_lone_key_with_no_name_owns_the_jobs_from_before_there_were_keys(api):
    job = api.post("/v1/jobs", json=small_request()).headers["Location"]
    api.configure(api_keys=OPS)
    assert api.get(job, headers=bearer(OPS)).status_code == 200


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        (f"{OPS},{PLANNING}", "Entry 1 needs its client's name"),
        (f"ops:{OPS},{PLANNING}:planning", "Entry 2: a key is 16 or more"),
        (f"ops:{OPS},planning:{OPS}", "Entry 2 has the key of another client"),
        (f":{OPS}", "Entry 1: a client's name"),
        (" , ", "Expected entries"),
    ],
)
def test_bad_keys_are_explained_without_being_shown(monkeypatch, keys, message):
    monkeypatch.setenv("DRAR_API_KEYS", keys)
    with pytest.raises(SetupError, match=f"DRAR_API_KEYS: {message}") as raised:
        load_settings()
    assert "0123" not in str(raised.value)


def test_every_key_is_compared_in_constant_time_whichever_matches(monkeypatch):
    compared = []
    monkeypatch.setattr("hmac.compare_digest", lambda a, b: compared.append(len(b)) or a == b)
    assert ApiKeys.parse(f"ops:{OPS},planning:{PLANNING}").client_of(OPS) == "ops"
    assert compared == [32, 32]


@pytest.mark.parametrize("host", ["0.0.0.0", "::", "", "0"])
def test_listening_beyond_loopback_takes_keys_or_consent(host):
    # Only the guard runs: nothing is bound.
    with pytest.raises(SetupError, match="DRAR_API_KEYS"):
        require_keys_beyond_loopback(Settings(), host)
    require_keys_beyond_loopback(Settings(api_keys=OPS), host)
    require_keys_beyond_loopback(Settings(allow_anonymous=True), host)
    for loopback in ("127.0.0.1", "::1", "localhost"):
        require_keys_beyond_loopback(Settings(), loopback)


@pytest.mark.parametrize(
    "headers", [{"Host": "site.example"}, {"Origin": "https://site.example"}, {"Origin": "null"}]
)
def test_a_service_with_no_keys_does_not_answer_other_sites_pages(api, headers):
    assert api.get("/v1/jobs", headers=headers).json()["code"] == "foreign_host"
    local = {"Host": "[::1]:8000", "Origin": "http://localhost:8000"}
    assert api.get("/v1/jobs", headers=local).status_code == 200
    api.configure(allow_anonymous=True)
    assert api.get("/v1/jobs", headers=headers).status_code == 200
