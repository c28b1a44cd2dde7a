"""How a solver process shows its supervisor that it is alive, and what it is doing."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from sqlalchemy import Engine

from drar_app.monitoring.vitals import PULSE, Sign
from drar_app.outages import was_just_full


class Pulse:
    def __init__(self, line: int, engine: Engine) -> None:
        os.set_blocking(line, False)
        self._line = line
        self._engine = engine
        self._sign = Sign.STARTING

    def beat(self) -> None:
        """Call every `PULSE_SECONDS`. Raises ConnectionError if the supervisor has gone."""
        self._send(Sign.FOUND_DATABASE_FULL if was_just_full(self._engine) else self._sign)

    def mark_ready(self) -> None:
        self._sign = Sign.IDLE

    @contextmanager
    def running_job(self) -> Iterator[None]:
        self._sign = Sign.BUSY
        try:
            yield
        finally:
            self._sign = Sign.IDLE
        with suppress(ConnectionError):
            self._send(Sign.ENDED_JOB)

    def _send(self, sign: Sign) -> None:
        # A supervisor that has stopped reading must not hold up a job.
        with suppress(BlockingIOError):
            os.write(self._line, PULSE.pack(os.getpid(), sign))
