"""What a client can do with jobs. Each method that writes is one transaction."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from uuid import UUID

from drar_app.checks.history_source import unknown_history
from drar_app.checks.tasks import CheckedRequest
from drar_app.database import Sessions, reading
from drar_app.http.problems import (
    IdempotencyConflictError,
    JobFinishedError,
    JobNotFoundError,
    NoResultError,
    QueueFullError,
    refusal,
)
from drar_app.jobs.paging import Cursor, JobPage
from drar_app.jobs.repository import JobRepository
from drar_app.logs import log_fields
from drar_documents.job import Job, Priority, Status

logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class JobService:
    sessions: Sessions
    client: str
    max_queued_jobs: int

    def admit(self, body_sha256: str, key: str | None) -> Job | None:
        """What can be settled before a body is parsed: a repeat's job, or a refusal."""
        with self._reading() as jobs:
            return self._admit(jobs, body_sha256, key)

    def submit(
        self,
        request: CheckedRequest,
        body_sha256: str,
        key: str | None,
        parent: UUID | None = None,
        priority: Priority | None = None,
    ) -> Job:
        """Store a job. From the commit on it will run, whatever becomes of this process."""
        with self._transaction() as jobs:
            jobs.take_turn_to_submit()
            if earlier := self._admit(jobs, body_sha256, key):
                return earlier
            # It may have been deleted while the request was being checked.
            if request.history_id and not jobs.histories.hold(request.history_id, parent):
                raise refusal(unknown_history())
            row = jobs.add(
                request.name,
                request.gzipped_document,
                body_sha256,
                key,
                parent,
                priority or (Priority.URGENT if request.is_live else Priority.NORMAL),
                request.history_id,
            )
        with log_fields(job_id=row.id):
            logger.info("Job queued")
        return Job.model_validate(row)

    def page(self, status: Status | None, before: Cursor | None, limit: int) -> JobPage:
        with self._reading() as jobs:
            found = [Job.model_validate(row) for row in jobs.newest(status, before, limit + 1)]
        if len(found) <= limit:
            return JobPage(jobs=found, next_cursor=None)
        last = found[limit - 1]
        return JobPage(jobs=found[:limit], next_cursor=Cursor(last.created_at, last.id).encode())

    def get(self, job_id: UUID) -> Job:
        with self._reading() as jobs:
            return _existing(jobs, job_id)

    def gzipped_request(self, job_id: UUID) -> bytes:
        with self._reading() as jobs:
            gzipped = jobs.gzipped_request(job_id)
        if gzipped is None:
            raise JobNotFoundError
        return gzipped

    def gzipped_history(self, history_id: UUID, used_by: UUID | None = None) -> bytes | None:
        """A deleted one is still there for a job that uses it."""
        with self._reading() as jobs:
            return jobs.histories.gzipped_records(history_id, used_by)

    def deleted_history(self, job_id: UUID) -> bytes | None:
        """The gzipped records, if the job uses a history that has been deleted."""
        with self._reading() as jobs:
            return jobs.histories.deleted_records_of(job_id)

    def result_document(self, job_id: UUID) -> str:
        with self._reading() as jobs:
            job = _existing(jobs, job_id)
            if job.status is not Status.SUCCEEDED:
                reason = f": {job.error.detail}" if job.error else ""
                raise NoResultError(f"The job's status is {job.status}{reason}")
            document = jobs.result(job_id)
        if document is None:
            raise JobNotFoundError
        return document

    def result_to_revise(self, job_id: UUID) -> str | None:
        """None for a failed job, of which only the request can be revised."""
        has_failed = self.get(job_id).status is Status.FAILED
        return None if has_failed else self.result_document(job_id)

    def stop(self, job_id: UUID) -> Job:
        with self._transaction() as jobs:
            jobs.request_stop(job_id)
            job = _existing(jobs, job_id)
        if job.status in (Status.FAILED, Status.CANCELLED):
            raise JobFinishedError(f"The job's status is {job.status}: it has no routing to keep")
        return job

    def cancel(self, job_id: UUID) -> Job:
        with self._transaction() as jobs:
            jobs.cancel(job_id)
            job = _existing(jobs, job_id)
        if job.status is not Status.CANCELLED:
            raise JobFinishedError(f"The job has already {job.status}. DELETE removes it")
        return job

    def delete(self, job_id: UUID) -> None:
        with self._transaction() as jobs:
            if not jobs.delete(job_id):
                raise JobNotFoundError

    def _admit(self, jobs: JobRepository, body_sha256: str, key: str | None) -> Job | None:
        # Counted first: a twin that fills the queue between the two reads is then still found.
        queued = jobs.count_queued()
        if key is not None and (earlier := jobs.with_idempotency_key(key)):
            if earlier.body_sha256 != body_sha256:
                raise IdempotencyConflictError(
                    f"This Idempotency-Key belongs to job {earlier.id}, which has another body"
                )
            return Job.model_validate(earlier)
        if queued >= self.max_queued_jobs:
            raise QueueFullError(
                f"You have {queued:,} jobs queued; the limit is {self.max_queued_jobs:,} "
                "(DRAR_MAX_QUEUED_JOBS). Wait for one to start, or cancel one"
            )
        return None

    @contextmanager
    def _transaction(self) -> Iterator[JobRepository]:
        with self.sessions.begin() as session:
            yield JobRepository(session, self.client)

    @contextmanager
    def _reading(self) -> Iterator[JobRepository]:
        with reading(self.sessions) as session:
            yield JobRepository(session, self.client)


def _existing(jobs: JobRepository, job_id: UUID) -> Job:
    row = jobs.get(job_id)
    if row is None:
        raise JobNotFoundError
    return Job.model_validate(row)
