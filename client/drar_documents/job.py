"""A job, as the service writes it and its client reads it."""

from datetime import datetime
from enum import StrEnum
from typing import Self
from uuid import UUID

from pydantic import BaseModel, ConfigDict

from drar_documents.errors import Fault, RequestError
from drar_documents.result import Progress


class Status(StrEnum):
    QUEUED = "queued"
    RUNNING = "running"
    SUCCEEDED = "succeeded"
    FAILED = "failed"
    CANCELLED = "cancelled"


UNFINISHED = (Status.QUEUED, Status.RUNNING)


class Priority(StrEnum):
    """Orders one client's jobs, from first to last."""

    URGENT = "urgent"
    NORMAL = "normal"
    LOW = "low"


class _Part(BaseModel):
    model_config = ConfigDict(from_attributes=True, use_attribute_docstrings=True)


class Failure(_Part):
    """Why a job failed."""

    code: str
    """Stable; for programs."""
    detail: str
    errors: list[Fault] = []
    error_count: int = 0

    @classmethod
    def of(cls, error: RequestError) -> Self:
        return cls(
            code=error.code, detail=str(error), errors=error.faults, error_count=error.fault_count
        )


class Job(_Part):
    """A job's state, without its request or result."""

    id: UUID
    name: str | None
    status: Status
    progress: Progress | None
    """Null until the search holds a routing."""
    error: Failure | None
    """Null unless the job failed."""
    stop_requested: bool
    attempts: int
    """How many times a worker has started on it."""
    created_at: datetime
    started_at: datetime | None
    finished_at: datetime | None
    parent: UUID | None = None
    """The job that it revises or continues. That may have been deleted since."""
    priority: Priority = Priority.NORMAL
    warnings: list[str] = []
    """What was ignored in the call that this answers. Empty unless that call makes a job."""
