"""Tells long polls when their jobs end, with one query for all of them."""

import asyncio
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import Context
from uuid import UUID

from anyio import to_thread
from sqlalchemy import select

from drar_app.database import Sessions
from drar_app.jobs.tables import JobRow
from drar_app.outages import DATABASE_OUTAGES
from drar_documents.job import UNFINISHED

_LOOK_SECONDS = 0.05


class Endings:
    """Belongs to the event loop. A waiting poll holds neither a thread nor a connection."""

    def __init__(self, sessions: Sessions) -> None:
        self._sessions = sessions
        self.watched: dict[asyncio.Event, UUID] = {}
        self._looking: asyncio.Task[None] | None = None

    @contextmanager
    def watching(self, job_id: UUID) -> Iterator[asyncio.Event]:
        """An event that is set once the job has ended or is gone."""
        ended = asyncio.Event()
        self.watched[ended] = job_id
        if self._looking is None or self._looking.done():
            self._looking = asyncio.create_task(self._look_while_watched(), context=Context())
        try:
            yield ended
        finally:
            del self.watched[ended]

    async def _look_while_watched(self) -> None:
        while watched := dict(self.watched):
            # The polls wait out an outage; their jobs do too.
            with suppress(*DATABASE_OUTAGES):
                unfinished = await to_thread.run_sync(self._unfinished, set(watched.values()))
                for ended, job_id in watched.items():
                    if job_id not in unfinished:
                        ended.set()
            await asyncio.sleep(_LOOK_SECONDS)

    def _unfinished(self, job_ids: set[UUID]) -> set[UUID]:
        query = select(JobRow.id).where(JobRow.id.in_(job_ids), JobRow.status.in_(UNFINISHED))
        with self._sessions() as session:
            return set(session.scalars(query))
