"""A stored history, as the service describes it and its client reads it."""

from datetime import datetime
from uuid import UUID

from pydantic import BaseModel, ConfigDict


class StoredHistory(BaseModel):
    """Past flights that the service keeps for a client's requests."""

    model_config = ConfigDict(from_attributes=True, use_attribute_docstrings=True)

    id: UUID
    """Goes into a request's `delays.history_id`."""
    records: int
    """How many past flights it holds."""
    size_bytes: int
    """Of the records as compact JSON. This counts against the client's quota."""
    created_at: datetime


class StoredHistories(BaseModel):
    """All of a client's histories, newest first."""

    histories: list[StoredHistory]
