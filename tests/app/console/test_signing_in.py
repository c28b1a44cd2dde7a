"""Who may use the console, and from where."""

import pytest

from drar_app.api_keys import ApiKeys
from tests.service_parts import small_request

KEYS = {"planning": "planning-0123456789", "ops": "ops-0123456789abcdef"}
LISTED = ",".join(map(":".join, KEYS.items()))
CONSOLE = {"X-DRAR-Console": "1"}
ACTIONS = ("stop", "cancel", "delete", "what-if")


def sign_in(api, key, **headers):
    return api.post("/sign-in", data={"key": key}, headers=CONSOLE | headers)


def test_a_key_is_traded_for_a_cookie_that_opens_reports(api, store):
    api.configure(api_keys=LISTED)
    job = store.submit(client="ops")
    store.run_next()
    assert "<h1>Sign in" in api.get(f"/runs/{job}").text
    assert "set-cookie" not in sign_in(api, "wrong-0123456789abc").headers
    assert api.get(f"/v1/jobs/{job}/report").status_code == 401
    cookie = sign_in(api, f" {KEYS['ops']}\n").headers["Set-Cookie"]
    assert KEYS["ops"] not in cookie
    assert {"HttpOnly", "SameSite=lax"} <= set(cookie.split("; "))
    assert api.get(f"/v1/jobs/{job}/report").status_code == 200
    assert api.get("/v1/jobs", headers={"X-API-Key": "wrong"}).status_code == 401
    api.post("/sign-out", headers=CONSOLE)
    assert api.get(f"/v1/jobs/{job}/report").status_code == 401
    assert "Secure" in sign_in(api, KEYS["ops"], Origin="https://localhost").headers["Set-Cookie"]


def test_a_pass_holds_in_any_process_with_its_key_until_it_expires():
    given = ApiKeys.parse(LISTED).pass_for(KEYS["ops"], 1000)
    assert ApiKeys.parse(f"ops:{KEYS['ops']}").client_of_pass(given, 999) == "ops"
    assert ApiKeys.parse("ops:another-0123456789").client_of_pass(given, 999) is None
    for offered, now in ((given, 1001), ("2" + given[1:], 999), ("", 0), ("1000.é", 0)):
        assert ApiKeys.parse(LISTED).client_of_pass(offered, now) is None


def test_clients_stay_apart(api, store):
    api.configure(api_keys=LISTED)
    theirs, ours = store.submit(client="planning"), store.submit(client="ops")
    store.run_next(), store.run_next()
    sign_in(api, KEYS["ops"])
    for listing in ("/", "/runs"):
        assert (str(ours) in api.get(listing).text, str(theirs) in api.get(listing).text) == (1, 0)
    for path in (
        f"/runs/{theirs}",
        f"/runs/{theirs}/what-if",
        f"/runs/{theirs}/comparison?from={ours}",
        f"/runs/{ours}/comparison?from={theirs}",
        f"/v1/jobs/{theirs}/report",
    ):
        assert api.get(path).status_code == 404, path
    for action in ACTIONS:
        assert api.post(f"/runs/{theirs}/{action}", headers=CONSOLE).status_code == 404


@pytest.mark.parametrize("settings", [{}, {"allow_anonymous": True}, {"api_keys": KEYS["ops"]}])
def test_nothing_is_done_for_a_form_of_another_page(api, store, settings):
    api.configure(**settings)
    job = store.submit()
    sign_in(api, KEYS["ops"])
    # Such a page can have the cookie sent along, but can add no header.
    paths = ["/sign-in", "/sign-out", "/runs", "/runs/reading", "/runs/example"]
    for path in (*paths, *(f"/runs/{job}/{action}" for action in ACTIONS)):
        assert api.post(path).status_code == 403, path
    foreign = {"Sec-Fetch-Site": "cross-site"}
    assert api.post(f"/v1/jobs/{job}/cancel", headers=foreign).json()["code"] == "cross_site"
    for kind in ("text/plain", "text/plain; application/json", "multipart/form-data"):
        headers = foreign | {"Content-Type": kind}
        assert api.post("/v1/jobs", json=small_request(), headers=headers).status_code == 403
    assert store.sql("SELECT status FROM jobs") == [("queued",)]
    # A link from elsewhere still opens, but not in a frame.
    opened = api.get(f"/runs/{job}", headers=foreign)
    assert "frame-ancestors 'none'" in opened.raise_for_status().headers["Content-Security-Policy"]


def test_a_page_that_a_proxy_admits_by_cors_can_still_use_the_api(api):
    api.configure(allow_anonymous=True)
    page = {"Sec-Fetch-Site": "cross-site", "Origin": "https://planning.example"}
    job = api.post("/v1/jobs", json=small_request(), headers=page).raise_for_status()
    assert api.delete(job.headers["Location"], headers=page).status_code == 204
    # DRAR itself consents to nothing.
    asked = api.options("/v1/jobs", headers=page | {"Access-Control-Request-Method": "POST"})
    assert "Access-Control-Allow-Origin" not in asked.headers


def test_a_stranger_can_send_only_a_small_form(api):
    api.configure(api_keys=LISTED)
    assert sign_in(api, "k" * 20_000).status_code == 413
    assert api.post("/runs/reading", headers=CONSOLE).status_code == 401
