"""Runs a claimed job to its end. Both kinds of worker come here."""

import gc
import logging
import time
from collections.abc import Callable
from functools import cache
from typing import TypeVar

import drar
from drar.reading import read_json
from drar_app.histories.records import with_records
from drar_app.jobs.lease_repository import Lease, LeaseRepository
from drar_app.jobs.result_rows import result_rows
from drar_app.logs import log_fields
from drar_app.outages import DATABASE_OUTAGES, outage_cause
from drar_app.settings import Settings
from drar_documents.errors import RequestError
from drar_documents.job import Failure
from drar_documents.result import Progress
from drar_workers.heartbeat import Heartbeat, finite

_LONGEST_OUTAGE_SECONDS = 300
_RETRY_PAUSE_SECONDS = 0.5
_TINY_JOB_SECONDS = 0.1
_Answer = TypeVar("_Answer")

logger = logging.getLogger(__name__)


@cache
def prepare_kernels() -> None:
    """Call before taking a job, so that compiling counts against no job's time limit."""
    # The library loads these at its first solve, which would cost that job half a second.
    import drar.delays.sampler
    import drar.solver.search
    import drar.study

    drar.compile_kernels(lambda: logger.info("Compiling the solver; this happens once"))
    # Or a collection would walk all that is loaded, and a forked child would copy it.
    gc.freeze()


def run_job(leases: LeaseRepository, lease: Lease, settings: Settings) -> None:
    """Raises only if the database stays away. The job then runs again when its lease is out."""
    heartbeat, started = Heartbeat(leases, lease), time.monotonic()
    with log_fields(job_id=lease.job_id, attempt=lease.attempt), heartbeat.beating():
        logger.info("Job started")
        try:
            kept = _solve_and_store(leases, lease, heartbeat, settings)
            outcome = "succeeded"
        except DATABASE_OUTAGES:
            raise
        except Exception as error:
            failure = _failure(error)
            kept = _patiently(lambda: leases.fail(lease, failure))
            outcome = f"failed: {failure.code}"
        except SystemExit:
            # How a Celery child takes its worker's cold shutdown.
            leases.release(lease)
            logger.info("Job handed back")
            raise
        logger.info("Job %s", outcome if kept else "was cancelled or taken back")
    # The search's cycles hold its arrays. A tiny job's can wait for the collector's own turn.
    if time.monotonic() - started > _TINY_JOB_SECONDS:
        gc.collect()


def _solve_and_store(
    leases: LeaseRepository, lease: Lease, heartbeat: Heartbeat, settings: Settings
) -> bool:
    request = _stored_request(leases, lease)
    if request is None:
        return False
    with heartbeat.ending_within(request.solver.time_limit_seconds + settings.overrun_seconds):
        result = drar.solve(
            request,
            on_progress=heartbeat.report,
            should_stop=heartbeat.should_stop,
            threads=settings.threads,
        )
    final = finite(
        Progress(
            objective=result.objective,
            lower_bound=result.lower_bound,
            gap=result.gap,
            elapsed_seconds=result.solve_seconds,
        )
    )
    if final is None:
        raise ArithmeticError(f"The result's objective is {result.objective}")
    return _patiently(lambda: leases.succeed(lease, final, result_rows(request, result)))


def _stored_request(leases: LeaseRepository, lease: Lease) -> drar.Request | None:
    """None if the job was deleted."""
    document = _patiently(lambda: leases.gzipped_request(lease))
    if document is None:
        return None
    request = drar.read_request(document)
    if request.delays.history_id is None:
        return request
    records = _patiently(lambda: leases.gzipped_history(lease))
    return None if records is None else with_records(request, read_json(records))


def _patiently(query: Callable[[], _Answer]) -> _Answer:
    """Waits out a restart of the database, which should not cost a finished search."""
    deadline, warned = time.monotonic() + _LONGEST_OUTAGE_SECONDS, False
    while True:
        try:
            return query()
        except DATABASE_OUTAGES as error:
            if time.monotonic() > deadline:
                raise
            if not warned:
                logger.warning("Job waits for the database: %s", outage_cause(error))
            warned = True
            time.sleep(_RETRY_PAUSE_SECONDS)


def _failure(error: Exception) -> Failure:
    if isinstance(error, RequestError):
        return Failure.of(error)
    logger.error("Job broke the solver", exc_info=error)
    return Failure(
        code="internal_error", detail="The solver failed. The worker's log has the cause"
    )
