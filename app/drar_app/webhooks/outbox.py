"""The endings that clients have yet to hear of. Several APIs may work through them at once."""

import random
from collections.abc import Collection
from datetime import datetime, timedelta
from uuid import UUID

from sqlalchemy import ColumnElement, and_, delete, insert, literal, select, type_coerce, update
from sqlalchemy.orm import Session

from drar_app.database import Sessions, database_time
from drar_app.jobs import tallies
from drar_app.jobs.tables import JobRow, WebhookRow
from drar_app.webhooks.message import Message

PATIENCE = timedelta(days=1)
_FIRST_PAUSE_SECONDS = 1
_LONGEST_PAUSE_SECONDS = 3600
# Beyond an attempt's own time, so that its outcome is stored before another API repeats it.
_CLAIM_MARGIN_SECONDS = 5


def queue_endings(session: Session, job_ids: Collection[UUID]) -> None:
    """Call in the transaction that ends the jobs. Only the APIs know who has a receiver."""
    due_at = type_coerce(database_time(session), WebhookRow.due_at.type)
    ended = select(JobRow.id, JobRow.client, JobRow.status, JobRow.finished_at, due_at, literal(0))
    columns = ["job_id", "client", "status", "ended_at", "due_at", "attempts"]
    session.execute(insert(WebhookRow).from_select(columns, ended.where(JobRow.id.in_(job_ids))))


class Outbox:
    """Each method is one transaction."""

    def __init__(self, sessions: Sessions, attempt_seconds: float) -> None:
        self._sessions = sessions
        self._claim_duration = timedelta(seconds=attempt_seconds + _CLAIM_MARGIN_SECONDS)

    def with_due_messages(self, clients: Collection[str]) -> list[str]:
        with self._sessions() as session:
            due = WebhookRow.client.in_(clients), WebhookRow.due_at <= database_time(session)
            return list(session.scalars(select(WebhookRow.client).where(*due).distinct()))

    def claim(self, client: str, most: int) -> list[Message]:
        """Should this process die with them, they fall due again by themselves."""
        with self._sessions.begin() as session:
            now = database_time(session)
            due = WebhookRow.client == client, WebhookRow.due_at <= now
            longest_due = select(WebhookRow.job_id).where(*due).order_by(WebhookRow.due_at)
            ids = session.scalars(longest_due.limit(most).with_for_update(skip_locked=True)).all()
            claimed = session.scalars(
                update(WebhookRow)
                .where(WebhookRow.job_id.in_(ids), *due)
                .values(attempts=WebhookRow.attempts + 1, due_at=now + self._claim_duration)
                .returning(WebhookRow)
            )
            return [Message(r.job_id, client, r.status, r.ended_at, r.attempts) for r in claimed]

    def note_delivery(self, message: Message) -> None:
        with self._sessions.begin() as session:
            session.execute(delete(WebhookRow).where(WebhookRow.job_id == message.job_id))
            tallies.add(session, {tallies.WEBHOOK_OUTCOMES["delivered"]: 1})

    def note_failure(self, message: Message, asked_pause_seconds: float = 0) -> bool:
        """True if that was the last attempt."""
        seconds = min(_FIRST_PAUSE_SECONDS * 2 ** (message.attempt - 1), _LONGEST_PAUSE_SECONDS)
        # Messages that failed together should not all come back together.
        seconds *= random.uniform(0.5, 1)
        seconds += min(asked_pause_seconds, PATIENCE.total_seconds())
        # If another API has claimed the message since, its attempt counts instead.
        ours = and_(WebhookRow.job_id == message.job_id, WebhookRow.attempts == message.attempt)
        with self._sessions.begin() as session:
            now = database_time(session)
            give_up = delete(WebhookRow).where(ours, _is_old(now)).returning(WebhookRow.job_id)
            was_last = session.scalar(give_up) is not None
            later = now + timedelta(seconds=seconds)
            session.execute(update(WebhookRow).where(ours).values(due_at=later))
            outcome = "abandoned" if was_last else "failed"
            tallies.add(session, {tallies.WEBHOOK_OUTCOMES[outcome]: 1})
        return was_last

    def drop_unaddressed(self, clients_with_receivers: Collection[str]) -> None:
        """Only old ones, so that an API that was started without the setting loses nothing."""
        others = WebhookRow.client.not_in(clients_with_receivers)
        with self._sessions.begin() as session:
            session.execute(delete(WebhookRow).where(others, _is_old(database_time(session))))


def _is_old(now: datetime | ColumnElement[datetime]) -> ColumnElement[bool]:
    return WebhookRow.ended_at < now - PATIENCE
