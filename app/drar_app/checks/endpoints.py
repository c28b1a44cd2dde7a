"""The routes /v1/validations and /v1/evaluations."""

from fastapi import APIRouter, Response

from drar_app.checks import tasks
from drar_app.checks.history_source import histories_from
from drar_app.http.access import ACCESS_ERRORS
from drar_app.http.body import BODY_ERRORS, ReceivedBody
from drar_app.http.context import CurrentContext
from drar_app.http.openapi import TAKES_REQUEST
from drar_app.http.problems import (
    DatabaseUnavailableError,
    InfeasibleScheduleError,
    InvalidBodyError,
    documented,
)
from drar_app.jobs.dependencies import Jobs
from drar_documents.result import Evaluation, Validation

_ERRORS = (*BODY_ERRORS, DatabaseUnavailableError)

router = APIRouter(
    prefix="/v1",
    tags=["checks"],
    responses=documented(*ACCESS_ERRORS, *_ERRORS),
)


@router.post("/validations", response_model=Validation, openapi_extra=TAKES_REQUEST)
async def validate_request(jobs: Jobs, body: ReceivedBody, context: CurrentContext) -> Response:
    """All that is wrong with a request. The answer is 200 for an invalid one too."""
    with histories_from(jobs.gzipped_history):
        answer = await context.checks.run(tasks.validate, body.file)
    return Response(answer, media_type="application/json")


@router.post(
    "/evaluations",
    response_model=Evaluation,
    openapi_extra=TAKES_REQUEST,
    responses=documented(*_ERRORS, InvalidBodyError, InfeasibleScheduleError),
)
async def evaluate_current_routes(
    jobs: Jobs, body: ReceivedBody, context: CurrentContext
) -> Response:
    """The risk and the broken rules of `proposed_plan`, or else the current plan. No search."""
    with histories_from(jobs.gzipped_history):
        answer = await context.checks.run(tasks.evaluate, body.file)
    return Response(answer, media_type="application/json")
