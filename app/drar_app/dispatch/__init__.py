"""Tells workers that jobs are waiting.

A message names no job: it only has a worker claim the oldest in the database. So a message that
comes twice does no harm, and one that is lost is made up for at the next announcement.
"""

from typing import Protocol


class Dispatcher(Protocol):
    def announce(self, queued: int) -> None:
        """See to it that workers will come for this many jobs. May raise ConnectionError."""

    def probe(self) -> None:
        """Raises ConnectionError, saying what is wrong, if workers can't be told."""
