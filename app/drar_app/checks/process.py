"""A check process: runs the tasks that the pool sends it, one at a time."""

import os
import resource
import signal
import sys
import threading
import traceback
from contextlib import suppress
from functools import partial
from importlib import import_module
from multiprocessing.connection import Connection
from uuid import UUID

from drar_app.checks.history_source import HistoryWanted, histories_from
from drar_app.http.problems import ApiError, refusal
from drar_documents.errors import RequestError

OUT_OF_MEMORY = 12


def main() -> None:
    # systemd sends it to every process, while the API still has calls to finish.
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    threading.Thread(target=_exit_with_the_api, daemon=True).start()
    import_module("drar_app.checks.tasks")  # Now, rather than while the first request waits.
    with Connection(int(sys.argv[1])) as line, suppress(EOFError, ConnectionError):
        while True:
            line.send(_answer(line))


def _answer(line: Connection) -> object:
    task, limits = line.recv()
    body = line.recv_bytes()
    _cap_memory(limits.max_check_megabytes)
    try:
        with histories_from(partial(_ask_for_history, line)):
            return task(body, limits)
    except RequestError as error:
        return refusal(error)
    except ApiError as error:
        return error
    except MemoryError:
        os._exit(OUT_OF_MEMORY)
    except Exception:
        # The API logs it, with the request's id.
        return RuntimeError(traceback.format_exc())


def _ask_for_history(line: Connection, history_id: UUID) -> bytes | None:
    line.send(HistoryWanted(history_id))
    return line.recv_bytes() or None


def _cap_memory(megabytes: int) -> None:
    # Refused where a lower cap is in force already, and on macOS.
    with suppress(ValueError, OSError):
        _, hard = resource.getrlimit(resource.RLIMIT_DATA)
        resource.setrlimit(resource.RLIMIT_DATA, (megabytes * 2**20, hard))
        # A core dump would hold the schedule.
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))


def _exit_with_the_api() -> None:
    os.read(sys.stdin.fileno(), 1)
    os._exit(0)
