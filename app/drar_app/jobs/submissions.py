"""The routes that make a job: from a whole request, or from another job and a patch."""

import hashlib
from collections.abc import Awaitable, Callable
from dataclasses import dataclass
from functools import partial
from typing import Annotated, Any

from anyio import to_thread
from fastapi import APIRouter, Depends, Header, Response

from drar.job import Job
from drar_app.checks import tasks
from drar_app.http import problems
from drar_app.http.access import ACCESS_ERRORS
from drar_app.http.body import BODY_ERRORS, ReceivedBody
from drar_app.http.context import CurrentContext
from drar_app.http.openapi import TAKES_PATCH, TAKES_REQUEST
from drar_app.jobs.dependencies import JobId, Jobs
from drar_app.logs import add_log_fields

router = APIRouter(prefix="/v1/jobs", tags=["jobs"])

IdempotencyKey = Annotated[
    str | None,
    Header(
        alias="Idempotency-Key",
        pattern=r"^[ -~]{1,255}$",
        description="Sending the same key and body again gives the same job, while it is stored.",
    ),
]


@dataclass
class _Submission:
    jobs: Jobs
    context: CurrentContext
    response: Response
    key: IdempotencyKey = None

    async def queue(self, sha256: str, check: Callable[[], Awaitable[tasks.CheckedRequest]]) -> Job:
        """A repeat gets its earlier job, with nothing checked again."""
        job = await to_thread.run_sync(self.jobs.admit, sha256, self.key)
        if job is None:
            job = await to_thread.run_sync(self.jobs.submit, await check(), sha256, self.key)
            self.context.job_queued.set()
        add_log_fields(job_id=job.id)
        prefix = self.context.settings.path_prefix
        self.response.headers["Location"] = f"{prefix}{router.prefix}/{job.id}"
        return job


def _responses(*further_errors: type[problems.ApiError]) -> dict[int | str, dict[str, Any]]:
    return {
        202: {"headers": {"Location": {"description": "The job.", "schema": {"type": "string"}}}},
        **problems.documented(
            *ACCESS_ERRORS,
            *BODY_ERRORS,
            problems.InvalidBodyError,
            problems.InfeasibleScheduleError,
            problems.InvalidParameterError,
            problems.IdempotencyConflictError,
            problems.QueueFullError,
            problems.DatabaseUnavailableError,
            *further_errors,
        ),
    }


@router.post("", status_code=202, openapi_extra=TAKES_REQUEST, responses=_responses())
async def submit_job(
    submission: Annotated[_Submission, Depends()], body: ReceivedBody, context: CurrentContext
) -> Job:
    """Check a request and queue it. The body may be gzipped."""
    check = partial(context.checks.run, tasks.check, body.file, quick=body.is_small)
    return await submission.queue(body.sha256, check)


@router.post(
    "/{id}/revisions",
    status_code=202,
    openapi_extra=TAKES_PATCH,
    responses=_responses(problems.JobNotFoundError, problems.NoResultError),
)
async def revise_job(
    submission: Annotated[_Submission, Depends()],
    jobs: Jobs,
    parent: JobId,
    body: ReceivedBody,
    context: CurrentContext,
) -> Job:
    """Queue this job's request again, with its result as `current_routes`, and then patched."""

    async def check() -> tasks.CheckedRequest:
        result = await to_thread.run_sync(jobs.result_document, parent)
        request = await to_thread.run_sync(jobs.gzipped_request, parent)
        return await context.checks.run(partial(tasks.revise, request, result), body.file)

    # The same patch on another job is another submission.
    sha256 = hashlib.sha256(f"{parent} {body.sha256}".encode()).hexdigest()
    return await submission.queue(sha256, check)
