"""Clients' turns, an index that finds each one's oldest queued job, live workers and webhooks."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    op.create_index("jobs_by_status_and_client", "jobs", ["status", "client", "created_at", "id"])
    op.drop_index("jobs_by_client_and_status", "jobs")
    op.create_table(
        "turns",
        sa.Column("client", sa.Text, primary_key=True),
        sa.Column("last_turn", sa.BigInteger, nullable=False),
    )
    op.create_table(
        "workers",
        sa.Column("id", sa.Uuid, primary_key=True),
        sa.Column("host", sa.Text, nullable=False),
        sa.Column("expires_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("trouble", sa.Text),
        sa.Column("crashes", sa.Integer, nullable=False),
    )
    op.create_table(
        "webhooks",
        sa.Column("job_id", sa.Uuid, primary_key=True),
        sa.Column("client", sa.Text, nullable=False),
        sa.Column("status", sa.Text, nullable=False),
        sa.Column("ended_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("due_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("attempts", sa.Integer, nullable=False),
    )
    op.create_index("webhooks_by_client", "webhooks", ["client", "due_at"])
