"""Whose job starts next. Clients take turns, so that one's backlog never delays another."""

from collections.abc import Sequence
from typing import NamedTuple
from uuid import UUID

from sqlalchemy import ColumnElement, ScalarSelect, Select, func, select
from sqlalchemy.orm import Session, aliased

from drar.job import Status
from drar_app.database import upsert
from drar_app.jobs.tables import JobRow, TurnRow


class Candidate(NamedTuple):
    job_id: UUID
    client: str


def candidates(session: Session, most_running: int | None) -> Sequence[Candidate]:
    """The oldest queued job of each client that may start one, in the order of their turns."""
    running = _counts(session, Status.RUNNING)
    oldest = [
        job
        for job in session.execute(_OLDEST_OF_EACH_CLIENT)
        if most_running is None or running.get(job.client, 0) < most_running
    ]
    # A job that lost its worker has had its turn, and does not wait for another.
    oldest.sort(key=lambda job: (not job.attempts, running.get(job.client, 0), job.last_turn))
    return [Candidate(job.id, job.client) for job in oldest]


def note_turn(session: Session, client: str) -> None:
    latest = session.scalar(select(func.max(TurnRow.last_turn))) or 0
    upsert(session, TurnRow, client=client, last_turn=latest + 1)


def count_startable(session: Session, most_running: int | None) -> int:
    queued = _counts(session, Status.QUEUED)
    if most_running is None:
        return sum(queued.values())
    running = _counts(session, Status.RUNNING)
    return sum(
        max(min(count, most_running - running.get(client, 0)), 0)
        for client, count in queued.items()
    )


def _counts(session: Session, status: Status) -> dict[str, int]:
    query = select(JobRow.client, func.count()).where(JobRow.status == status)
    return dict(session.execute(query.group_by(JobRow.client)).all())


def _first_queued(after_client: ColumnElement[str] | str) -> ScalarSelect[UUID]:
    job = aliased(JobRow)
    later = select(job.id).where(job.status == Status.QUEUED, job.client > after_client)
    first = later.order_by(job.client, job.created_at, job.id).limit(1)
    return first.correlate_except(job).scalar_subquery()


def _oldest_of_each_client() -> Select[UUID, str, int, int]:
    """Hops along the index from client to client, so the length of a backlog costs nothing."""
    jobs = select(JobRow.id, JobRow.client, JobRow.attempts, JobRow.created_at)
    oldest = jobs.where(JobRow.id == _first_queued("")).cte("oldest", recursive=True)
    oldest = oldest.union_all(
        jobs.join_from(oldest, JobRow, JobRow.id == _first_queued(oldest.c.client))
    )
    last_turn = func.coalesce(TurnRow.last_turn, 0).label("last_turn")
    return (
        select(oldest.c.id, oldest.c.client, oldest.c.attempts, last_turn)
        .outerjoin(TurnRow, TurnRow.client == oldest.c.client)
        .order_by(oldest.c.created_at, oldest.c.id)
    )


_OLDEST_OF_EACH_CLIENT = _oldest_of_each_client()
