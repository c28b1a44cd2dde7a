"""The workers' and the sweeper's queries.

Each method is one transaction, and each change of state is one conditional UPDATE. So of two
processes that race for a job, one wins and the other changes nothing.
"""

from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from uuid import UUID, uuid4

from sqlalchemy import delete, insert, select, update
from sqlalchemy.orm import Session

from drar_app.database import Sessions, database_time, reading, require_writable, take_turn
from drar_app.histories.repository import purge_unused
from drar_app.jobs import tallies, turns
from drar_app.jobs.tables import (
    NO_LEASE,
    HistoryRow,
    HistoryUseRow,
    JobRow,
    PartRows,
    RequestRow,
    ending,
    now,
)
from drar_app.settings import Settings
from drar_app.webhooks.outbox import queue_endings
from drar_documents.job import Failure, Status
from drar_documents.result import Progress

_BACK_IN_QUEUE = {"status": Status.QUEUED, "progress": None, "started_at": None, **NO_LEASE}


@dataclass(frozen=True)
class Lease:
    """A worker's right to write to a job, until the job is cancelled, deleted or taken back."""

    job_id: UUID
    token: UUID
    attempt: int
    stop_requested: bool


class LeaseRepository:
    def __init__(self, sessions: Sessions, settings: Settings) -> None:
        self._sessions = sessions
        self._duration = timedelta(seconds=settings.lease_seconds)
        self._max_attempts = settings.max_attempts
        self._most_running = settings.limits.max_running_jobs

    def require_writable(self) -> None:
        require_writable(self._sessions)

    def startable(self) -> turns.Startable:
        with reading(self._sessions) as session:
            return turns.startable(session, self._most_running)

    def count_startable(self, *, urgent_only: bool = False) -> int:
        startable = self.startable()
        return startable.urgent if urgent_only else startable.total

    def claim_next(self, *, urgent_only: bool = False) -> Lease | None:
        """Take the job whose turn it is, if any may start."""
        with self._sessions.begin() as session:
            # One claim at a time, or two could both take a client's turn or its last place.
            take_turn(session.connection(), "claim")
            for candidate in turns.candidates(session, self._most_running, urgent_only):
                if lease := self._claim(session, candidate.job_id):
                    turns.note_turn(session, candidate.client)
                    return lease
        return None

    def _claim(self, session: Session, job_id: UUID) -> Lease | None:
        # A locked row is being changed by its client, and must not hold up the other clients.
        free = select(JobRow.id).where(JobRow.id == job_id).with_for_update(skip_locked=True)
        token = uuid4()
        claimed = session.execute(
            update(JobRow)
            .where(JobRow.id == free.correlate(None).scalar_subquery())
            .where(JobRow.status == Status.QUEUED)
            .values(
                status=Status.RUNNING,
                attempts=JobRow.attempts + 1,
                lease_token=token,
                started_at=now(),
                lease_expires_at=database_time(session) + self._duration,
            )
            .returning(JobRow.attempts, JobRow.stop_requested)
        ).first()
        if claimed is None:
            return None
        return Lease(job_id, token, claimed.attempts, claimed.stop_requested)

    def gzipped_request(self, lease: Lease) -> bytes | None:
        """None if the job was deleted."""
        query = select(RequestRow.gzipped_document).where(RequestRow.job_id == lease.job_id)
        with reading(self._sessions) as session:
            return session.scalar(query)

    def gzipped_history(self, lease: Lease) -> bytes | None:
        """None if the job uses no stored history, or was deleted."""
        records = select(HistoryRow.gzipped_records).join(HistoryUseRow)
        with reading(self._sessions) as session:
            return session.scalar(records.where(HistoryUseRow.job_id == lease.job_id))

    def renew(self, lease: Lease, progress: Progress | None) -> Lease | None:
        """Extend the lease and publish the progress. None if the lease is lost."""
        with self._sessions.begin() as session:
            return _write(
                session,
                lease,
                lease_expires_at=database_time(session) + self._duration,
                progress=progress and progress.model_dump(mode="json"),
            )

    def succeed(self, lease: Lease, progress: Progress, parts: PartRows) -> bool:
        """Store the result together with the status. False if the lease is lost."""
        success = ending(Status.SUCCEEDED, progress=progress.model_dump(mode="json"))
        with self._sessions.begin() as session:
            if _write(session, lease, **success) is None:
                return False
            for table, rows in parts.items():
                if rows:
                    own = [row | {"job_id": lease.job_id} for row in rows]
                    session.connection().execute(insert(table), own)
            queue_endings(session, [lease.job_id])
            solve = tallies.of_solve(progress.elapsed_seconds)
            tallies.add(session, {Status.SUCCEEDED: 1, **solve})
        return True

    def fail(self, lease: Lease, failure: Failure) -> bool:
        """False if the lease is lost."""
        with self._sessions.begin() as session:
            if _write(session, lease, **_failing(failure)) is None:
                return False
            queue_endings(session, [lease.job_id])
            tallies.add(session, {Status.FAILED: 1})
        return True

    def release(self, lease: Lease) -> None:
        """Hand a job back at shutdown. That is no fault of the job's, so it costs no attempt."""
        with self._sessions.begin() as session:
            _write(session, lease, **_BACK_IN_QUEUE, attempts=JobRow.attempts - 1)

    def take_back_expired(self) -> dict[UUID, Status]:
        """Queue again the jobs whose worker went silent; fail those that are out of attempts."""
        lost = Failure(
            code="worker_lost",
            detail=f"The job lost its worker on each of {self._max_attempts} attempts. "
            "It may need more memory than the workers have",
        )
        with self._sessions.begin() as session:
            is_late = JobRow.lease_expires_at < database_time(session)
            expired = JobRow.status == Status.RUNNING, is_late
            # A locked row is being written by its worker, and must not hold up the others.
            ids = session.scalars(
                select(JobRow.id).where(*expired).with_for_update(skip_locked=True)
            ).all()
            if not ids:
                return {}
            change = update(JobRow).where(JobRow.id.in_(ids), *expired).returning(JobRow.id)
            spent = JobRow.attempts >= self._max_attempts
            failed = session.scalars(change.where(spent).values(_failing(lost))).all()
            retried = session.scalars(change.values(_BACK_IN_QUEUE)).all()
            queue_endings(session, failed)
            tallies.add(session, {Status.FAILED: len(failed), tallies.RETRIED: len(retried)})
        return dict.fromkeys(failed, Status.FAILED) | dict.fromkeys(retried, Status.QUEUED)

    def delete_finished(self, before: datetime, most: int) -> int:
        old = select(JobRow.id).where(JobRow.finished_at < before).limit(most)
        with self._sessions.begin() as session:
            ids = session.scalars(old.with_for_update(skip_locked=True)).all()
            if ids:
                session.execute(delete(JobRow).where(JobRow.id.in_(ids)))
        return len(ids)

    def purge_histories(self) -> None:
        with self._sessions.begin() as session:
            purge_unused(session)


def _write(session: Session, lease: Lease, **values: object) -> Lease | None:
    stop_requested = session.scalar(
        update(JobRow)
        .where(JobRow.id == lease.job_id, JobRow.lease_token == lease.token)
        .values(values)
        .returning(JobRow.stop_requested)
    )
    return None if stop_requested is None else replace(lease, stop_requested=stop_requested)


def _failing(failure: Failure) -> dict[str, object]:
    return ending(Status.FAILED, error=failure.model_dump(mode="json"))
