"""The Celery workers that are alive, as each reports itself to the database."""

import socket
from datetime import timedelta
from uuid import uuid4

from sqlalchemy import delete, func, select

from drar_app.database import Sessions, database_time, upsert
from drar_app.jobs.tables import WorkerRow
from drar_app.monitoring.vitals import Trouble, crash_memory, longest_silence
from drar_app.settings import Settings

_LONGEST_ABSENCE_SECONDS = 10
_KEPT_AFTER_DEATH = timedelta(days=1)


class RosterEntry:
    """One worker's row. It is removed at an orderly exit, so one that expires marks a crash."""

    def __init__(self, sessions: Sessions, settings: Settings) -> None:
        self._sessions = sessions
        self._id, self._host = uuid4(), socket.gethostname()
        self._validity = timedelta(seconds=min(longest_silence(settings), _LONGEST_ABSENCE_SECONDS))
        self._crash_memory = timedelta(seconds=crash_memory(settings))

    def inherited_crashes(self) -> int:
        """How many crashes in a row led up to this worker's start on its machine."""
        with self._sessions.begin() as session:
            now, expiry = database_time(session), WorkerRow.expires_at
            session.execute(delete(WorkerRow).where(expiry < now - _KEPT_AFTER_DEATH))
            just_died = WorkerRow.host == self._host, expiry.between(now - self._crash_memory, now)
            return session.scalar(select(func.max(WorkerRow.crashes + 1)).where(*just_died)) or 0

    def report(self, trouble: Trouble | None, crashes: int) -> None:
        with self._sessions.begin() as session:
            upsert(
                session,
                WorkerRow,
                id=self._id,
                host=self._host,
                expires_at=database_time(session) + self._validity,
                trouble=trouble,
                crashes=crashes,
            )

    def remove(self) -> None:
        with self._sessions.begin() as session:
            session.execute(delete(WorkerRow).where(WorkerRow.id == self._id))


def troubles_of_live_workers(sessions: Sessions, host: str | None) -> set[str | None]:
    """None stands for a sound worker."""
    with sessions() as session:
        query = select(WorkerRow.trouble).where(WorkerRow.expires_at > database_time(session))
        return set(session.scalars(query if host is None else query.where(WorkerRow.host == host)))
