"""/docs and a served report, in a real browser."""

import json

KEY = "browser-0123456789"


def execute(page, operation, job_id=None):
    """Presses "Try it out" and "Execute", and gives the answer."""
    block = page.locator(f"[id$='-{operation}']")
    block.locator(".opblock-summary-control").click()
    block.get_by_role("button", name="Try it out").click()
    if job_id:
        block.get_by_placeholder("id", exact=True).fill(job_id)
    with page.expect_response(lambda response: "/v1/" in response.url) as answer:
        block.get_by_role("button", name="Execute").click()
    block.locator(".live-responses-table").wait_for()
    return answer.value


def test_the_example_runs_from_the_docs_with_nothing_from_elsewhere(page, processes):
    _, api = processes.serve(DRAR_API_KEYS=f"tests:{KEY}")
    api.headers["X-API-Key"] = KEY
    page.goto(f"{api.base_url}/docs")
    page.get_by_role("button", name="Authorize").first.click()
    form = page.locator(".auth-container").first
    form.locator("input").fill(KEY)
    form.locator("button[type=submit]").click()
    form.get_by_role("button", name="Close").click()

    submitted = execute(page, "submit_job")
    assert submitted.status == 202
    job_id = json.loads(submitted.body())["id"]
    routes = api.result(f"/v1/jobs/{job_id}")["routes"]
    assert json.loads(execute(page, "get_result", job_id).body())["routes"] == routes

    page.set_extra_http_headers({"X-API-Key": KEY})
    page.goto(f"{api.base_url}/v1/jobs/{job_id}/report")
    page.get_by_label("Flight", exact=True).fill("101")
    assert page.inner_text("#shown").startswith("1 flight on 1 aircraft")
    assert [url for url in page.requested if not url.startswith(str(api.base_url))] == []
