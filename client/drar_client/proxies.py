"""The proxy that the environment names for one address.

httpx would set up every proxy and every exception at once, and fail on one that is not even needed.
"""

import re
import urllib.parse
import urllib.request
from contextlib import suppress
from ipaddress import ip_address, ip_network

import httpx

_SCHEMES = ("http", "https", "socks5", "socks5h")


def proxy_for(url: httpx.URL) -> httpx.URL | None:
    """Raises ValueError if it can't be used, in words that hold nothing of its password."""
    proxies = urllib.request.getproxies()
    kind = url.scheme if proxies.get(url.scheme) else "all"
    # A proxy could not reach this machine's own services.
    exceptions = ["localhost", "127.0.0.0/8", "::1", *proxies.get("no", "").split(",")]
    if not proxies.get(kind) or any(_covers(entry.strip(), url) for entry in exceptions):
        return None
    parts = re.fullmatch(r"(?s)(?:(\w+)://)?(.*@)?(.*)", proxies[kind].strip())
    assert parts
    scheme, user, place = parts.groups("")
    # Desktops write a bare "socks".
    scheme = {"": "http", "socks": "socks5"}.get(scheme.lower(), scheme.lower())
    with suppress(httpx.InvalidURL, UnicodeError):
        # Or a password's / ? or # would make a part of it the host.
        user = urllib.parse.quote(user, safe="%:@")
        proxy = httpx.URL(f"{scheme}://{user}{place}")
        if scheme in _SCHEMES and proxy.host and (proxy.port or 0) < 2**16:
            return proxy
    raise ValueError(
        f"{kind.upper()}_PROXY should look like http://proxy:3128 or socks5://proxy:1080. "
        "To do without it, add the host to NO_PROXY"
    )


def _covers(entry: str, url: httpx.URL) -> bool:
    """An entry is `*`, a domain or an address with any scheme and port, or a range of addresses."""
    scheme, _, place = entry.rpartition("://")
    if scheme not in ("", "all", url.scheme):
        return False
    with suppress(ValueError):
        addresses = ip_network(re.sub(r"^\[(.*)\](?!:)", r"\1", place), strict=False)
        return ip_address(url.host) in addresses
    if place == "*":
        return True
    with suppress(httpx.InvalidURL, UnicodeError):
        # With a scheme that has no default port, so that httpx drops none.
        named = httpx.URL(f"any://{place.lstrip('*.')}")
        port = url.port or (443 if url.scheme == "https" else 80)
        host, domain = url.host.rstrip("."), named.host.lower().rstrip(".")
        return named.port in (None, port) and f".{host}".endswith(f".{domain}")
    return False
