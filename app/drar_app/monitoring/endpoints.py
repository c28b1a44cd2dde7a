"""The routes /healthz, /readyz and /metrics. They need no key, and show nothing of any one job."""

from typing import Literal

from anyio import to_thread
from fastapi import APIRouter
from fastapi.responses import PlainTextResponse
from pydantic import BaseModel

import drar
from drar_app.http.context import CurrentContext
from drar_app.http.problems import DatabaseUnavailableError, NotReadyError, documented
from drar_app.monitoring.metrics import exposition
from drar_app.monitoring.readiness import readiness_faults

router = APIRouter(tags=["health"])


class Health(BaseModel):
    status: Literal["ok"]
    version: str


@router.get("/healthz")
async def get_health() -> Health:
    """Answers while the process is up. It does not look at the database or the broker."""
    return Health(status="ok", version=drar.__version__)


@router.get("/readyz", responses=documented(NotReadyError))
async def get_readiness(context: CurrentContext) -> Health:
    """Fails, and says why, whenever accepted work can't progress."""
    faults = await to_thread.run_sync(
        readiness_faults,
        context.settings,
        context.engine,
        context.dispatcher,
        limiter=context.monitoring_threads,
    )
    if faults:
        raise NotReadyError(". ".join(fault.message for fault in faults), faults)
    return Health(status="ok", version=drar.__version__)


@router.get(
    "/metrics", response_class=PlainTextResponse, responses=documented(DatabaseUnavailableError)
)
async def get_metrics(context: CurrentContext) -> PlainTextResponse:
    """In Prometheus's text format."""
    text = await to_thread.run_sync(
        exposition, context.sessions, limiter=context.monitoring_threads
    )
    return PlainTextResponse(text, media_type="text/plain; version=0.0.4")
