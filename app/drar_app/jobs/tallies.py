"""Running totals, written in the transaction that they count. So each event counts exactly once.

A job's ending is counted under its status.
"""

import math
from collections import defaultdict
from collections.abc import Mapping

from sqlalchemy import select
from sqlalchemy.orm import Session

from drar_app.database import insert_into
from drar_app.jobs.tables import TallyRow

SUBMITTED = "submitted"
RETRIED = "retried"
WEBHOOK_OUTCOMES = {name: f"webhooks_{name}" for name in ("delivered", "failed", "abandoned")}
SOLVE_SECONDS = "solve_seconds"
SOLVE_BUCKETS = {
    bound: f"solves_within_{bound:g}"
    for bound in (0.1, 1.0, 5.0, 15.0, 65.0, 180.0, 600.0, 3600.0, math.inf)
}


def add(session: Session, amounts: Mapping[str, float]) -> None:
    """Call once, as a transaction's last write: the order of locks then rules out deadlock."""
    rows = [{"name": name, "total": amounts[name]} for name in sorted(amounts)]
    statement = insert_into(session, TallyRow).values(rows)
    raised = {"total": TallyRow.total + statement.excluded.total}
    session.execute(statement.on_conflict_do_update(index_elements=["name"], set_=raised))


def of_solve(seconds: float) -> dict[str, float]:
    within = {name: 1.0 for bound, name in SOLVE_BUCKETS.items() if seconds <= bound}
    return {SOLVE_SECONDS: seconds, **within}


def read(session: Session) -> Mapping[str, float]:
    """What has never happened reads as zero."""
    return defaultdict(float, {row.name: row.total for row in session.scalars(select(TallyRow))})
