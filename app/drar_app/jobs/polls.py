"""Answers the polls that arrive together with one query, so that each costs less under load."""

import asyncio
from contextvars import Context
from typing import Any
from uuid import UUID

from anyio import CapacityLimiter, to_thread
from sqlalchemy import Engine, Row, bindparam, select

from drar_app.http.problems import JobNotFoundError
from drar_app.jobs.tables import JobRow
from drar_documents.job import Job

_SHOWN = [column for column in JobRow.__table__.c if column.name in Job.model_fields]
_JOBS = select(JobRow.client, *_SHOWN).where(JobRow.id.in_(bindparam("ids", expanding=True)))
_Rows = dict[UUID, Row[*tuple[Any, ...]]]


class Polls:
    """Belongs to the event loop. Nothing is cached: a poll's query starts after it arrives."""

    def __init__(self, engine: Engine) -> None:
        self._engine = engine
        self._thread = CapacityLimiter(1)
        self._one_query = asyncio.Lock()
        self._next_ids: set[UUID] = set()
        self._next_read: asyncio.Task[_Rows] | None = None

    async def get(self, client: str, job_id: UUID) -> Job:
        self._next_ids.add(job_id)
        if self._next_read is None:
            self._next_read = asyncio.create_task(self._read_in_turn(), context=Context())
        # Shielded, since others wait for the same read.
        row = (await asyncio.shield(self._next_read)).get(job_id)
        if row is None or row.client != client:
            raise JobNotFoundError
        return Job.model_validate(row._asdict())

    async def _read_in_turn(self) -> _Rows:
        async with self._one_query:
            job_ids, self._next_ids, self._next_read = list(self._next_ids), set(), None
            return await to_thread.run_sync(self._read, job_ids, limiter=self._thread)

    def _read(self, job_ids: list[UUID]) -> _Rows:
        # With no transaction there are two round trips fewer.
        with self._engine.connect().execution_options(isolation_level="AUTOCOMMIT") as connection:
            return {row.id: row for row in connection.execute(_JOBS, {"ids": job_ids})}
