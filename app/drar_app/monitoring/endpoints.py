"""The routes /healthz, /readyz and /metrics. They need no key, and show nothing of any one job."""

import logging
from collections.abc import Iterator
from typing import Literal

from anyio import to_thread
from fastapi import APIRouter
from fastapi.responses import PlainTextResponse
from pydantic import BaseModel

import drar
from drar.errors import Fault
from drar_app.database import DATABASE_OUTAGES, outage_cause
from drar_app.http.context import Context, CurrentContext
from drar_app.http.problems import DatabaseUnavailableError, NotReadyError, documented
from drar_app.migrating import require_current_schema
from drar_app.monitoring.metrics import exposition
from drar_app.settings import SetupError

router = APIRouter(tags=["health"])
logger = logging.getLogger(__name__)


class Health(BaseModel):
    status: Literal["ok"]
    version: str


@router.get("/healthz")
async def get_health() -> Health:
    """Answers while the process is up. It does not look at the database or the broker."""
    return Health(status="ok", version=drar.__version__)


@router.get("/readyz", responses=documented(NotReadyError))
async def get_readiness(context: CurrentContext) -> Health:
    """Checks the database, its schema, and the broker or the embedded worker."""
    faults = await to_thread.run_sync(
        lambda: list(_faults(context)), limiter=context.monitoring_threads
    )
    if faults:
        raise NotReadyError(". ".join(fault.message for fault in faults), faults)
    return Health(status="ok", version=drar.__version__)


def _faults(context: Context) -> Iterator[Fault]:
    # The causes name hosts, so they go only to the log.
    try:
        require_current_schema(context.engine)
    except DATABASE_OUTAGES as error:
        logger.warning("Can't reach the database: %s", outage_cause(error))
        yield Fault(pointer="", code="database", message="The database can't be reached")
    except SetupError as error:
        yield Fault(pointer="", code="schema", message=str(error))
    try:
        context.dispatcher.probe()
    except ConnectionError as error:
        logger.warning("%s", error)
        part = "broker" if context.settings.broker_url else "worker"
        yield Fault(pointer="", code=part, message=f"The {part} can't be reached")


@router.get(
    "/metrics", response_class=PlainTextResponse, responses=documented(DatabaseUnavailableError)
)
async def get_metrics(context: CurrentContext) -> PlainTextResponse:
    """In Prometheus's text format."""
    text = await to_thread.run_sync(
        exposition, context.sessions, limiter=context.monitoring_threads
    )
    return PlainTextResponse(text, media_type="text/plain; version=0.0.4")
