"""The Celery worker behind `drar worker`. Its arguments are those of `celery worker`."""

import gc
import logging
import sys
import time

from celery import Celery, signals

from drar_app.database import DATABASE_OUTAGES, connect, outage_cause, sessions_on
from drar_app.dispatch.broker import RUN_JOB_TASK, create_celery
from drar_app.jobs.lease_repository import LeaseRepository
from drar_app.logs import configure_logging
from drar_app.settings import Settings, load_settings
from drar_workers.running import prepare_kernels, run_job

_OUTAGE_PAUSE_SECONDS = 1

logger = logging.getLogger("drar_workers.celery_worker")


def main() -> None:
    settings = load_settings()
    configure_logging(settings.log_format)
    # With a receiver here, Celery leaves logging as it is.
    signals.setup_logging.connect(lambda **_: None, weak=False)
    signals.worker_ready.connect(lambda **_: logger.info("The worker is ready"), weak=False)
    signals.worker_shutting_down.connect(
        lambda **_: logger.info("The worker stops once its jobs have ended"), weak=False
    )
    engine = connect(settings)
    # Connections must not cross a fork; each child opens its own.
    engine.dispose()
    leases = LeaseRepository(sessions_on(engine), settings)
    celery = _consumer(settings)

    @celery.task(name=RUN_JOB_TASK)
    def run_next_job() -> None:
        try:
            if lease := leases.claim_next():
                run_job(leases, lease, settings)
        except DATABASE_OUTAGES as error:
            logger.warning("The worker can't reach the database: %s", outage_cause(error))
            # Or it would use up the messages meant for workers that can.
            time.sleep(_OUTAGE_PAUSE_SECONDS)

    # Before the fork: Celery gives a child four seconds to start.
    prepare_kernels()
    # Or each child would copy all of this memory at its first collection, during a job.
    gc.freeze()
    options = ["--without-gossip", "--without-mingle", "--without-heartbeat"]
    celery.worker_main(["--quiet", "worker", *options, *sys.argv[1:]])


def _consumer(settings: Settings) -> Celery:
    celery = create_celery(
        settings,
        # A second delivery is harmless, so a dead worker's messages need not lie about for long.
        visibility_timeout=settings.lease_seconds,
        unacked_restore_interval=max(round(settings.lease_seconds / 2), 1),
        unacked_restore_throttle=1,
        # Under the shared default keys, that timeout would hit other applications' messages.
        unacked_key=f"{settings.queue}.unacked",
        unacked_index_key=f"{settings.queue}.unacked_index",
        unacked_mutex_key=f"{settings.queue}.unacked_mutex",
        socket_keepalive=True,
    )
    celery.conf.update(
        # Together these keep a busy worker from holding a message that an idle one could use.
        worker_prefetch_multiplier=1,
        task_acks_late=True,
        broker_connection_retry_on_startup=True,
        broker_connection_max_retries=None,
        worker_cancel_long_running_tasks_on_connection_loss=False,
    )
    return celery


if __name__ == "__main__":
    main()
