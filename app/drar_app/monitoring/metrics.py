"""Prometheus metrics. Those of jobs come from the database, so any API reports for all workers."""

from collections.abc import Iterator
from dataclasses import dataclass

from prometheus_client import Histogram, Metric, generate_latest
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, HistogramMetricFamily
from prometheus_client.registry import Collector
from sqlalchemy import func, select

from drar_app.database import Sessions
from drar_app.jobs import tallies
from drar_app.jobs.tables import JobRow, now
from drar_documents.job import UNFINISHED, Status

HTTP_SECONDS = Histogram(
    "drar_http_request_seconds",
    "How long this process took to answer.",
    ["method", "route", "status"],
    buckets=(0.01, 0.03, 0.1, 0.3, 1, 3, 10, 60),
    registry=None,
)


def exposition(sessions: Sessions) -> bytes:
    return generate_latest(_Everything(sessions))


@dataclass
class _Everything(Collector):
    sessions: Sessions

    def collect(self) -> Iterator[Metric]:
        yield from self._queue()
        yield from self._totals()
        yield from HTTP_SECONDS.collect()

    def _queue(self) -> Iterator[Metric]:
        query = select(JobRow.status, func.count(), func.min(JobRow.created_at))
        with self.sessions() as session:
            rows = session.execute(
                query.where(JobRow.status.in_(UNFINISHED)).group_by(JobRow.status)
            ).all()
        counts = {status: count for status, count, _ in rows}
        ages = {status: (now() - oldest).total_seconds() for status, _, oldest in rows}
        for status in UNFINISHED:
            yield GaugeMetricFamily(f"drar_jobs_{status}", f"Jobs {status}.", counts.get(status, 0))
        yield GaugeMetricFamily(
            "drar_oldest_queued_job_age_seconds",
            "Since the oldest queued job was submitted; 0 if there is none.",
            max(ages.get(Status.QUEUED, 0), 0),
        )

    def _totals(self) -> Iterator[Metric]:
        with self.sessions() as session:
            totals = tallies.read(session)
        yield CounterMetricFamily("drar_jobs_submitted", "Jobs stored.", totals[tallies.SUBMITTED])
        finished = CounterMetricFamily("drar_jobs_finished", "Jobs ended.", labels=["status"])
        for status in Status:
            if status not in UNFINISHED:
                finished.add_metric([status], totals[status])
        yield finished
        yield CounterMetricFamily(
            "drar_job_retries", "Jobs queued again after losing a worker.", totals[tallies.RETRIED]
        )
        attempts = CounterMetricFamily(
            "drar_webhook_attempts", "Attempts to deliver a webhook.", labels=["outcome"]
        )
        for outcome, name in tallies.WEBHOOK_OUTCOMES.items():
            attempts.add_metric([outcome], totals[name])
        yield attempts
        yield HistogramMetricFamily(
            "drar_solve_seconds",
            "The solver's time on jobs that succeeded.",
            [
                (str(le).replace("inf", "+Inf"), totals[name])
                for le, name in tallies.SOLVE_BUCKETS.items()
            ],
            totals[tallies.SOLVE_SECONDS],
        )
