"""A client's queries. None of them reaches another client's jobs."""

from collections.abc import Sequence
from uuid import UUID

from sqlalchemy import ColumnElement, and_, bindparam, delete, func, select, tuple_, update
from sqlalchemy.orm import Session

from drar_app.database import take_turn
from drar_app.histories.repository import HistoryRepository, purge_unused
from drar_app.jobs import tallies
from drar_app.jobs.paging import Cursor
from drar_app.jobs.tables import HistoryUseRow, JobRow, RequestRow, ResultRow, ending
from drar_app.webhooks.outbox import queue_endings
from drar_documents.job import UNFINISHED, Priority, Status

_QUEUED = select(func.count()).where(
    JobRow.client == bindparam("client"), JobRow.status == Status.QUEUED
)


class JobRepository:
    def __init__(self, session: Session, client: str) -> None:
        self._session = session
        self._client = client
        self.histories = HistoryRepository(session, client)

    def take_turn_to_submit(self) -> None:
        """Until the commit, no other submission of this client's can add a job."""
        take_turn(self._session.connection(), f"submission by {self._client}")

    def add(
        self,
        name: str | None,
        gzipped_document: bytes,
        body_sha256: str,
        key: str | None,
        parent: UUID | None,
        priority: Priority,
        history_id: UUID | None,
    ) -> JobRow:
        job = JobRow(
            client=self._client,
            name=name,
            status=Status.QUEUED,
            body_sha256=body_sha256,
            idempotency_key=key,
            parent=parent,
            priority=priority,
        )
        self._session.add(job)
        self._session.flush()
        self._session.add(RequestRow(job_id=job.id, gzipped_document=gzipped_document))
        if history_id is not None:
            self._session.add(HistoryUseRow(job_id=job.id, history_id=history_id))
        self._session.flush()
        tallies.add(self._session, {tallies.SUBMITTED: 1})
        return job

    def with_idempotency_key(self, key: str) -> JobRow | None:
        query = select(JobRow).where(JobRow.client == self._client, JobRow.idempotency_key == key)
        return self._session.scalar(query)

    def count_queued(self) -> int:
        return self._session.execute(_QUEUED, {"client": self._client}).scalar_one()

    def get(self, job_id: UUID) -> JobRow | None:
        return self._session.scalar(select(JobRow).where(self._is(job_id)))

    def newest(self, status: Status | None, before: Cursor | None, limit: int) -> Sequence[JobRow]:
        query = select(JobRow).where(JobRow.client == self._client)
        if status is not None:
            query = query.where(JobRow.status == status)
        if before is not None:
            query = query.where(tuple_(JobRow.created_at, JobRow.id) < tuple(before))
        query = query.order_by(JobRow.created_at.desc(), JobRow.id.desc()).limit(limit)
        return self._session.scalars(query).all()

    def gzipped_request(self, job_id: UUID) -> bytes | None:
        query = select(RequestRow.gzipped_document).join(JobRow).where(self._is(job_id))
        return self._session.scalar(query)

    def result(self, job_id: UUID) -> str | None:
        return self._session.scalar(select(ResultRow.document).join(JobRow).where(self._is(job_id)))

    def request_stop(self, job_id: UUID) -> None:
        self._change_unfinished(job_id, stop_requested=True)

    def cancel(self, job_id: UUID) -> None:
        if self._end_as_cancelled(job_id):
            tallies.add(self._session, {Status.CANCELLED: 1})

    def delete(self, job_id: UUID) -> bool:
        was_unfinished = self._end_as_cancelled(job_id)
        deleted = self._session.scalar(delete(JobRow).where(self._is(job_id)).returning(JobRow.id))
        purge_unused(self._session)
        if was_unfinished:
            tallies.add(self._session, {Status.CANCELLED: 1})
        return deleted is not None

    def _end_as_cancelled(self, job_id: UUID) -> bool:
        if was_unfinished := self._change_unfinished(job_id, **ending(Status.CANCELLED)):
            queue_endings(self._session, [job_id])
        return was_unfinished

    def _change_unfinished(self, job_id: UUID, **values: object) -> bool:
        change = update(JobRow).where(self._is(job_id), JobRow.status.in_(UNFINISHED))
        return self._session.scalar(change.values(values).returning(JobRow.id)) is not None

    def _is(self, job_id: UUID) -> ColumnElement[bool]:
        return and_(JobRow.id == job_id, JobRow.client == self._client)
