"""Whose job starts next. Clients take turns, so that one's backlog never delays another.

Priority only picks among one client's jobs, and so wins a client no turn.
"""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple
from uuid import UUID

from sqlalchemy import ColumnElement, ScalarSelect, Select, func, select
from sqlalchemy.orm import Session, aliased

from drar_app.database import upsert
from drar_app.jobs.tables import JobRow, TurnRow
from drar_documents.job import Priority, Status


class Candidate(NamedTuple):
    job_id: UUID
    client: str


class Startable(NamedTuple):
    """How many queued jobs enough workers could start now."""

    total: int
    urgent: int


# These run for every job, and building a statement takes longer than running it.
_RUNNING = (
    select(JobRow.client, func.count())
    .where(JobRow.status == Status.RUNNING)
    .group_by(JobRow.client)
)
_QUEUED = (
    select(JobRow.client, func.count(), func.count().filter(JobRow.priority == Priority.URGENT))
    .where(JobRow.status == Status.QUEUED)
    .group_by(JobRow.client)
)
_LATEST_TURN = select(func.max(TurnRow.last_turn))


def candidates(
    session: Session, most_running: int | None, urgent_only: bool
) -> Sequence[Candidate]:
    """The next job of each client that may start one, in the order of their turns."""
    running = dict(session.execute(_RUNNING).all())
    heads = [
        job
        for job in session.execute(_next_of_each_client(urgent_only))
        if most_running is None or running.get(job.client, 0) < most_running
    ]
    # A job that lost its worker has had its turn, and does not wait for another.
    heads.sort(key=lambda job: (not job.attempts, running.get(job.client, 0), job.last_turn))
    return [Candidate(job.id, job.client) for job in heads]


def note_turn(session: Session, client: str) -> None:
    latest = session.scalar(_LATEST_TURN) or 0
    upsert(session, TurnRow, client=client, last_turn=latest + 1)


def startable(session: Session, most_running: int | None) -> Startable:
    running = {} if most_running is None else dict(session.execute(_RUNNING).all())
    total = urgent = 0
    for client, own, own_urgent in session.execute(_QUEUED):
        room = own if most_running is None else max(most_running - running.get(client, 0), 0)
        total, urgent = total + min(own, room), urgent + min(own_urgent, room)
    return Startable(total, urgent)


def _waiting_client(after: ColumnElement[str] | str) -> ScalarSelect[str]:
    job = aliased(JobRow)
    later = select(job.client).where(job.status == Status.QUEUED, job.client > after)
    first = later.order_by(job.client, job.priority).limit(1)
    return first.correlate_except(job).scalar_subquery()


def _oldest_queued(client: ColumnElement[str], priority: Priority) -> ScalarSelect[UUID]:
    job = aliased(JobRow)
    # As a range it asks for an order that only the right index has. Given an equality, Postgres
    # may walk the whole backlog by age.
    has_priority = job.priority.between(priority, priority)
    own = select(job.id).where(job.status == Status.QUEUED, job.client == client, has_priority)
    first = own.order_by(job.priority, job.created_at, job.id).limit(1)
    return first.correlate_except(job).scalar_subquery()


@cache
def _next_of_each_client(urgent_only: bool) -> Select[UUID, str, int, int]:
    """Hops along the index from client to client, so the length of a backlog costs nothing."""
    waiting = select(_waiting_client("").label("client")).cte("waiting", recursive=True)
    waiting = waiting.union_all(
        select(_waiting_client(waiting.c.client)).where(waiting.c.client.is_not(None))
    )
    oldest = [_oldest_queued(waiting.c.client, priority) for priority in Priority]
    next_id = oldest[0] if urgent_only else func.coalesce(*oldest)
    heads = select(next_id.label("id"), waiting.c.client).cte("heads").prefix_with("MATERIALIZED")
    # Subqueries, since for a join Postgres may choose to read the whole table.
    attempts, created_at = (
        select(column).where(JobRow.id == heads.c.id).scalar_subquery()
        for column in (JobRow.attempts, JobRow.created_at)
    )
    last_turn = func.coalesce(TurnRow.last_turn, 0).label("last_turn")
    return (
        select(heads.c.id, heads.c.client, attempts.label("attempts"), last_turn)
        .outerjoin(TurnRow, TurnRow.client == heads.c.client)
        .where(heads.c.id.is_not(None))
        .order_by(created_at, heads.c.id)
    )
