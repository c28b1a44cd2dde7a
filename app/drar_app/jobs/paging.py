"""The list of jobs, a page at a time."""

from base64 import urlsafe_b64decode, urlsafe_b64encode
from datetime import UTC, datetime
from typing import NamedTuple, Self
from uuid import UUID

from pydantic import BaseModel, Field

from drar_documents.job import Job


class JobPage(BaseModel):
    """Jobs, newest first."""

    jobs: list[Job]
    next_cursor: str | None = Field(description="The next page's `cursor`. Null on the last.")


class Cursor(NamedTuple):
    """A place in the list, which holds even if the job there is deleted."""

    created_at: datetime
    job_id: UUID

    def encode(self) -> str:
        text = f"{self.created_at.isoformat(timespec='microseconds')} {self.job_id}"
        return urlsafe_b64encode(text.encode()).decode()

    @classmethod
    def decode(cls, text: str) -> Self:
        """Raises ValueError for anything that `encode` did not make."""
        created_at, job_id = urlsafe_b64decode(text).decode().split(" ")
        cursor = cls(datetime.fromisoformat(created_at), UUID(job_id))
        if cursor.created_at.tzinfo != UTC:
            raise ValueError("not in UTC")
        return cursor
