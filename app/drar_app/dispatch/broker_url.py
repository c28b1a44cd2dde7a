"""Reads DRAR_BROKER_URL. No refusal repeats any of it: a stray character can move a password."""

import re
import ssl
from pathlib import Path
from urllib.parse import SplitResult, parse_qsl, urlencode, urlsplit

_EXPECTED = (
    "Expected a URL such as redis://:password@localhost:6379/0, which ends in the database's "
    "number. In the password, write any of / ? # ; [ ] % as %2F %3F %23 %3B %5B %5D %25"
)
_FILES = ("ssl_ca_certs", "ssl_certfile", "ssl_keyfile")
_OPTIONS = {
    **dict.fromkeys((*_FILES, "ssl_ca_path", "ssl_ca_data", "ssl_password", "ssl_ciphers"), ".+"),
    # Celery takes any other word to mean that nothing is verified.
    "ssl_cert_reqs": "required|optional|none|CERT_REQUIRED|CERT_OPTIONAL|CERT_NONE",
    "ssl_check_hostname": "(?i:true|false)",
    "credential_provider": r"[\w.:]+",
}
# Celery tries each of several URLs in turn.
_SEPARATOR = ";"


def check_broker_url(text: str) -> None:
    """Raises ValueError for what Celery would accept, and then fail on at each use."""
    for url in text.split(_SEPARATOR):
        _parsed(url)


def verifying_url(text: str, ca_file: Path | None) -> str:
    """The URL with certificates verified, unless it says otherwise. May raise ValueError."""
    return _SEPARATOR.join(_verifying(url, ca_file) for url in text.split(_SEPARATOR))


def _verifying(text: str, ca_file: Path | None) -> str:
    url, options = _parsed(text)
    if url.scheme == "redis" and not any(name.startswith("ssl_") for name in options):
        if ca_file is not None:
            raise ValueError("DRAR_BROKER_CA_FILE needs a DRAR_BROKER_URL that starts rediss://")
        return text
    if not all(Path(options[name]).is_file() for name in _FILES if name in options):
        raise ValueError("DRAR_BROKER_URL: An option after ? names a file that is not there")
    defaults = {"ssl_cert_reqs": "required"}
    if ca_file is not None:
        defaults["ssl_ca_certs"] = _holding_certificates(ca_file.expanduser())
    return f"{text.partition('?')[0]}?{urlencode(defaults | options)}"


def _holding_certificates(path: Path) -> str:
    try:
        ssl.create_default_context(cafile=path)
    except OSError:
        raise ValueError(f"DRAR_BROKER_CA_FILE: Can't read PEM certificates from {path}") from None
    return str(path)


def _parsed(text: str) -> tuple[SplitResult, dict[str, str]]:
    try:
        url = urlsplit(text)
        is_sound = url.port != 0 and re.fullmatch(r"/?[0-9]*", url.path) and "#" not in text
    except ValueError:
        raise ValueError(_EXPECTED) from None
    if not is_sound or not text.startswith(("redis://", "rediss://")):
        raise ValueError(_EXPECTED)
    options = dict(parse_qsl(url.query, keep_blank_values=True))
    for name, value in options.items():
        if name not in _OPTIONS or not re.fullmatch(_OPTIONS[name], value, re.DOTALL):
            raise ValueError(
                "An option after ? is unknown or has a bad value. In a password, write ? as %3F. "
                f"The options are {', '.join(_OPTIONS)}"
            )
    return url, options
