"""The routes that list, follow and end jobs."""

import time
from typing import Annotated

import anyio
from fastapi import APIRouter, Query, Request
from pydantic import Field

from drar_app.http.access import ACCESS_ERRORS, Client
from drar_app.http.context import CurrentContext
from drar_app.http.problems import (
    DatabaseUnavailableError,
    InvalidParameterError,
    JobFinishedError,
    JobNotFoundError,
    documented,
)
from drar_app.jobs.dependencies import JobId, Jobs, Parameters
from drar_app.jobs.paging import Cursor, JobPage
from drar_documents.errors import fault_at
from drar_documents.job import UNFINISHED, Job, Status

# How soon a long poll notices that its caller has gone, or that the service is closing.
_LONG_POLL_SLICE_SECONDS = 0.5

router = APIRouter(
    prefix="/v1/jobs",
    tags=["jobs"],
    responses=documented(*ACCESS_ERRORS, DatabaseUnavailableError),
)


class ListParameters(Parameters):
    status: Status | None = None
    cursor: str | None = None
    """The `next_cursor` of the page before."""
    limit: int = Field(default=50, ge=1, le=200)


class PollParameters(Parameters):
    wait: float = Field(default=0, ge=0, le=600, allow_inf_nan=False)
    """Hold the answer until the job ends, for up to this many seconds."""


@router.get("", responses=documented(InvalidParameterError))
def list_jobs(jobs: Jobs, query: Annotated[ListParameters, Query()]) -> JobPage:
    """Newest first."""
    try:
        before = Cursor.decode(query.cursor) if query.cursor else None
    except ValueError:
        fault = fault_at("invalid_cursor", "Not a page's next_cursor", "query", "cursor")
        raise InvalidParameterError(str(fault), [fault]) from None
    return jobs.page(query.status, before, query.limit)


@router.get("/{id}", responses=documented(JobNotFoundError, InvalidParameterError))
async def get_job(
    client: Client,
    job_id: JobId,
    query: Annotated[PollParameters, Query()],
    context: CurrentContext,
    request: Request,
) -> Job:
    """The job's status and progress."""
    deadline = time.monotonic() + query.wait
    job = await context.polls.get(client, job_id)
    if job.status not in UNFINISHED or not query.wait:
        return job
    with context.endings.watching(job_id) as ended:
        while not ended.is_set() and (remaining := deadline - time.monotonic()) > 0:
            if context.closing.is_set() or await request.is_disconnected():
                break
            with anyio.move_on_after(min(remaining, _LONG_POLL_SLICE_SECONDS)):
                await ended.wait()
    return await context.polls.get(client, job_id)


@router.post("/{id}/stop", responses=documented(JobNotFoundError, JobFinishedError))
def stop_job(jobs: Jobs, job_id: JobId) -> Job:
    """End the search and keep the best routing. A queued job gets the first routing found."""
    return jobs.stop(job_id)


@router.post("/{id}/cancel", responses=documented(JobNotFoundError, JobFinishedError))
def cancel_job(jobs: Jobs, job_id: JobId) -> Job:
    """Drop the work. The job stays listed, with no result."""
    return jobs.cancel(job_id)


@router.delete("/{id}", status_code=204, responses=documented(JobNotFoundError))
def delete_job(jobs: Jobs, job_id: JobId) -> None:
    """Remove the job with its request and result. If it is running, the work is dropped."""
    jobs.delete(job_id)
