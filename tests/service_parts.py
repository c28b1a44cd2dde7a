"""The service's parts, put together in the test's own process."""

import copy
import gzip
import json
import time
from dataclasses import replace
from datetime import timedelta

import psycopg
from prometheus_client.parser import text_string_to_metric_families
from sqlalchemy import delete, text, update

from drar_app.checks.tasks import CheckedRequest
from drar_app.database import sessions_on
from drar_app.http.openapi import EXAMPLE_REQUEST
from drar_app.jobs.lease_repository import LeaseRepository
from drar_app.jobs.service import JobService
from drar_app.jobs.tables import HistoryRow, JobRow, TallyRow, TurnRow, WebhookRow, WorkerRow, now
from drar_documents.job import Job
from drar_workers.running import run_job


def small_request(**changes):
    return copy.deepcopy(EXAMPLE_REQUEST) | changes


def eventually(look, seconds=240):
    """The first truthy answer. The deadline only ends a hang, and allows for compiling."""
    deadline = time.monotonic() + seconds
    while not (answer := look()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.03)
    return answer


def metrics(api):
    """Each sample's value, by its name followed by its labels' values."""
    families = text_string_to_metric_families(api.get("/metrics").raise_for_status().text)
    samples = (sample for family in families for sample in family.samples)
    return {" ".join([sample.name, *sample.labels.values()]): sample.value for sample in samples}


def set_read_only(postgres, wanted):
    """Open sessions are affected too, as when a primary is demoted."""
    setting, value = "default_transaction_read_only", "on" if wanted else "off"
    with psycopg.connect(postgres.url, autocommit=True) as admin:
        admin.execute(f"ALTER SYSTEM SET {setting} = {value}")
        admin.execute("SELECT pg_reload_conf()")
        eventually(lambda: admin.execute(f"SHOW {setting}").fetchone() == (value,))


class Store:
    def __init__(self, settings, engine):
        self.settings = settings
        self.engine = engine
        self.sessions = sessions_on(engine)
        self.leases = LeaseRepository(self.sessions, settings)
        self.jobs = JobService(self.sessions, "default", max_queued_jobs=1000)
        self.clear()

    def clear(self):
        with self.sessions.begin() as session:
            for table in (JobRow, HistoryRow, TallyRow, TurnRow, WebhookRow, WorkerRow):
                session.execute(delete(table))

    def submit(self, key=None, client="default", priority=None, **changes):
        document = gzip.compress(json.dumps(small_request(**changes)).encode())
        jobs = replace(self.jobs, client=client)
        return jobs.submit(CheckedRequest(None, document), "digest", key, priority=priority).id

    def job(self, job_id):
        with self.sessions() as session:
            return Job.model_validate(session.get(JobRow, job_id))

    def run_next(self):
        run_job(self.leases, self.leases.claim_next(), self.settings)

    def expire_leases(self):
        with self.sessions.begin() as session:
            session.execute(update(JobRow).values(lease_expires_at=now() - timedelta(seconds=1)))

    def sql(self, query):
        with self.sessions() as session:
            return [tuple(row) for row in session.execute(text(query))]
