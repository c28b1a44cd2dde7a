"""The routes that give a job's documents: its request, and its result in several forms."""

import gzip
from functools import partial
from io import BytesIO
from typing import Annotated, Any
from uuid import UUID

from anyio import to_thread
from fastapi import APIRouter, Query, Response
from pydantic import Field

import drar
from drar_app.checks import tasks
from drar_app.checks.pool import CheckPool
from drar_app.http.access import ACCESS_ERRORS
from drar_app.http.context import CurrentContext
from drar_app.http.openapi import FILE_HEADERS, REQUEST_CONTENT, XLSX, as_file
from drar_app.http.problems import (
    CheckInterruptedError,
    DatabaseUnavailableError,
    InvalidParameterError,
    JobNotFoundError,
    LimitExceededError,
    NoResultError,
    documented,
)
from drar_app.jobs.dependencies import JobId, Jobs, Parameters
from drar_app.jobs.file_names import disposition
from drar_app.jobs.service import JobService
from drar_documents.errors import fault_at
from drar_documents.job import Job

router = APIRouter(
    prefix="/v1/jobs/{id}",
    tags=["results"],
    responses=documented(*ACCESS_ERRORS, JobNotFoundError, DatabaseUnavailableError),
)

_RENDERING_ERRORS = (
    NoResultError,
    LimitExceededError,
    CheckInterruptedError,
    DatabaseUnavailableError,
)


class DifferencesParameters(Parameters):
    before: UUID = Field(alias="from")
    """The job to compare with, such as the one that this job revises."""


def _rendered_as(media_type: str) -> dict[int | str, dict[str, Any]]:
    return {200: as_file(media_type), **documented(*_RENDERING_ERRORS)}


@router.get("/result", response_model=drar.Result, responses=documented(NoResultError))
def get_result(jobs: Jobs, job_id: JobId) -> Response:
    """The routing and its risk."""
    return Response(jobs.result_document(job_id), media_type="application/json")


@router.get("/result.csv", response_class=Response, responses=_rendered_as("text/csv"))
async def get_result_csv(jobs: Jobs, job_id: JobId, context: CurrentContext) -> Response:
    """A row for each flight. Text that a spreadsheet would run has an apostrophe before it."""
    table = await rendered_result(drar.render_csv, jobs, job_id, context.checks)
    return file_response(
        table, "text/csv", disposition(await _job(jobs, job_id), ".csv", "attachment")
    )


@router.get("/result.xlsx", response_class=Response, responses=_rendered_as(XLSX))
async def get_result_workbook(jobs: Jobs, job_id: JobId, context: CurrentContext) -> Response:
    """A workbook with a sheet each for the flights, steps, moves and checks."""
    book = await rendered_result(drar.render_workbook, jobs, job_id, context.checks)
    return file_response(book, XLSX, disposition(await _job(jobs, job_id), ".xlsx", "attachment"))


@router.get("/report", response_class=Response, responses=_rendered_as("text/html"))
async def get_report(jobs: Jobs, job_id: JobId, context: CurrentContext) -> Response:
    """One HTML page, which works offline."""
    page = await rendered_result(drar.render_report, jobs, job_id, context.checks)
    return file_response(
        page, "text/html", disposition(await _job(jobs, job_id), ".html", "inline")
    )


@router.get(
    "/differences",
    response_model=drar.Differences,
    responses=documented(*_RENDERING_ERRORS, InvalidParameterError),
)
async def get_differences(
    jobs: Jobs,
    job_id: JobId,
    query: Annotated[DifferencesParameters, Query()],
    context: CurrentContext,
) -> Response:
    """What differs from another job's result (`before`) to this one's (`after`)."""
    after = await to_thread.run_sync(jobs.result_document, job_id)
    try:
        before = await to_thread.run_sync(jobs.result_document, query.before)
    except (JobNotFoundError, NoResultError) as error:
        # Or it would seem to be about the job in the path.
        fault = fault_at(error.code, error.problem.detail, "query", "from")
        raise type(error)(str(fault), [fault]) from None
    answer = await context.checks.run(partial(tasks.compare, before), BytesIO(after.encode()))
    return Response(answer, media_type="application/json")


@router.get(
    "/request",
    responses={
        200: {"content": REQUEST_CONTENT, "headers": FILE_HEADERS},
        **documented(LimitExceededError, CheckInterruptedError, DatabaseUnavailableError),
    },
)
async def get_request(jobs: Jobs, job_id: JobId, context: CurrentContext) -> Response:
    """What was submitted, as UTF-8. The records of a deleted history take the place of its id."""
    request = await to_thread.run_sync(jobs.gzipped_request, job_id)
    if records := await to_thread.run_sync(jobs.deleted_history, job_id):
        inline = partial(tasks.inline_history, records)
        document = await context.checks.run(inline, BytesIO(request))
    else:
        document = await to_thread.run_sync(gzip.decompress, request)
    job = await _job(jobs, job_id)
    return file_response(document, "application/json", disposition(job, "_request.json", "inline"))


async def _job(jobs: JobService, job_id: UUID) -> Job:
    return await to_thread.run_sync(jobs.get, job_id)


async def rendered_result(
    renderer: tasks.Renderer, jobs: JobService, job_id: UUID, checks: CheckPool
) -> bytes:
    result = await to_thread.run_sync(jobs.result_document, job_id)
    request = await to_thread.run_sync(jobs.gzipped_request, job_id)
    return await checks.run(partial(tasks.render, renderer, result), BytesIO(request))


def file_response(content: bytes, media_type: str, saved_as: str) -> Response:
    headers = {"Content-Disposition": saved_as, "X-Content-Type-Options": "nosniff"}
    return Response(content, media_type=media_type, headers=headers)
