"""How hard one API presses each receiver, after the status codes of Standard Webhooks.

It is kept in memory, so a restart tries again a receiver that has said that it is gone.
"""

import time
from collections.abc import Iterable

from drar_app.webhooks.message import Failure
from drar_app.webhooks.outbox import PATIENCE

_MOST_AT_ONCE = 8
_LEAST_REST_SECONDS = 1


class Pacing:
    def __init__(self, clients: Iterable[str]) -> None:
        self.listening = frozenset(clients)
        """The clients whose receivers have not answered 410."""
        self._overloaded_until: dict[str, float] = {}

    def most_at_once(self, client: str) -> int:
        """An overloaded receiver gets a rest, and then one message at a time until it takes one."""
        if client not in self._overloaded_until:
            return _MOST_AT_ONCE
        return int(time.monotonic() >= self._overloaded_until[client])

    def note(self, client: str, failure: Failure | None) -> None:
        now = time.monotonic()
        until = self._overloaded_until.get(client, now)
        if failure is None:
            # An attempt that was under way already does not end a rest.
            if until <= now:
                self._overloaded_until.pop(client, None)
        elif failure.is_gone:
            self.listening -= {client}
        elif failure.is_overloaded:
            asked = min(failure.asked_pause_seconds, PATIENCE.total_seconds())
            self._overloaded_until[client] = max(until, now + max(asked, _LEAST_REST_SECONDS))
