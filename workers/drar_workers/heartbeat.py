"""The link between a running search and its job's row."""

import logging
import math
import os
import threading
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager

from drar_app.jobs.lease_repository import Lease, LeaseRepository
from drar_app.repeating import repeating
from drar_documents.job import Failure
from drar_documents.result import Progress

# Well under the shortest lease, and quick enough for a stop request to feel prompt.
_BEAT_SECONDS = 0.25

logger = logging.getLogger(__name__)


class Heartbeat:
    """The search touches only memory; a thread renews the lease and carries news both ways."""

    def __init__(self, leases: LeaseRepository, lease: Lease) -> None:
        self._leases = leases
        self._lease = lease
        self._progress: Progress | None = None
        self._deadline = math.inf
        self._stop = threading.Event()
        if lease.stop_requested:
            self._stop.set()

    def report(self, progress: Progress) -> None:
        self._progress = finite(progress) or self._progress

    def should_stop(self) -> bool:
        return self._stop.is_set()

    def beating(self) -> AbstractContextManager[None]:
        return repeating("heartbeat", self._beat, _BEAT_SECONDS)

    @contextmanager
    def ending_within(self, seconds: float) -> Iterator[None]:
        """If the block takes longer, the job fails and this process exits to be replaced."""
        self._deadline = time.monotonic() + seconds
        try:
            yield
        finally:
            self._deadline = math.inf

    def _beat(self) -> None:
        renewed = self._leases.renew(self._lease, self._progress)
        if renewed is None or renewed.stop_requested:
            self._stop.set()
        if time.monotonic() > self._deadline:
            # A hung solver would hold a renewed lease for ever, and no thread can be killed.
            detail = "The solver ran far past its time limit, and was ended"
            self._leases.fail(self._lease, Failure(code="overran", detail=detail))
            logger.error("Job overran; this worker process exits")
            os._exit(1)


def finite(progress: Progress) -> Progress | None:
    """JSON has no NaN or infinity, and Postgres would refuse the renewal that carried one."""
    figures = {
        name: None if isinstance(value, float) and not math.isfinite(value) else value
        for name, value in progress
    }
    if figures["objective"] is None or figures["elapsed_seconds"] is None:
        return None
    return progress.model_copy(update=figures)
