"""Dispatch to a worker process of the API's own."""

import logging
import socket
import subprocess
import threading
from contextlib import suppress
from typing import Self

from drar_app.processes import module_command

_RESTART_PAUSE_SECONDS = 1
_EXIT_GRACE_SECONDS = 5
_SHORTEST_SILENCE_SECONDS = 5

logger = logging.getLogger(__name__)


class EmbeddedDispatcher:
    """Keeps one worker running for the length of a `with` block.

    The worker's standard input is a socket: a byte wakes it, and the socket's end makes it exit.
    The system closes the socket however this process dies, so the worker can't outlive it. The
    worker sends a pulse the other way, and is replaced if that stops: no other could take over.
    """

    def __init__(self, lease_seconds: float) -> None:
        self._longest_silence = max(lease_seconds, _SHORTEST_SILENCE_SECONDS)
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

    def announce(self, queued: int) -> None:
        if queued:
            # A worker that is gone is being replaced, and its successor looks for work at once.
            with self._replacing, suppress(OSError):
                self._line.send(b"!", socket.MSG_DONTWAIT)

    def probe(self) -> None:
        if self._worker.poll() is not None:
            raise ConnectionError("The worker is being replaced")

    def _supervise(self) -> None:
        while True:
            self._wait_until_silent()
            self._worker.kill()
            exit_code = self._worker.wait()
            self._closing.wait(_RESTART_PAUSE_SECONDS)
            with self._replacing:
                self._line.close()
                if self._closing.is_set():
                    return
                logger.warning("The worker ended with code %d; starting another", exit_code)
                self._start_worker()

    def _wait_until_silent(self) -> None:
        # The first pulse may be long in coming, if the solver has to be compiled.
        with suppress(OSError):
            while self._line.recv(4096):
                self._line.settimeout(self._longest_silence)

    def _start_worker(self) -> None:
        self._line, workers_end = socket.socketpair()
        with workers_end:
            # In a session of its own, so that Ctrl-C reaches the API alone.
            self._worker = subprocess.Popen(
                module_command("drar_workers.embedded"),
                stdin=workers_end.fileno(),
                start_new_session=True,
            )
        logger.info("Started worker process %d", self._worker.pid)
