"""Dispatch to a worker process of the API's own."""

import logging
import socket
import subprocess
import threading
from contextlib import suppress
from typing import Self

from drar_app.monitoring.vitals import PULSE_SECONDS, Trouble, Vitals
from drar_app.processes import module_command
from drar_app.settings import Settings
from drar_documents.errors import Fault

_RESTART_PAUSE_SECONDS = 1
_EXIT_GRACE_SECONDS = 5

logger = logging.getLogger(__name__)


class EmbeddedDispatcher:
    """Keeps one worker running for the length of a `with` block.

    The worker's standard input is a socket: a byte wakes it, and the socket's end makes it exit.
    The system closes the socket however this process dies, so the worker can't outlive it. The
    worker sends a pulse the other way, and is replaced if that stops: no other could take over.
    """

    def __init__(self, settings: Settings) -> None:
        self._vitals = Vitals(settings)
        self._is_first_worker = True
        self._closing = threading.Event()
        self._replacing = threading.Lock()
        self._supervisor = threading.Thread(target=self._supervise, daemon=True)

    def __enter__(self) -> Self:
        self._start_worker()
        self._supervisor.start()
        return self

    def __exit__(self, *_: object) -> None:
        with self._replacing, suppress(OSError):
            self._closing.set()
            self._line.shutdown(socket.SHUT_WR)
        self._supervisor.join(_EXIT_GRACE_SECONDS)
        self._worker.kill()
        self._supervisor.join()

    def announce(self, startable: int, urgent: int = 0) -> None:
        if startable:
            # A worker that is gone is being replaced, and its successor looks for work at once.
            with self._replacing, suppress(OSError):
                self._line.send(b"!")

    def fault(self) -> Fault | None:
        trouble = self._vitals.trouble()
        # Only a start that follows a loss gives reason to doubt that it will succeed.
        if trouble is None or (trouble is Trouble.STARTING and self._is_first_worker):
            return None
        part = "database" if trouble is Trouble.NO_ROOM else "worker"
        return Fault(pointer="", code=part, message=trouble.value)

    def _supervise(self) -> None:
        while True:
            self._wait_until_dead_or_frozen()
            self._worker.kill()
            exit_code = self._worker.wait()
            self._is_first_worker = False
            self._vitals.forget(self._worker.pid, crashed=exit_code != 0)
            self._closing.wait(_RESTART_PAUSE_SECONDS)
            with self._replacing:
                self._line.close()
                if self._closing.is_set():
                    return
                logger.warning("The worker ended with code %d; starting another", exit_code)
                self._start_worker()

    def _wait_until_dead_or_frozen(self) -> None:
        while self._worker.poll() is None and not self._vitals.frozen():
            with suppress(subprocess.TimeoutExpired):
                self._worker.wait(PULSE_SECONDS)
            self._vitals.listen(self._line.fileno())

    def _start_worker(self) -> None:
        self._line, workers_end = socket.socketpair()
        self._line.setblocking(False)
        with workers_end:
            # In a session of its own, so that Ctrl-C reaches the API alone.
            self._worker = subprocess.Popen(
                module_command("drar_workers.embedded"),
                stdin=workers_end.fileno(),
                start_new_session=True,
            )
        self._vitals.expect(self._worker.pid)
        logger.info("Started worker process %d", self._worker.pid)
