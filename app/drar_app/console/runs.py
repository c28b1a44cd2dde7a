"""The pages of runs: the list, one run as it goes and ends, and what follows from it."""

import json
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from io import BytesIO
from typing import Annotated, TypeVar
from uuid import UUID

from anyio import to_thread
from fastapi import APIRouter, Depends, Query, Request, Response
from fastapi.responses import RedirectResponse

from drar.report.hosting import Host, render_explanation, render_hosted
from drar_app.console import choosing, comparison, continuing, what_if
from drar_app.console.answers import (
    ConsoleRoute,
    fragment,
    go_to,
    hosted,
    page,
    rendered,
    shared_values,
)
from drar_app.console.forms import Choice, PostedFields, WhatIf
from drar_app.http.access import identify_client
from drar_app.http.body import Body, ReceivedBody
from drar_app.http.context import Context, CurrentContext
from drar_app.http.problems import JobNotFoundError
from drar_app.jobs.dependencies import JobId, Jobs
from drar_app.jobs.downloads import rendered_result
from drar_app.jobs.endpoints import ListParameters, list_jobs
from drar_app.jobs.explanations import explained
from drar_app.jobs.intake import Intake
from drar_app.jobs.service import JobService
from drar_app.settings import Limits
from drar_documents.job import UNFINISHED, Job, Status

_Answer = TypeVar("_Answer")
_RUNS_TO_COMPARE = 30

router = APIRouter(
    prefix="/runs", route_class=ConsoleRoute, dependencies=[Depends(identify_client)]
)


@router.get("")
def show_runs(request: Request, jobs: Jobs, cursor: str | None = None) -> Response:
    found = list_jobs(jobs, ListParameters(cursor=cursor))
    return page(request, "runs.html", runs=found.jobs, next_cursor=found.next_cursor)


@router.get("/{id}")
async def show_run(
    request: Request,
    jobs: Jobs,
    job_id: JobId,
    context: CurrentContext,
    compared: Annotated[UUID | None, Query(alias="from")] = None,
) -> Response:
    """A what-if names its parent in `from`, and ends on their comparison if that has a plan too."""
    job = await to_thread.run_sync(jobs.get, job_id)
    if job.status in UNFINISHED:
        return page(request, "progress.html", job=job)
    parent = await to_thread.run_sync(_if_kept, jobs, compared or job.parent)
    if job.status is not Status.SUCCEEDED:
        return page(request, "no_plan.html", job=job, parent=parent and parent.id)
    address = f"{context.settings.path_prefix}/runs/{job_id}"
    if compared and parent and parent.status is Status.SUCCEEDED:
        return RedirectResponse(f"{address}/comparison?from={compared}", 303)
    latest = (await to_thread.run_sync(jobs.page, Status.SUCCEEDED, None, _RUNS_TO_COMPARE)).jobs
    values = shared_values(request) | {"job": job, "parent": parent}
    values["others"] = [one for one in latest if one.id != job_id]
    host = Host(address, rendered("head.html", **values), rendered("result.html", **values))
    report = partial(render_hosted, host)
    return hosted(await rendered_result(report, jobs, job_id, context.checks))


@router.post("/{id}/choices")
async def choose(request: Request, intake: Intake, parent: JobId, fields: PostedFields) -> Response:
    task = partial(choosing.patch, Choice.read(fields))
    patch = await _on_stored(task, intake.jobs, parent, intake.context)
    job = await intake.revise(parent, Body.of(patch))
    return go_to(request, f"/runs/{job.id}")


@router.post("/{id}/why-not")
async def ask_why_not(
    jobs: Jobs, job_id: JobId, fields: PostedFields, context: CurrentContext
) -> Response:
    question = Body.of(json.dumps(dict(fields)).encode())
    explanation = await explained(jobs, job_id, question, context.checks)
    return fragment("answer", render_explanation(explanation))


