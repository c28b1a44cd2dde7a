"""`drar worker`: a Celery worker."""

import os
from typing import Annotated

import typer


def worker(
    concurrency: Annotated[int, typer.Option(min=1, help="How many jobs to run at once.")] = 1,
) -> None:
    """Run a Celery worker for DRAR_BROKER_URL and DRAR_DATABASE_URL."""
    from drar_app.database import connect
    from drar_app.migrating import require_current_schema
    from drar_app.processes import module_command
    from drar_app.settings import SetupError, load_settings

    settings = load_settings()
    if settings.broker_url is None:
        raise SetupError("Set DRAR_BROKER_URL. Without a broker, `drar serve` runs its own worker")
    engine = connect(settings)
    require_current_schema(engine)
    engine.dispose()
    # The worker takes this process's place, so that signals reach it directly.
    command = [*module_command("drar_workers.celery_worker"), f"--concurrency={concurrency}"]
    os.execv(command[0], command)
