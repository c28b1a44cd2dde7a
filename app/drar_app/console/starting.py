"""The first page: from files, or from the example, to a run."""

from functools import partial

from fastapi import APIRouter, Depends, Request, Response

from drar_app.console import uploads
from drar_app.console.answers import ConsoleRoute, asset, fragment, go_to, page
from drar_app.http.access import identify_client
from drar_app.http.body import Body, ReceivedBody
from drar_app.http.context import CurrentContext
from drar_app.jobs.dependencies import Jobs
from drar_app.jobs.intake import Intake

_LATEST_RUNS = 5

router = APIRouter(route_class=ConsoleRoute, dependencies=[Depends(identify_client)])


@router.get("/")
def show_start(request: Request, jobs: Jobs) -> Response:
    return page(request, "start.html", runs=jobs.page(None, None, _LATEST_RUNS).jobs)


@router.post("/runs/reading")
async def show_reading(request: Request, body: ReceivedBody, context: CurrentContext) -> Response:
    task = partial(uploads.reading, request.headers.get("content-type", ""))
    return fragment("reading", await context.checks.run(task, body.file))


@router.post("/runs")
async def start_run(request: Request, intake: Intake, body: ReceivedBody) -> Response:
    task = partial(uploads.checked_request, request.headers.get("content-type", ""))
    job = await intake.queue(body.sha256, partial(intake.context.checks.run, task, body.file))
    return go_to(request, f"/runs/{job.id}")


@router.post("/runs/example")
async def start_example(request: Request, intake: Intake) -> Response:
    job = await intake.submit(Body.of(asset("example.json")))
    return go_to(request, f"/runs/{job.id}")
