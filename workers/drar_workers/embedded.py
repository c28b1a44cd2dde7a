"""The embedded service's worker. It lives as long as the API holds its standard input open."""

import logging
import os
import select
import signal
import socket
import sys
import threading

from drar_app.database import connect, sessions_on
from drar_app.jobs.lease_repository import Lease, LeaseRepository
from drar_app.logs import configure_logging
from drar_app.monitoring.vitals import PULSE_SECONDS
from drar_app.outages import DATABASE_OUTAGES, outage_cause
from drar_app.settings import Settings, load_settings
from drar_workers.pulse import Pulse
from drar_workers.running import prepare_kernels, run_job

logger = logging.getLogger("drar_workers.embedded")


class EmbeddedWorker:
    def __init__(self, settings: Settings, pulse_line: int) -> None:
        engine = connect(settings)
        self._leases = LeaseRepository(sessions_on(engine), settings)
        self._settings = settings
        self._lease: Lease | None = None
        self._claiming = threading.Lock()
        self.pulse = Pulse(pulse_line, engine)
        self.wake_up = threading.Event()

    def work(self) -> None:
        """Run jobs for ever. A crash ends the process, so that the API starts another."""
        try:
            prepare_kernels()
            logger.info("The worker is ready")
            self.pulse.mark_ready()
            while True:
                self.wake_up.clear()
                if not self._run_next():
                    self.wake_up.wait()
        except BaseException:
            logger.exception("The worker crashed")
            os._exit(1)

    def retire(self) -> None:
        """Hand back the running job, and claim no other."""
        self._claiming.acquire()
        if self._lease is not None:
            self._leases.release(self._lease)

    def _run_next(self) -> bool:
        try:
            with self._claiming:
                self._lease = self._leases.claim_next()
            if self._lease is not None:
                with self.pulse.running_job():
                    run_job(self._leases, self._lease, self._settings)
        except DATABASE_OUTAGES as error:
            logger.warning("The worker can't use the database: %s", outage_cause(error))
            return False
        return self._lease is not None


def _listen(api: socket.socket, worker: EmbeddedWorker) -> None:
    """Returns, or raises, when the API has gone."""
    while True:
        worker.pulse.beat()
        if select.select([api], [], [], PULSE_SECONDS)[0]:
            if not api.recv(4096):
                return
            worker.wake_up.set()


def main() -> None:
    settings = load_settings()
    configure_logging(settings.log_format)
    api = socket.socket(fileno=sys.stdin.fileno())
    worker = EmbeddedWorker(settings, api.fileno())
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
    # Jobs run off the main thread, which has to stay free for the API and for signals.
    threading.Thread(target=worker.work, daemon=True).start()
    try:
        _listen(api, worker)
    finally:
        try:
            worker.retire()
        finally:
            # An orderly exit would wait for the solver's threads.
            os._exit(0)
