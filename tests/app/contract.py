"""Holds each answer that the route tests get to the OpenAPI document."""

import re

_OF_HTTP_ITSELF = {"content-length", "content-type", "date", "connection"}


def assert_documented(document, response):
    """Its status, media type, headers and any error code. The console's routes have no entry."""
    request = response.request
    operations = (
        methods.get(request.method.lower())
        for path, methods in document["paths"].items()
        if re.fullmatch(re.escape(path).replace(r"\{id\}", "[^/]+"), request.url.path)
    )
    # A browser is sent to the console's page for signing in.
    if not (operation := next(operations, None)) or "text/html" in request.headers["Accept"]:
        return
    call = f"{request.method} {request.url.path}: {response.status_code}"
    described = operation["responses"].get(str(response.status_code))
    assert described, call
    headers = {name.lower(): header for name, header in described["headers"].items()}
    required = {name for name, header in headers.items() if header["required"]}
    assert required <= set(response.headers) - _OF_HTTP_ITSELF <= set(headers), call
    if media_type := response.headers.get("Content-Type", "").partition(";")[0]:
        assert media_type in described.get("content", ()) or response.status_code == 204, call
    if response.is_error:
        response.read()
        assert f"`{response.json()['code']}`" in described["description"], call
