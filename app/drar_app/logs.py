"""One log for the API and the workers: JSON lines, or plain ones on a terminal."""

import json
import logging
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import UTC, datetime

_fields: ContextVar[dict[str, object]] = ContextVar("log_fields")
# Celery masks a URL's password, but not one written in the user's place, as redis-cli takes it.
_CREDENTIALS = re.compile(r"(?<=://)[^\s/]*@")


def configure_logging(log_format: str | None) -> None:
    plain = log_format == "text" or (log_format is None and sys.stderr.isatty())
    handler = logging.StreamHandler()
    handler.setFormatter(TextFormatter() if plain else JsonFormatter())
    logging.basicConfig(level=logging.INFO, handlers=[handler], force=True)
    logging.captureWarnings(True)
    # Celery's pool logs here, and cuts this logger off from the root.
    pool = logging.getLogger("multiprocessing")
    pool.handlers, pool.propagate = [handler], False
    for library in ("alembic", "celery", "httpx", "multiprocessing", "uvicorn"):
        logging.getLogger(library).setLevel(logging.WARNING)


@contextmanager
def log_fields(**fields: object) -> Iterator[None]:
    """Every line logged in the block carries these fields."""
    token = _fields.set(_fields.get({}) | fields)
    try:
        yield
    finally:
        _fields.reset(token)


def add_log_fields(**fields: object) -> None:
    """Adds to the enclosing `log_fields` block, from any task or thread that it started."""
    _fields.get({}).update(fields)


def _masked(text: str) -> str:
    return _CREDENTIALS.sub("", text)


class JsonFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        line = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "logger": record.name,
            "pid": record.process,
            "message": _masked(record.getMessage()),
            **_fields.get({}),
        }
        if record.exc_info:
            line["exception"] = _masked(self.formatException(record.exc_info))
        return json.dumps(line, default=str)


class TextFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        fields = "".join(f" {name}={value}" for name, value in _fields.get({}).items())
        line = f"{self.formatTime(record)} {record.levelname} {record.getMessage()}{fields}"
        # A caller's text must not start a line of its own, or steer the terminal.
        line = "".join(char if char.isprintable() else ascii(char)[1:-1] for char in line)
        if record.exc_info:
            line += f"\n{self.formatException(record.exc_info)}"
        return _masked(line)
