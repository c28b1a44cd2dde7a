"""`drar serve`: the HTTP API."""

from typing import Annotated

import typer


def serve(
    host: Annotated[str, typer.Option(help="Any but loopback needs DRAR_API_KEYS.")] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=0, max=65535, help="0 picks a free port.")] = 8000,
) -> None:
    """Run the API. Without DRAR_BROKER_URL it migrates and runs a worker itself."""
    from drar_app.logs import configure_logging
    from drar_app.server import run_service
    from drar_app.settings import load_settings

    settings = load_settings()
    configure_logging(settings.log_format)
    run_service(settings, host, port)
