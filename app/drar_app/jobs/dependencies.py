"""What the routes under /v1/jobs are handed."""

from typing import Annotated
from uuid import UUID

from fastapi import Depends, Path
from pydantic import BaseModel, ConfigDict

from drar_app.http.access import Client
from drar_app.http.context import CurrentContext
from drar_app.http.problems import JobNotFoundError
from drar_app.jobs.service import JobService
from drar_app.logs import add_log_fields


class Parameters(BaseModel):
    """A route's query, in which an unknown name is refused."""

    model_config = ConfigDict(extra="forbid", use_attribute_docstrings=True)


async def _service(context: CurrentContext, client: Client) -> JobService:
    return JobService(context.sessions, client, context.settings.limits.max_queued_jobs)


async def _job_id(id: Annotated[str, Path(json_schema_extra={"format": "uuid"})]) -> UUID:
    try:
        job_id = UUID(id)
    except ValueError:
        raise JobNotFoundError from None
    add_log_fields(job_id=job_id)
    return job_id


Jobs = Annotated[JobService, Depends(_service)]
JobId = Annotated[UUID, Depends(_job_id)]
