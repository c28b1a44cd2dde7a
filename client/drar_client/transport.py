"""How an address is reached and its answers are heeded, alike for the client and for webhooks."""

import ssl
import time
from contextlib import suppress
from email.utils import mktime_tz, parsedate_tz
from typing import Any

import httpx
from socksio import SOCKSError

from drar_client.proxies import proxy_for
from drar_client.trust import tls_context

# httpx lets through what its SOCKS library raises.
NO_ANSWER = (httpx.RequestError, SOCKSError)


def options_for(url: httpx.URL) -> dict[str, Any]:
    """For an httpx client. Raises ValueError if a variable that bears on the address is wrong."""
    proxy = proxy_for(url)
    # Loading the authorities takes longer than a call. The bare context trusts nobody.
    trusted = tls_context() if url.scheme == "https" else ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    options: dict[str, Any] = {"verify": trusted, "trust_env": False}
    if proxy is not None:
        to_proxy = tls_context() if proxy.scheme == "https" else None
        options["proxy"] = httpx.Proxy(proxy, ssl_context=to_proxy)
    return options


def limit_socks_handshake(seconds: float, request: httpx.Request) -> None:
    """httpcore reads a SOCKS proxy's answers with no timeout, and so could wait for ever."""

    def trace(event: str, details: dict[str, Any]) -> None:
        if event == "socks.connect_tcp.complete":
            stream = details["return_value"]
            read = stream.read
            stream.read = lambda max_bytes, timeout=None: read(max_bytes, timeout or seconds)

    request.extensions["trace"] = trace


def retry_after(response: httpx.Response) -> float:
    """The seconds that the header asks for, as a number or as a date (RFC 9110), or else 0."""
    asked = response.headers.get("Retry-After", "").strip()
    if asked.isdecimal():
        return float(asked)
    with suppress(ValueError, OverflowError):
        if date := parsedate_tz(asked):
            return max(mktime_tz(date) - time.time(), 0.0)
    return 0.0
