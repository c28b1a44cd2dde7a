"""The routes that make a job: from a whole request, or from another job and a patch."""

from typing import Annotated, Any

from fastapi import APIRouter, Header, Response

from drar_app.http import problems
from drar_app.http.access import ACCESS_ERRORS
from drar_app.http.body import BODY_ERRORS, ReceivedBody
from drar_app.http.context import Context
from drar_app.http.openapi import TAKES_CONTINUATION, TAKES_PATCH, TAKES_REQUEST, located
from drar_app.jobs.dependencies import JobId
from drar_app.jobs.intake import Intake
from drar_documents.job import Job

router = APIRouter(prefix="/v1/jobs", tags=["jobs"])

IdempotencyKey = Annotated[
    str | None,
    Header(
        alias="Idempotency-Key",
        pattern=r"^[ -~]{1,255}$",
        description="Sending the same key and body again gives the same job, while it is stored.",
    ),
]


def with_location(job: Job, response: Response, context: Context) -> Job:
    response.headers["Location"] = f"{context.settings.path_prefix}{router.prefix}/{job.id}"
    return job


def _responses(*further_errors: type[problems.ApiError]) -> dict[int | str, dict[str, Any]]:
    return {
        202: located("The job."),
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
    intake: Intake, body: ReceivedBody, response: Response, key: IdempotencyKey = None
) -> Job:
    """Check a request and queue it. The body may be gzipped."""
    return with_location(await intake.submit(body, key), response, intake.context)


@router.post(
    "/{id}/revisions",
    status_code=202,
    openapi_extra=TAKES_PATCH,
    responses=_responses(problems.JobNotFoundError, problems.NoResultError),
)
async def revise_job(
    intake: Intake,
    parent: JobId,
    body: ReceivedBody,
    response: Response,
    key: IdempotencyKey = None,
) -> Job:
    """Queue this job's request again, with any result as its current plan, and then patched."""
    return with_location(await intake.revise(parent, body, key), response, intake.context)


@router.post(
    "/{id}/continuations",
    status_code=202,
    openapi_extra=TAKES_CONTINUATION,
    responses=_responses(problems.JobNotFoundError, problems.NoResultError),
)
async def continue_job(
    intake: Intake,
    parent: JobId,
    body: ReceivedBody,
    response: Response,
    key: IdempotencyKey = None,
) -> Job:
    """Queue the plan that goes on from a time, as this job's result has it, with any new days."""
    return with_location(await intake.continue_plan(parent, body, key), response, intake.context)
