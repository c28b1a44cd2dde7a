"""Who is calling."""

import time
from contextlib import suppress
from ipaddress import ip_address
from typing import Annotated
from urllib.parse import urlsplit

from fastapi import Depends, Request
from fastapi.security import APIKeyHeader, HTTPAuthorizationCredentials, HTTPBearer

from drar_app.api_keys import DEFAULT_CLIENT
from drar_app.http.context import context_of
from drar_app.http.problems import CrossSiteError, ForeignHostError, UnauthorizedError
from drar_app.logs import add_log_fields

ACCESS_ERRORS = (UnauthorizedError, ForeignHostError, CrossSiteError)
PASS_COOKIE = "drar_pass"
# A browser lets no other site's page send a header like this without the service's consent.
_CONSOLE_HEADER = "X-DRAR-Console"
_JSON_TYPES = ("application/json", "application/merge-patch+json")

_DESCRIPTION = "A key from DRAR_API_KEYS. None is needed if that is unset."
_bearer = HTTPBearer(scheme_name="BearerKey", description=_DESCRIPTION, auto_error=False)
_header = APIKeyHeader(
    name="X-API-Key", scheme_name="HeaderKey", description=_DESCRIPTION, auto_error=False
)


async def identify_client(
    request: Request,
    bearer: Annotated[HTTPAuthorizationCredentials | None, Depends(_bearer)],
    header_key: Annotated[str | None, Depends(_header)],
) -> str:
    settings = (await context_of(request)).settings
    keys = settings.api_keys
    if keys is None:
        if not settings.allow_anonymous:
            _require_local_caller(request)
        if request.headers.get("sec-fetch-site") == "cross-site" and _acts_unasked(request):
            raise CrossSiteError
        return DEFAULT_CLIENT
    for key in (header_key, bearer and bearer.credentials):
        if key and (client := keys.client_of(key)):
            add_log_fields(client=client)
            return client
    offered = request.cookies.get(PASS_COOKIE, "")
    if header_key or bearer or not (client := keys.client_of_pass(offered, time.time())):
        raise UnauthorizedError
    await refuse_other_sites(request)
    add_log_fields(client=client)
    return client


async def refuse_other_sites(request: Request) -> None:
    """Unlike a check of Origin, this holds behind a proxy that changes Host."""
    if not (_only_reads(request) or _CONSOLE_HEADER in request.headers):
        raise CrossSiteError


def _only_reads(request: Request) -> bool:
    return request.method in ("GET", "HEAD")


def _acts_unasked(request: Request) -> bool:
    """For any other write a browser first asks by CORS, to which only a proxy can consent."""
    media_type = request.headers.get("content-type", "").partition(";")[0].strip().lower()
    return request.method == "POST" and media_type not in _JSON_TYPES


def _require_local_caller(request: Request) -> None:
    """A web page can reach loopback through the user's browser, but not hide where it is from."""
    host, origin = request.headers.get("host", "localhost"), request.headers.get("origin")
    if not _is_local(f"//{host}") or (origin is not None and not _is_local(origin)):
        raise ForeignHostError


def _is_local(url: str) -> bool:
    with suppress(ValueError):
        name = urlsplit(url).hostname or ""
        return name == "localhost" or ip_address(name).is_loopback
    return False


Client = Annotated[str, Depends(identify_client)]