@router.post("/{id}/stop")
def stop_run(request: Request, jobs: Jobs, job_id: JobId) -> Response:
    jobs.stop(job_id)
    return go_to(request, None)


@router.post("/{id}/cancel")
def cancel_run(request: Request, jobs: Jobs, job_id: JobId) -> Response:
    jobs.cancel(job_id)
    return go_to(request, None)


@router.post("/{id}/delete")
def delete_run(request: Request, jobs: Jobs, job_id: JobId) -> Response:
    jobs.delete(job_id)
    return go_to(request, None)


@router.get("/{id}/what-if")
async def show_what_if(
    request: Request, jobs: Jobs, job_id: JobId, context: CurrentContext
) -> Response:
    offer = await _on_stored(what_if.offer, jobs, job_id, context)
    job = await to_thread.run_sync(jobs.get, job_id)
    # A list of thousands of flights takes too long to render on the event loop.
    return await to_thread.run_sync(partial(page, request, "what_if.html", job=job, offer=offer))


@router.post("/{id}/what-if")
async def ask_what_if(
    request: Request, intake: Intake, parent: JobId, fields: PostedFields
) -> Response:
    task = partial(what_if.patch, WhatIf.read(fields))
    patch = await _on_stored(task, intake.jobs, parent, intake.context)
    job = await intake.revise(parent, Body.of(patch))
    return go_to(request, f"/runs/{job.id}?from={parent}")


@router.get("/{id}/continue")
async def show_continuing(
    request: Request, jobs: Jobs, job_id: JobId, context: CurrentContext
) -> Response:
    offer = await _on_stored(continuing.offer, jobs, job_id, context)
    job = await to_thread.run_sync(jobs.get, job_id)
    return page(request, "continue.html", job=job, offer=offer)


@router.post("/{id}/continue")
async def continue_run(
    request: Request, intake: Intake, parent: JobId, body: ReceivedBody
) -> Response:
    task = partial(continuing.checked_request, request.headers.get("content-type", ""))
    job = await intake.continue_plan(parent, body, task=task)
    return go_to(request, f"/runs/{job.id}")


@router.post("/{id}/nearest-plan")
async def find_nearest_plan(
    request: Request,
    intake: Intake,
    failed: JobId,
    parent: Annotated[UUID | None, Query(alias="from")] = None,
) -> Response:
    """For a what-if that failed, it ends where that would have."""
    name = (await to_thread.run_sync(intake.jobs.get, failed)).name
    job = await intake.revise(failed, Body.of(what_if.nearest_plan_patch(name)))
    return go_to(request, f"/runs/{job.id}" + (f"?from={parent}" if parent else ""))


@router.get("/{id}/comparison")
async def show_comparison(
    request: Request,
    jobs: Jobs,
    job_id: JobId,
    other: Annotated[UUID, Query(alias="from")],
    context: CurrentContext,
) -> Response:
    old, new = [await to_thread.run_sync(jobs.result_document, one) for one in (other, job_id)]
    stored = BytesIO(await to_thread.run_sync(jobs.gzipped_request, job_id))
    compared = await context.checks.run(partial(comparison.compare, old, new), stored)
    before, after = [await to_thread.run_sync(jobs.get, one) for one in (other, job_id)]
    return page(request, "comparison.html", before=before, after=after, compared=compared)


async def _on_stored(
    task: Callable[[str | None, bytes, Limits], _Answer],
    jobs: JobService,
    job_id: UUID,
    context: Context,
) -> _Answer:
    """The task is given the job's result, unless it failed, and its gzipped request."""
    result = await to_thread.run_sync(jobs.result_to_revise, job_id)
    request = await to_thread.run_sync(jobs.gzipped_request, job_id)
    return await context.checks.run(partial(task, result), BytesIO(request))


def _if_kept(jobs: JobService, job_id: UUID | None) -> Job | None:
    with suppress(JobNotFoundError):
        return jobs.get(job_id) if job_id else None
    return None
