"""Dispatch through Celery on Redis."""

import logging
import os
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from celery import Celery
from kombu.exceptions import OperationalError
from redis import AuthenticationError, RedisError, ResponseError

from drar_app.dispatch.broker_url import verifying_url
from drar_app.settings import Settings, SetupError
from drar_documents.errors import Fault

RUN_JOB_TASK = "drar.run_next_job"
END_CHILD_SIGNAL = signal.SIGUSR2

_MOST_MESSAGES_AT_ONCE = 500

logger = logging.getLogger(__name__)


def worker_environment() -> dict[str, str]:
    """Celery's pool reads this variable as it is imported, and ends its children by that signal.

    So they can ignore the SIGTERM that systemd sends to all of a worker's processes.
    """
    _forget_inherited_celery_settings()
    return os.environ | {"REMAP_SIGTERM": END_CHILD_SIGNAL.name}


def _forget_inherited_celery_settings() -> None:
    """They are meant for another application, and Celery would put them before ours."""
    for name in list(os.environ):
        if name.startswith("CELERY_") or name == "DJANGO_SETTINGS_MODULE":
            del os.environ[name]


def urgent_queue(settings: Settings) -> str:
    """Workers that are kept for urgent jobs listen only here, and so use up no other's message."""
    return f"{settings.queue}.urgent"


def create_celery(settings: Settings, **transport_options: object) -> Celery:
    _forget_inherited_celery_settings()
    try:
        url = verifying_url(settings.broker_url or "", settings.broker_ca_file)
    except ValueError as error:
        raise SetupError(str(error)) from None
    celery = Celery("drar", broker=url, set_as_current=False)
    celery.conf.update(
        task_default_queue=settings.queue,
        task_ignore_result=True,
        broker_transport_options=transport_options,
    )
    return celery


class BrokerDispatcher:
    def __init__(self, settings: Settings) -> None:
        self._queue, self._urgent_queue = settings.queue, urgent_queue(settings)
        # By default a publisher waits for ever on a broker that is down.
        self._celery = create_celery(
            settings, max_retries=0, socket_connect_timeout=2, socket_timeout=2
        )
        self._in_use = threading.Lock()
        self._kept: Any = None

    def announce(self, startable: int, urgent: int = 0) -> None:
        """Tops each of the broker's lists up to one message for each job that can start.

        An urgent job counts in both, and goes to whichever worker comes first.
        """
        self._top_up(self._urgent_queue, urgent)
        self._top_up(self._queue, startable)

    def _top_up(self, queue: str, startable: int) -> None:
        if not startable:
            return
        with self._connection() as connection:
            missing = startable - connection.default_channel.client.llen(queue)
            for _ in range(min(missing, _MOST_MESSAGES_AT_ONCE)):
                self._celery.send_task(
                    RUN_JOB_TASK, queue=queue, connection=connection, retry=False
                )

    def fault(self) -> Fault | None:
        try:
            with self._connection() as connection:
                client = connection.default_channel.client
                # A write, since a replica or a Redis with no memory left still answers PING.
                client.set(f"{self._queue}.probe", "", ex=1)
        except ConnectionError as error:
            logger.warning("%s", error)
            return Fault(pointer="", code="broker", message=_summary(error))
        return None

    @contextmanager
    def _connection(self) -> Iterator[Any]:
        """Kept between uses, since opening one costs more than the rest of a submission."""
        with self._in_use:
            self._kept = self._kept or self._celery.connection_for_write()
            try:
                yield self._kept
            except (OperationalError, RedisError, OSError) as error:
                broken, self._kept = self._kept, None
                broken.collect()
                raise ConnectionError(f"Can't reach the broker: {error}") from error


def _summary(error: BaseException | None) -> str:
    """Without the library's words, which name the host."""
    from drar_client.trust import certificate_fault  # Its package is slow to import.

    if distrust := certificate_fault(error):
        return f"The broker's {distrust}"
    while error is not None:
        if isinstance(error, AuthenticationError):
            return "The broker refuses the password"
        if isinstance(error, ResponseError):
            return "The broker refuses writes, or has no database of that number"
        error = error.__cause__
    return "The broker can't be reached"
