"""Why accepted work can't progress. Causes that name hosts go only to the log."""

import logging
from pathlib import Path

from sqlalchemy import Engine

from drar_app.database import require_writable, sessions_on
from drar_app.disks import has_room, has_temporary_room
from drar_app.dispatch import Dispatcher
from drar_app.migrating import require_current_schema
from drar_app.monitoring.roster import troubles_of_live_workers
from drar_app.monitoring.vitals import Trouble
from drar_app.outages import (
    DATABASE_FULL,
    DATABASE_OUTAGES,
    outage_cause,
    outage_summary,
    was_just_full,
)
from drar_app.settings import Settings, SetupError
from drar_documents.errors import Fault

logger = logging.getLogger(__name__)


def readiness_faults(
    settings: Settings, engine: Engine, dispatcher: Dispatcher, host: str | None = None
) -> list[Fault]:
    """With a `host`, only the workers on that machine count."""
    try:
        faults = _faults_seen_in_database(settings, engine, host)
    except DATABASE_OUTAGES as error:
        logger.warning("Can't use the database: %s", outage_cause(error))
        faults = [_fault("database", outage_summary(error))]
    except SetupError as error:
        faults = [_fault("schema", str(error))]
    if (fault := dispatcher.fault()) and fault.message not in [f.message for f in faults]:
        faults.append(fault)
    if not has_temporary_room():
        faults.append(_fault("temporary_files", "TMPDIR is full, or can't be written"))
    return faults


def _faults_seen_in_database(settings: Settings, engine: Engine, host: str | None) -> list[Fault]:
    require_current_schema(engine)
    sessions = sessions_on(engine)
    require_writable(sessions)
    troubles = troubles_of_live_workers(sessions, host) if settings.broker_url else {None}
    is_cramped = engine.name == "sqlite" and not has_room(Path(str(engine.url.database)).parent)
    if is_cramped or was_just_full(engine) or Trouble.NO_ROOM in troubles:
        return [_fault("database", DATABASE_FULL)]
    # A worker that is kept for urgent jobs is sound, but not enough for the service.
    if None in troubles or (host is not None and Trouble.URGENT_ONLY in troubles):
        return []
    absent = "No worker is running" if host is None else "No worker is running on this machine"
    return [_fault("worker", text) for text in sorted(filter(None, troubles)) or [absent]]


def _fault(part: str, message: str) -> Fault:
    return Fault(pointer="", code=part, message=message)
