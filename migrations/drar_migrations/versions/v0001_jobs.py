"""Jobs, with their requests, results, route legs and risk metrics, and the tallies."""

from uuid import UUID

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None

_MOMENT = sa.DateTime(timezone=True)


def upgrade() -> None:
    op.create_table(
        "jobs",
        sa.Column("id", sa.Uuid, primary_key=True),
        sa.Column("client", sa.Text, nullable=False),
        sa.Column("name", sa.Text),
        sa.Column("status", sa.Text, nullable=False),
        sa.Column("stop_requested", sa.Boolean, nullable=False),
        sa.Column("progress", sa.JSON),
        sa.Column("error", sa.JSON),
        sa.Column("created_at", _MOMENT, nullable=False),
        sa.Column("started_at", _MOMENT),
        sa.Column("finished_at", _MOMENT),
        sa.Column("attempts", sa.Integer, nullable=False),
        sa.Column("lease_token", sa.Uuid),
        sa.Column("lease_expires_at", _MOMENT),
        sa.Column("idempotency_key", sa.Text),
        sa.Column("body_sha256", sa.Text, nullable=False),
    )
    op.create_index("jobs_by_client", "jobs", ["client", "created_at", "id"])
    op.create_index("jobs_by_status", "jobs", ["status", "created_at", "id"])
    op.create_index("jobs_by_client_and_status", "jobs", ["client", "status", "created_at", "id"])
    op.create_index("jobs_by_end", "jobs", ["finished_at"])
    op.create_index("jobs_by_idempotency_key", "jobs", ["client", "idempotency_key"], unique=True)
    op.create_table(
        "tallies",
        sa.Column("name", sa.Text, primary_key=True),
        sa.Column("total", sa.Double, nullable=False),
    )
    op.create_table(
        "job_requests", _job_id(), sa.Column("gzipped_document", sa.LargeBinary, nullable=False)
    )
    op.create_table("job_results", _job_id(), sa.Column("document", sa.Text, nullable=False))
    op.create_table(
        "route_legs",
        _job_id(),
        sa.Column("aircraft", sa.Text, primary_key=True),
        sa.Column("position", sa.Integer, primary_key=True),
        sa.Column("flight", sa.Text, nullable=False),
        sa.Column("origin", sa.Text, nullable=False),
        sa.Column("destination", sa.Text, nullable=False),
        sa.Column("departure", _MOMENT, nullable=False),
        sa.Column("arrival", _MOMENT, nullable=False),
        sa.Column("slack_minutes", sa.Double),
        sa.Column("mean_propagated_delay", sa.Double, nullable=False),
        sa.Column("long_delay_probability", sa.Double, nullable=False),
    )
    op.create_table(
        "risk_metrics",
        _job_id(),
        sa.Column("routing", sa.Text, primary_key=True),
        sa.Column("scenarios", sa.Text, primary_key=True),
        sa.Column("scenario_count", sa.Integer, nullable=False),
        sa.Column("objective", sa.Double),
        sa.Column("mean_propagated_delay", sa.Double, nullable=False),
        sa.Column("std_propagated_delay", sa.Double, nullable=False),
        sa.Column("long_delay_probability", sa.Double, nullable=False),
        sa.Column("long_delay_share", sa.Double, nullable=False),
        sa.Column("worst_case_propagated_delay", sa.Double),
        sa.Column("worst_case_long_delay_probability", sa.Double),
        *(sa.Column(f"max_delay_p{p}", sa.Double, nullable=False) for p in (50, 75, 90, 95, 99)),
    )


def _job_id() -> sa.Column[UUID]:
    return sa.Column(
        "job_id", sa.Uuid, sa.ForeignKey("jobs.id", ondelete="CASCADE"), primary_key=True
    )
