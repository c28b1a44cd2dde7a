"""HTTP calls that are repeated while the service is away or busy."""

import logging
import math
import random
import re
import sys
import time
from contextlib import suppress
from functools import partial
from typing import Any, TypeVar

import httpx
from pydantic import BaseModel, ValidationError

from drar_client.errors import ServiceError
from drar_client.transport import NO_ANSWER, limit_socks_handshake, options_for, retry_after
from drar_client.trust import certificate_fault
from drar_documents.job import Failure

_PASSING_STATUSES = {408, 429, 502, 503, 504}
_FIRST_PAUSE_SECONDS = 0.25
_LONGEST_PAUSE_SECONDS = 5
_CONNECT_SECONDS = 10

_Document = TypeVar("_Document", bound=BaseModel)

logger = logging.getLogger("drar_client")


class Connection:
    """Every call made through it must be safe to repeat."""

    def __init__(self, url: str, api_key: str | None, timeout: float, retry_seconds: float) -> None:
        address = _address(url)
        # Without any password that the URL holds.
        self._shown = f"{address.scheme}://{address.netloc.decode()}"
        self._retry_seconds = retry_seconds
        options, connect_seconds = options_for(address), min(timeout, _CONNECT_SECONDS)
        if "proxy" in options:
            self._shown += f" through the proxy {options['proxy'].url.netloc.decode()}"
            options["event_hooks"] = {"request": [partial(limit_socks_handshake, connect_seconds)]}
        self._http = httpx.Client(
            base_url=address,
            headers=_key_header(api_key),
            timeout=httpx.Timeout(timeout, connect=connect_seconds),
            **options,
        )

    def close(self) -> None:
        self._http.close()

    def document(self, kind: type[_Document], method: str, path: str, **options: Any) -> _Document:
        response = self.call(method, path, **options)
        try:
            # A newer service may have more to say.
            return kind.model_validate_json(response.content, extra="ignore")
        except ValidationError:
            raise self._unexpected(response) from None

    def call(
        self, method: str, path: str, patience: float = math.inf, **options: Any
    ) -> httpx.Response:
        """`patience` shortens the seconds of retries for this call."""
        pause, give_up, earlier = _FIRST_PAUSE_SECONDS, None, sys.exception()
        while True:
            asked_pause = 0.0
            try:
                response = self._http.request(method, path, **options)
            except NO_ANSWER as cause:
                distrust = certificate_fault(cause, earlier)
                why = f"Its {distrust}" if distrust else str(cause) or type(cause).__name__
                detail = f"No answer from {self._shown}: {why}"
                error = ServiceError(Failure(code="unreachable", detail=detail))
                if distrust:  # Waiting mends no certificate.
                    raise error from None
            else:
                if response.is_success:
                    return response
                error, asked_pause = self._refusal(response), retry_after(response)
                if response.status_code not in _PASSING_STATUSES:
                    raise error
            give_up = give_up or time.monotonic() + min(self._retry_seconds, patience)
            # Clients that lost the service together should not all come back together.
            seconds = max(asked_pause, pause * random.uniform(0.5, 1))
            if time.monotonic() + seconds > give_up:
                raise error
            logger.info("Trying again in %.1f s after %s", seconds, error)
            time.sleep(seconds)
            pause = min(2 * pause, _LONGEST_PAUSE_SECONDS)

    def _refusal(self, response: httpx.Response) -> ServiceError:
        try:
            failure = Failure.model_validate_json(response.content)
        except ValidationError:
            return self._unexpected(response)
        return ServiceError(failure, response.status_code, response.headers.get("X-Request-ID"))

    def _unexpected(self, response: httpx.Response) -> ServiceError:
        detail = f"{self._shown} answered with status {response.status_code}, but not as DRAR does"
        return ServiceError(Failure(code="unexpected_answer", detail=detail), response.status_code)


def _address(url: str) -> httpx.URL:
    with suppress(httpx.InvalidURL, UnicodeError):
        address = httpx.URL(url.strip())
        if address.scheme in ("http", "https") and address.host and (address.port or 0) < 2**16:
            return address
    raise ValueError("The service's URL should look like http://127.0.0.1:8000")


def _key_header(api_key: str | None) -> dict[str, str]:
    # A key that was read from a file ends in a line break.
    if not (key := (api_key or "").strip()):
        return {}
    if not re.fullmatch(r"[!-~]+", key):
        raise ValueError("An API key has only ASCII characters, and no space")
    return {"X-API-Key": key}
