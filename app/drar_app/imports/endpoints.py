"""The routes under /v1/imports."""

from functools import partial

from fastapi import APIRouter, Depends, Request, Response

from drar.formats import Imported, template_workbook
from drar_app.http.access import ACCESS_ERRORS, identify_client
from drar_app.http.body import BODY_ERRORS, ReceivedBody
from drar_app.http.context import CurrentContext
from drar_app.http.openapi import XLSX, as_file
from drar_app.http.problems import ImportFailedError, InvalidBodyError, documented
from drar_app.imports import tasks
from drar_app.imports.choices import form_schema
from drar_app.jobs.downloads import file_response

_EXAMPLE = {
    "schedule": "date,flight,tail,origin,destination,std,sta\n"
    "2026-03-17,101,N1,ORD,DEN,07:00,08:40\n"
    "2026-03-17,102,N1,DEN,SEA,09:30,11:30\n"
}

router = APIRouter(prefix="/v1", tags=["imports"], dependencies=[Depends(identify_client)])


@router.post(
    "/imports",
    response_model=Imported,
    openapi_extra={
        "requestBody": {
            "required": True,
            "content": {"multipart/form-data": {"schema": form_schema(), "example": _EXAMPLE}},
        }
    },
    responses=documented(*ACCESS_ERRORS, *BODY_ERRORS, InvalidBodyError, ImportFailedError),
)
async def import_files(request: Request, body: ReceivedBody, context: CurrentContext) -> Response:
    """A request from an airline's files, and how each was read. Nothing is stored."""
    task = partial(tasks.answer, request.headers.get("content-type", ""))
    return Response(await context.checks.run(task, body.file), media_type="application/json")


@router.get(
    "/imports/template",
    response_class=Response,
    responses={
        200: as_file(XLSX),
        **documented(*ACCESS_ERRORS),
    },
)
def get_template() -> Response:
    """A workbook with a sheet for each table, filled with an example. It imports as `schedule`."""
    return file_response(template_workbook(), XLSX, 'attachment; filename="drar-template.xlsx"')
