"""The processes that read requests.

Parsing holds the GIL for seconds on end, so in a thread it would stall every poll. A process can
also be capped in memory, and killed when it takes too long.
"""

import logging
import os
import signal
import subprocess
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from multiprocessing import Pipe
from typing import IO, Self, TypeVar, cast

from anyio import CapacityLimiter, to_thread

from drar_app.checks.history_source import HistoryWanted, find_history
from drar_app.checks.process import OUT_OF_MEMORY
from drar_app.http.problems import ApiError, CheckInterruptedError, LimitExceededError
from drar_app.processes import module_command
from drar_app.settings import Limits
from drar_documents.errors import Fault

_Answer = TypeVar("_Answer")

logger = logging.getLogger(__name__)


class CheckPool:
    """Processes start when first needed, and end with the `with` block or with this process."""

    def __init__(self, size: int, limits: Limits) -> None:
        self.limits = limits
        self._slow_lane = CapacityLimiter(size)
        self._quick_lane = CapacityLimiter(1)
        self._lock = threading.Lock()
        self._idle: list[_CheckProcess] = []
        self._started: set[_CheckProcess] = set()

    def __enter__(self) -> Self:
        self._idle.append(self._take())
        return self

    def __exit__(self, *_: object) -> None:
        with self._lock:
            for process in self._started:
                process.kill()

    async def run(
        self, task: Callable[[bytes, Limits], _Answer], body: IO[bytes], *, quick: bool = False
    ) -> _Answer:
        """Quick tasks have a process to themselves, so they never wait behind slow ones."""
        lane = self._quick_lane if quick else self._slow_lane
        return cast("_Answer", await to_thread.run_sync(self._run, task, body, limiter=lane))

    def _run(self, task: object, body: IO[bytes]) -> object:
        process = self._take()
        try:
            answer = process.ask(task, body.read(), self.limits)
        except BaseException:
            with self._lock:
                self._discard(process)
            raise
        with self._lock:
            self._idle.append(process)
        if isinstance(answer, Exception):
            raise answer
        return answer

    def _take(self) -> "_CheckProcess":
        with self._lock:
            while self._idle:
                process = self._idle.pop()
                if process.is_alive():
                    return process
                self._discard(process)
            process = _CheckProcess()
            self._started.add(process)
            return process

    def _discard(self, process: "_CheckProcess") -> None:
        process.kill()
        process.close()
        self._started.remove(process)


class _CheckProcess:
    def __init__(self) -> None:
        self._line, their_end = Pipe()
        with their_end:
            # It exits when its standard input closes, which happens however this process dies.
            self._process = subprocess.Popen(
                [*module_command("drar_app.checks.process"), str(their_end.fileno())],
                stdin=subprocess.PIPE,
                pass_fds=[their_end.fileno()],
                # Each BLAS thread reserves memory that would count against the cap.
                env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
                start_new_session=True,
            )

    def ask(self, task: object, body: bytes, limits: Limits) -> object:
        """The task's answer or its error. Raises only if the process is of no further use."""
        with suppress(EOFError, OSError):
            self._line.send((task, limits))
            self._line.send_bytes(body)
            deadline = time.monotonic() + limits.max_check_seconds
            while self._line.poll(max(deadline - time.monotonic(), 0)):
                if not isinstance(answer := self._line.recv(), HistoryWanted):
                    return answer
                self._line.send_bytes(find_history(answer.id) or b"")
            raise _too_demanding("max_check_seconds", f"{limits.max_check_seconds:g} seconds")
        exit_code = self._process.wait()
        # Native code aborts when it is refused memory.
        if exit_code in (OUT_OF_MEMORY, -signal.SIGABRT):
            raise _too_demanding("max_check_megabytes", f"{limits.max_check_megabytes:,} MB")
        logger.error("A check process ended with code %d", exit_code)
        raise CheckInterruptedError

    def is_alive(self) -> bool:
        return self._process.poll() is None

    def kill(self) -> None:
        self._process.kill()
        self._process.wait()

    def close(self) -> None:
        self._line.close()
        if self._process.stdin:
            self._process.stdin.close()


def _too_demanding(limit: str, amount: str) -> ApiError:
    message = f"Checking the request takes more than {amount} (DRAR_{limit.upper()})"
    return LimitExceededError(message, [Fault(pointer="", code=limit, message=message)])
