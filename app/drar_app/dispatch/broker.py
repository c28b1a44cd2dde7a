"""Dispatch through Celery on Redis."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from celery import Celery
from kombu.exceptions import OperationalError
from redis import RedisError

from drar_app.settings import Settings

RUN_JOB_TASK = "drar.run_next_job"

_MOST_MESSAGES_AT_ONCE = 500


def create_celery(settings: Settings, **transport_options: object) -> Celery:
    celery = Celery("drar", broker=settings.broker_url, set_as_current=False)
    celery.conf.update(
        task_default_queue=settings.queue,
        task_ignore_result=True,
        broker_transport_options=transport_options,
    )
    return celery


class BrokerDispatcher:
    def __init__(self, settings: Settings) -> None:
        self._queue = settings.queue
        # By default a publisher waits for ever on a broker that is down.
        self._celery = create_celery(
            settings, max_retries=0, socket_connect_timeout=2, socket_timeout=2
        )
        self._in_use = threading.Lock()
        self._kept: Any = None

    def announce(self, queued: int) -> None:
        """Tops the broker's list up to one message for each queued job."""
        if not queued:
            return
        with self._connection() as connection:
            missing = queued - connection.default_channel.client.llen(self._queue)
            for _ in range(min(missing, _MOST_MESSAGES_AT_ONCE)):
                self._celery.send_task(RUN_JOB_TASK, connection=connection, retry=False)

    def probe(self) -> None:
        with self._connection() as connection:
            connection.default_channel.client.ping()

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
