"""The workers' and the sweeper's queries.

Each method is one transaction, and each change of state is one conditional UPDATE. So of two
processes that race for a job, one wins and the other changes nothing.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from uuid import UUID, uuid4

from sqlalchemy import ColumnElement, DateTime, delete, func, select, update
from sqlalchemy.orm import Session

from drar.job import Failure, Status
from drar.result import Progress
from drar_app.database import Sessions
from drar_app.jobs import tallies
from drar_app.jobs.tables import NO_LEASE, JobPart, JobRow, RequestRow, ending, now
from drar_app.settings import Settings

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

    def count_queued(self) -> int:
        with self._sessions() as session:
            query = select(func.count()).where(JobRow.status == Status.QUEUED)
            return session.execute(query).scalar_one()

    def claim_next(self) -> Lease | None:
        """Take the oldest queued job, if there is one."""
        token, queued = uuid4(), JobRow.status == Status.QUEUED
        oldest = select(JobRow.id).where(queued).order_by(JobRow.created_at, JobRow.id).limit(1)
        oldest = oldest.with_for_update(skip_locked=True).correlate(None)
        with self._sessions.begin() as session:
            claimed = session.execute(
                update(JobRow)
                .where(JobRow.id == oldest.scalar_subquery(), queued)
                .values(
                    status=Status.RUNNING,
                    attempts=JobRow.attempts + 1,
                    lease_token=token,
                    started_at=now(),
                    lease_expires_at=_clock(session) + self._duration,
                )
                .returning(JobRow.id, JobRow.attempts, JobRow.stop_requested)
            ).first()
        if claimed is None:
            return None
        return Lease(claimed.id, token, claimed.attempts, claimed.stop_requested)

    def gzipped_request(self, lease: Lease) -> bytes | None:
        """None if the job was deleted."""
        query = select(RequestRow.gzipped_document).where(RequestRow.job_id == lease.job_id)
        with self._sessions() as session:
            return session.scalar(query)

    def renew(self, lease: Lease, progress: Progress | None) -> Lease | None:
        """Extend the lease and publish the progress. None if the lease is lost."""
        with self._sessions.begin() as session:
            return _write(
                session,
                lease,
                lease_expires_at=_clock(session) + self._duration,
                progress=progress and progress.model_dump(mode="json"),
            )

    def succeed(self, lease: Lease, progress: Progress, rows: Sequence[JobPart]) -> bool:
        """Store the result together with the status. False if the lease is lost."""
        success = ending(Status.SUCCEEDED, progress=progress.model_dump(mode="json"))
        with self._sessions.begin() as session:
            if _write(session, lease, **success) is None:
                return False
            session.add_all(rows)
            session.flush()
            solve = tallies.of_solve(progress.elapsed_seconds)
            tallies.add(session, {Status.SUCCEEDED: 1, **solve})
        return True

    def fail(self, lease: Lease, failure: Failure) -> bool:
        """False if the lease is lost."""
        with self._sessions.begin() as session:
            if _write(session, lease, **_failing(failure)) is None:
                return False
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
            expired = JobRow.status == Status.RUNNING, JobRow.lease_expires_at < _clock(session)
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
            tallies.add(session, {Status.FAILED: len(failed), tallies.RETRIED: len(retried)})
        return dict.fromkeys(failed, Status.FAILED) | dict.fromkeys(retried, Status.QUEUED)

    def delete_finished(self, before: datetime, most: int) -> int:
        old = select(JobRow.id).where(JobRow.finished_at < before).limit(most)
        with self._sessions.begin() as session:
            ids = session.scalars(old.with_for_update(skip_locked=True)).all()
            if ids:
                session.execute(delete(JobRow).where(JobRow.id.in_(ids)))
        return len(ids)


def _clock(session: Session) -> datetime | ColumnElement[datetime]:
    """The database's time. All who use one SQLite file share a machine, and so a clock."""
    if session.get_bind().dialect.name == "sqlite":
        return now()
    return func.statement_timestamp(type_=DateTime(timezone=True))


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
