"""Takes due messages to their receivers. One that hangs delays no other client's."""

import logging
import threading
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import Future
from contextlib import contextmanager, suppress

from anyio.from_thread import BlockingPortal, start_blocking_portal

from drar_app.database import Sessions
from drar_app.logs import log_fields
from drar_app.outages import DATABASE_OUTAGES
from drar_app.repeating import repeating
from drar_app.settings import Settings
from drar_app.webhooks.message import Failure, Message
from drar_app.webhooks.outbox import Outbox
from drar_app.webhooks.pacing import Pacing

_LOOK_SECONDS = 0.5
_TIDY_SECONDS = 60

logger = logging.getLogger(__name__)


@contextmanager
def delivering(sessions: Sessions, settings: Settings) -> Iterator[None]:
    """Runs a courier for the length of the block."""
    outbox = Outbox(sessions, settings.webhook_timeout_seconds)
    pacing = Pacing(settings.webhooks)
    with repeating("outbox", lambda: outbox.drop_unaddressed(pacing.listening), _TIDY_SECONDS):
        if not settings.webhooks:
            yield
            return
        # An event loop of its own, so that posting never holds up a poll.
        with start_blocking_portal() as portal:
            courier = _Courier(outbox, pacing, settings, portal)
            try:
                with repeating("courier", courier.make_round, _LOOK_SECONDS, courier.attempt_ended):
                    yield
            finally:
                courier.retire()


class _Courier:
    def __init__(
        self, outbox: Outbox, pacing: Pacing, settings: Settings, portal: BlockingPortal
    ) -> None:
        self._outbox = outbox
        self._pacing = pacing
        self._receivers = settings.webhooks
        self._attempt_seconds = settings.webhook_timeout_seconds
        self._portal = portal
        self._attempts: dict[Message, Future[Failure | None]] = {}
        self.attempt_ended = threading.Event()

    def make_round(self) -> None:
        self._store_outcomes()
        under_way = Counter(message.client for message in self._attempts)
        for client in self._outbox.with_due_messages(self._pacing.listening):
            if (room := self._pacing.most_at_once(client) - under_way[client]) > 0:
                for message in self._outbox.claim(client, room):
                    self._start(message)

    def retire(self) -> None:
        """An attempt that is cut short is made again when its claim runs out."""
        with suppress(*DATABASE_OUTAGES):
            self._store_outcomes()
        self._portal.call(self._portal.stop, True)

    def _start(self, message: Message) -> None:
        from drar_app.webhooks.posting import post  # Its HTTP client is slow to import.

        receiver = self._receivers[message.client]
        attempt = self._portal.start_task_soon(post, message, receiver, self._attempt_seconds)
        attempt.add_done_callback(lambda _: self.attempt_ended.set())
        self._attempts[message] = attempt

    def _store_outcomes(self) -> None:
        for message, attempt in list(self._attempts.items()):
            if attempt.done():
                fields = {"job_id": message.job_id, "attempt": message.attempt}
                with log_fields(client=message.client, **fields):
                    self._store(message, attempt)
                # Only now, so that an outage of the database loses no outcome.
                del self._attempts[message]

    def _store(self, message: Message, attempt: Future[Failure | None]) -> None:
        unforeseen = attempt.exception()
        failure = Failure(type(unforeseen).__name__) if unforeseen else attempt.result()
        self._pacing.note(message.client, failure)
        if failure is None:
            self._outbox.note_delivery(message)
            logger.info("Webhook delivered")
            return
        why, was_last = failure.why, self._outbox.note_failure(message, failure.asked_pause_seconds)
        if failure.is_gone:
            logger.error("Webhook receiver is gone (%s), and gets no more until a restart", why)
        elif was_last:
            logger.error("Webhook given up after a day: %s", why, exc_info=unforeseen)
        else:
            logger.warning("Webhook failed, and will be sent again: %s", why, exc_info=unforeseen)
