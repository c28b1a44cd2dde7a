"""Reads DRAR_DATABASE_URL. No refusal repeats any of it: a stray character can move a password."""

import re
from urllib.parse import unquote

from psycopg import ProgrammingError
from psycopg.conninfo import make_conninfo
from sqlalchemy import URL, make_url
from sqlalchemy.dialects.postgresql.psycopg import PGDialect_psycopg
from sqlalchemy.exc import ArgumentError

from drar_app.settings import SetupError

_PARTS = re.compile(
    r"(?P<start>postgres(?:ql)?(?:\+\w+)?://(?:[^:/]*(?::[^@]*)?@)?)(?P<hosts>[^/?]*)(?P<rest>.*)"
)
_HOST = re.compile(r"(?:\[(?P<ipv6>[^]]+)]|(?P<name>[^\s:[\]]*))(?::(?P<port>[0-9]{0,5}))?")
# Without these, a server that vanishes leaves its clients waiting for a quarter of an hour.
_TIMEOUTS = {
    "connect_timeout": "5",
    "keepalives_idle": "10",
    "keepalives_interval": "5",
    "tcp_user_timeout": "30000",
}


def postgres_url(text: str) -> URL:
    try:
        url = _parsed(text.strip()).set(drivername="postgresql+psycopg")
        _, options = PGDialect_psycopg().create_connect_args(url)  # type: ignore[no-untyped-call]
    except (ArgumentError, ValueError):
        raise SetupError(
            "DRAR_DATABASE_URL: Expected a URL such as postgresql://user:password@host/drar, with "
            "any @ in the password written as %40. Leave it unset for SQLite in DRAR_DATA_DIR"
        ) from None
    try:
        make_conninfo(**dict.fromkeys(url.query, ""))
    except (ProgrammingError, TypeError):
        raise SetupError("DRAR_DATABASE_URL: Postgres does not know an option after ?") from None
    # Of several servers the first that answers may be a standby.
    has_choice = "," in options.get("host", "") + options.get("hostaddr", "")
    primary = {"target_session_attrs": "read-write"} if has_choice else {}
    return url.set(query=_TIMEOUTS | primary | dict(url.query))


def _parsed(text: str) -> URL:
    parts = _PARTS.fullmatch(text)
    # Past the password, an @ belongs only in an option's value.
    if parts is None or "@" in parts["hosts"] + parts["rest"].partition("=")[0]:
        raise ValueError
    names, ports = zip(*map(_name_and_port, parts["hosts"].split(",")), strict=True)
    if len(names) == 1:
        return make_url(text)
    # SQLAlchemy takes several hosts only as options.
    url = make_url(parts["start"] + parts["rest"])
    return url.update_query_dict({"host": ",".join(names), "port": ",".join(ports)})


def _name_and_port(host: str) -> tuple[str, str]:
    parts = _HOST.fullmatch(host)
    if parts is None or int(parts["port"] or 0) >= 2**16:
        raise ValueError
    return unquote(parts["ipv6"] or parts["name"]), parts["port"] or ""
