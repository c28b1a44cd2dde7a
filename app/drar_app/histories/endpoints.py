"""The routes under /v1/histories."""

from typing import Annotated
from uuid import UUID

from anyio import to_thread
from fastapi import APIRouter, Depends, Path, Response

from drar_app.checks import tasks
from drar_app.histories.service import HistoryService
from drar_app.http import problems
from drar_app.http.access import ACCESS_ERRORS, Client
from drar_app.http.body import BODY_ERRORS, ReceivedBody
from drar_app.http.context import CurrentContext
from drar_app.http.openapi import TAKES_HISTORY, located
from drar_documents.stored_history import StoredHistories, StoredHistory

router = APIRouter(
    prefix="/v1/histories",
    tags=["histories"],
    responses=problems.documented(*ACCESS_ERRORS, problems.DatabaseUnavailableError),
)


async def _service(context: CurrentContext, client: Client) -> HistoryService:
    return HistoryService(context.sessions, client, context.settings.limits)


async def _history_id(id: Annotated[str, Path(json_schema_extra={"format": "uuid"})]) -> UUID:
    try:
        return UUID(id)
    except ValueError:
        raise problems.HistoryNotFoundError from None


_Histories = Annotated[HistoryService, Depends(_service)]
_HistoryId = Annotated[UUID, Depends(_history_id)]


@router.post(
    "",
    status_code=201,
    openapi_extra=TAKES_HISTORY,
    responses={
        201: located("The history."),
        **problems.documented(
            *BODY_ERRORS,
            problems.InvalidBodyError,
            problems.QuotaExceededError,
            problems.DatabaseUnavailableError,
        ),
    },
)
async def store_history(
    histories: _Histories, body: ReceivedBody, context: CurrentContext, response: Response
) -> StoredHistory:
    """Check past flights and store them. The same body gets the same history. It may be gzipped."""
    stored = await to_thread.run_sync(histories.admit, body.sha256)
    if stored is None:
        checked = await context.checks.run(tasks.check_history, body.file)
        stored = await to_thread.run_sync(histories.store, checked, body.sha256)
    response.headers["Location"] = f"{context.settings.path_prefix}{router.prefix}/{stored.id}"
    return stored


@router.get("")
def list_histories(histories: _Histories) -> StoredHistories:
    """Newest first."""
    return histories.listed()


@router.get("/{id}", responses=problems.documented(problems.HistoryNotFoundError))
def get_history(histories: _Histories, history_id: _HistoryId) -> StoredHistory:
    """Its size and age, without its records."""
    return histories.get(history_id)


@router.delete(
    "/{id}", status_code=204, responses=problems.documented(problems.HistoryNotFoundError)
)
def delete_history(histories: _Histories, history_id: _HistoryId) -> None:
    """Free its quota. The jobs that use it keep its records, and so do their revisions."""
    histories.delete(history_id)
