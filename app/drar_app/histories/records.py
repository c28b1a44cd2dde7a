"""A history's records: as they are posted, and as part of a request."""

from typing import Annotated

from pydantic import Field

from drar.reading import read_as
from drar.runtime.collecting import not_collecting
from drar_documents.request import PastFlight, Request
from drar_documents.request.values import Part


class History(Part):
    """Past flights to store."""

    history: Annotated[list[PastFlight], Field(min_length=1)]
    """Operated legs, as in a request's `delays.history`."""


@not_collecting()
def with_records(request: Request, records: object) -> Request:
    """Resolves its `history_id`, which stays to say where the parsed JSON `records` came from."""
    history = read_as(History, {"history": records}).history
    delays = request.delays.model_copy(update={"history": history})
    return request.model_copy(update={"delays": delays})
