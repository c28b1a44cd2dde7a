"""A user's mistake ends a command with a message, and only a bug with a traceback."""

from collections.abc import Iterator
from contextlib import contextmanager

import typer

# The service words these for callers of its HTTP routes.
_SERVICE_HINTS = {
    "unauthorized": "The service needs a key that it knows, in DRAR_API_KEY or --api-key",
    "not_found": "--server takes the service's base URL, with no /v1 or /docs",
}


@contextmanager
def explaining_mistakes() -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise  # The reader has seen enough, and Typer exits quietly.
    except Exception as error:
        if isinstance(error, typer.Exit | typer.BadParameter) or not (message := _explain(error)):
            raise
        typer.echo(f"Error: {message}", err=True)
        raise typer.Exit(1) from None


def _explain(error: Exception) -> str | None:
    from sqlalchemy.exc import DBAPIError

    from drar import RequestError
    from drar.formats import FileError
    from drar_app.settings import SetupError
    from drar_client import ServiceError

    match error:
        case SetupError() | FileError():
            return str(error)
        case RequestError():
            return f"{error.code}\n{error}"
        case ServiceError():
            return f"{error.code}\n{_SERVICE_HINTS.get(error.code, error.detail)}"
        case DBAPIError():
            return f"The database says: {error.orig}"
        case OSError():
            return f"{error.filename}: {error.strerror}" if error.filename else str(error)
        case MemoryError():
            return "This machine has too little memory for it"
    return None
