"""The routes that take and give an operations system's messages."""

import hashlib
from contextlib import suppress
from functools import partial
from io import BytesIO
from typing import Annotated

from anyio import to_thread
from fastapi import APIRouter, Query, Response
from pydantic import Field

from drar.messages.asm import AIRCRAFT_TYPE, write_asm
from drar.messages.designators import AIRLINE
from drar_app.checks import tasks
from drar_app.http import problems
from drar_app.http.access import ACCESS_ERRORS
from drar_app.http.body import BODY_ERRORS, ReceivedBody
from drar_app.http.context import CurrentContext
from drar_app.http.openapi import as_file, located
from drar_app.jobs.dependencies import JobId, Jobs, Parameters
from drar_app.jobs.downloads import file_response, rendered_result
from drar_app.jobs.file_names import disposition
from drar_app.jobs.intake import Intake
from drar_app.jobs.message_tasks import read_movements
from drar_app.jobs.submissions import IdempotencyKey, with_location
from drar_documents.receipt import MovementsJob, Receipt
from drar_documents.request.values import Moment

router = APIRouter(prefix="/v1/jobs/{id}", tags=["messages"])

_ERRORS = (
    *ACCESS_ERRORS,
    problems.JobNotFoundError,
    problems.NoResultError,
    problems.InvalidBodyError,
    problems.InvalidParameterError,
    problems.DatabaseUnavailableError,
)
_DEPARTURE = {
    "summary": "A departure (synthetic)",
    "value": "MVT\nXX101/17.N101XX.ORD\nAD1220/1235 EA1455 DEN\n",
}
_TAKES_MESSAGES = {
    "requestBody": {
        "required": True,
        "description": "MVT and DIV messages, with or without Type B envelopes.",
        "content": {
            "text/plain": {"schema": {"type": "string"}, "examples": {"departure": _DEPARTURE}},
            # Some generators of clients can send no other kind of text.
            "application/octet-stream": {"schema": {"type": "string", "format": "binary"}},
        },
    }
}
_Now = Annotated[
    Moment | None,
    Query(description="The new `live.now`. If left out, it moves on to the latest actual time."),
]


class AsmParameters(Parameters):
    airline: Annotated[str, Field(pattern=f"^({AIRLINE})$")] | None = None
    """The designator for ferries, and for flight numbers that have none."""
    aircraft_type: Annotated[str, Field(pattern=f"^{AIRCRAFT_TYPE}$")] | None = None
    """The IATA type of aircraft whose `fleet` is not one."""


@router.post(
    "/movements",
    status_code=202,
    openapi_extra=_TAKES_MESSAGES,
    responses={
        202: located("The job."),
        **problems.documented(
            *_ERRORS,
            *BODY_ERRORS,
            problems.InfeasibleScheduleError,
            problems.IdempotencyConflictError,
            problems.QueueFullError,
        ),
    },
)
async def send_movements(
    intake: Intake,
    parent: JobId,
    body: ReceivedBody,
    response: Response,
    now: _Now = None,
    key: IdempotencyKey = None,
) -> MovementsJob:
    """Queue a revision of a live job, from IATA MVT and DIV messages.

    A message that can't be used is named in `faults`, and the rest are applied. If none can be
    used, or the job is not live, the answer is `invalid_request`.
    """
    jobs, checks = intake.jobs, intake.context.checks
    receipt: Receipt | None = None

    async def read() -> tuple[bytes, str | None, bytes]:
        nonlocal receipt
        result = await to_thread.run_sync(jobs.result_to_revise, parent)
        request = await to_thread.run_sync(jobs.gzipped_request, parent)
        task = partial(read_movements, request, result, now)
        patch, receipt = await checks.run(task, body.file)
        return request, result, patch

    async def check() -> tasks.CheckedRequest:
        request, result, patch = await read()
        return await checks.run(partial(tasks.revise, request, result), BytesIO(patch))

    sha256 = hashlib.sha256(f"movements {parent} {now} {body.sha256}".encode()).hexdigest()
    job = await intake.queue(sha256, check, key, parent)
    if receipt is None:
        # A retry is told the same, unless the parent has been deleted since.
        with suppress(problems.JobNotFoundError):
            await read()
    with_location(job, response, intake.context)
    return MovementsJob(**dict(job), **dict(receipt or Receipt()))


@router.get(
    "/result.asm",
    response_class=Response,
    responses={
        200: as_file("text/plain") | {"description": "Empty if the result changes nothing."},
        **problems.documented(
            *_ERRORS, problems.LimitExceededError, problems.CheckInterruptedError
        ),
    },
)
async def get_result_asm(
    jobs: Jobs, job_id: JobId, query: Annotated[AsmParameters, Query()], context: CurrentContext
) -> Response:
    """What the result changes in the current plan, as IATA ASM in UTC.

    SI lines count the changes that can't be written. If none can, the answer is `invalid_request`.
    """
    writer = partial(write_asm, airline=query.airline, aircraft_type=query.aircraft_type)
    text = await rendered_result(writer, jobs, job_id, context.checks)
    saved_as = disposition(await to_thread.run_sync(jobs.get, job_id), ".asm", "attachment")
    return file_response(text, "text/plain", saved_as)
