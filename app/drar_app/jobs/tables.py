"""The tables. A change here needs a migration; docs/architecture.md says how to make one."""

from datetime import UTC, datetime
from typing import Any
from uuid import UUID, uuid4

from sqlalchemy import (
    JSON,
    BigInteger,
    DateTime,
    Dialect,
    Double,
    ForeignKey,
    Index,
    Text,
    TypeDecorator,
)
from sqlalchemy.orm import DeclarativeBase, Mapped, mapped_column, registry


def now() -> datetime:
    return datetime.now(UTC)


class _UtcDateTime(TypeDecorator[datetime]):
    """SQLite drops a time's offset, so times go in and come out as UTC."""

    impl = DateTime(timezone=True)
    cache_ok = True

    def process_bind_param(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        return value and value.astimezone(UTC)

    def process_result_value(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        return value and (value.astimezone(UTC) if value.tzinfo else value.replace(tzinfo=UTC))


class Table(DeclarativeBase):
    registry = registry(
        type_annotation_map={
            str: Text,
            float: Double,
            datetime: _UtcDateTime,
            dict[str, Any]: JSON(none_as_null=True),
        }
    )


class JobRow(Table):
    """What a poll reads. Anything large belongs in another table."""

    __tablename__ = "jobs"
    __table_args__ = (
        Index("jobs_by_client", "client", "created_at", "id"),
        Index("jobs_by_status", "status", "created_at", "id"),
        Index("jobs_by_status_and_client", "status", "client", "created_at", "id"),
        Index("jobs_by_priority", "status", "client", "priority", "created_at", "id"),
        Index("jobs_by_end", "finished_at"),
        Index("jobs_by_idempotency_key", "client", "idempotency_key", unique=True),
    )

    id: Mapped[UUID] = mapped_column(primary_key=True, default=uuid4)
    client: Mapped[str]
    name: Mapped[str | None]
    status: Mapped[str]
    stop_requested: Mapped[bool] = mapped_column(default=False)
    progress: Mapped[dict[str, Any] | None]
    error: Mapped[dict[str, Any] | None]
    created_at: Mapped[datetime] = mapped_column(default=now)
    started_at: Mapped[datetime | None]
    finished_at: Mapped[datetime | None]
    attempts: Mapped[int] = mapped_column(default=0)
    # The fencing token: new at each claim, and a condition of every write by a worker.
    lease_token: Mapped[UUID | None]
    # By the database's clock, so that the machines' clocks need not agree.
    lease_expires_at: Mapped[datetime | None]
    idempotency_key: Mapped[str | None]
    body_sha256: Mapped[str]
    # No foreign key, since a job outlives its parent.
    parent: Mapped[UUID | None]
    priority: Mapped[str] = mapped_column(server_default="normal")


NO_LEASE = {"lease_token": None, "lease_expires_at": None}


def ending(status: str, **values: object) -> dict[str, object]:
    """The columns that end a job. They void its lease, so its worker can't end it again."""
    return {"status": status, "finished_at": now(), **NO_LEASE, **values}


class TallyRow(Table):
    """A running total for /metrics, which outlasts the jobs that it counts."""

    __tablename__ = "tallies"

    name: Mapped[str] = mapped_column(primary_key=True)
    total: Mapped[float]


class TurnRow(Table):
    """When a client last had a job started. Apart from the jobs, which a client can delete."""

    __tablename__ = "turns"

    client: Mapped[str] = mapped_column(primary_key=True)
    last_turn: Mapped[int] = mapped_column(BigInteger)


class WorkerRow(Table):
    """A Celery worker's latest word on its own health."""

    __tablename__ = "workers"

    id: Mapped[UUID] = mapped_column(primary_key=True)
    host: Mapped[str]
    expires_at: Mapped[datetime]
    trouble: Mapped[str | None]
    crashes: Mapped[int]


class WebhookRow(Table):
    """An ending that its client has yet to hear of. It outlasts the job."""

    __tablename__ = "webhooks"
    __table_args__ = (Index("webhooks_by_client", "client", "due_at"),)

    job_id: Mapped[UUID] = mapped_column(primary_key=True)
    client: Mapped[str]
    status: Mapped[str]
    ended_at: Mapped[datetime]
    # By the database's clock.
    due_at: Mapped[datetime]
    attempts: Mapped[int]


class HistoryRow(Table):
    """Past flights, stored once for many jobs. Once deleted, it stays only for those jobs."""

    __tablename__ = "histories"
    __table_args__ = (Index("histories_by_deletion", "deleted_at", "client"),)

    id: Mapped[UUID] = mapped_column(primary_key=True, default=uuid4)
    client: Mapped[str]
    body_sha256: Mapped[str]
    records: Mapped[int]
    size_bytes: Mapped[int] = mapped_column(BigInteger)
    created_at: Mapped[datetime] = mapped_column(default=now)
    deleted_at: Mapped[datetime | None]
    gzipped_records: Mapped[bytes] = mapped_column(deferred=True)


class JobPart(Table):
    """A row that is deleted with its job."""

    __abstract__ = True

    job_id: Mapped[UUID] = mapped_column(
        ForeignKey("jobs.id", ondelete="CASCADE"), primary_key=True, sort_order=-1
    )


PartRows = dict[type[JobPart], list[dict[str, object]]]
"""By table, and with no `job_id`. As objects, a week's legs would take longer than their insert."""


class RequestRow(JobPart):
    __tablename__ = "job_requests"

    # Compressed, a large request passes through the API without holding up its polls.
    gzipped_document: Mapped[bytes]


class HistoryUseRow(JobPart):
    __tablename__ = "job_histories"
    __table_args__ = (Index("job_histories_by_history", "history_id"),)

    history_id: Mapped[UUID] = mapped_column(ForeignKey("histories.id"))


class ResultRow(JobPart):
    __tablename__ = "job_results"

    document: Mapped[str]


class RouteLegRow(JobPart):
    __tablename__ = "route_legs"

    aircraft: Mapped[str] = mapped_column(primary_key=True)
    position: Mapped[int] = mapped_column(primary_key=True)
    flight: Mapped[str]
    origin: Mapped[str]
    destination: Mapped[str]
    departure: Mapped[datetime]
    arrival: Mapped[datetime]
    slack_minutes: Mapped[float | None]
    mean_propagated_delay: Mapped[float]
    long_delay_probability: Mapped[float]


class RiskMetricsRow(JobPart):
    __tablename__ = "risk_metrics"

    routing: Mapped[str] = mapped_column(primary_key=True)
    scenarios: Mapped[str] = mapped_column(primary_key=True)
    scenario_count: Mapped[int]
    objective: Mapped[float | None]
    mean_propagated_delay: Mapped[float]
    std_propagated_delay: Mapped[float]
    long_delay_probability: Mapped[float]
    long_delay_share: Mapped[float]
    worst_case_propagated_delay: Mapped[float | None]
    worst_case_long_delay_probability: Mapped[float | None]
    max_delay_p50: Mapped[float]
    max_delay_p75: Mapped[float]
    max_delay_p90: Mapped[float]
    max_delay_p95: Mapped[float]
    max_delay_p99: Mapped[float]
