"""Who is calling."""

from contextlib import suppress
from ipaddress import ip_address
from typing import Annotated
from urllib.parse import urlsplit

from fastapi import Depends, Request
from fastapi.security import APIKeyHeader, HTTPAuthorizationCredentials, HTTPBearer

from drar_app.api_keys import DEFAULT_CLIENT
from drar_app.http.context import context_of
from drar_app.http.problems import ForeignHostError, UnauthorizedError
from drar_app.logs import add_log_fields

ACCESS_ERRORS = (UnauthorizedError, ForeignHostError)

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
        return DEFAULT_CLIENT
    for key in (header_key, bearer and bearer.credentials):
        if key and (client := keys.client_of(key)):
            add_log_fields(client=client)
            return client
    raise UnauthorizedError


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
