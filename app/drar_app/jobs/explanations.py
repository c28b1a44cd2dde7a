"""The route that says why an aircraft does not fly a flight."""

from functools import partial
from uuid import UUID

from anyio import to_thread
from fastapi import APIRouter, Response

from drar_app.checks import tasks
from drar_app.checks.history_source import histories_from
from drar_app.checks.pool import CheckPool
from drar_app.http import problems
from drar_app.http.access import ACCESS_ERRORS
from drar_app.http.body import BODY_ERRORS, Body, ReceivedBody
from drar_app.http.context import CurrentContext
from drar_app.http.openapi import TAKES_QUESTION
from drar_app.jobs.dependencies import JobId, Jobs
from drar_app.jobs.service import JobService
from drar_documents.result import Explanation

router = APIRouter(prefix="/v1/jobs/{id}", tags=["results"])


@router.post(
    "/explanations",
    response_model=Explanation,
    openapi_extra=TAKES_QUESTION,
    responses=problems.documented(
        *ACCESS_ERRORS,
        *BODY_ERRORS,
        problems.InvalidBodyError,
        problems.JobNotFoundError,
        problems.NoResultError,
        problems.DatabaseUnavailableError,
    ),
)
async def explain_result(
    jobs: Jobs, job_id: JobId, body: ReceivedBody, context: CurrentContext
) -> Response:
    """The least change that puts a flight on an aircraft and its cost, or the rule in the way."""
    explanation = await explained(jobs, job_id, body, context.checks)
    return Response(explanation.model_dump_json(), media_type="application/json")


async def explained(jobs: JobService, job_id: UUID, question: Body, pool: CheckPool) -> Explanation:
    result = await to_thread.run_sync(jobs.result_document, job_id)
    request = await to_thread.run_sync(jobs.gzipped_request, job_id)
    with histories_from(partial(jobs.gzipped_history, used_by=job_id)):
        return await pool.run(partial(tasks.explain, request, result), question.file)
