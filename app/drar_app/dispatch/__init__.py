"""Tells workers that jobs are waiting.

A message names no job: it only has a worker claim the next in the database. So a message that
comes twice does no harm, and one that is lost is made up for at the next announcement.
"""

from typing import Protocol

from drar_documents.errors import Fault


class Dispatcher(Protocol):
    def announce(self, startable: int, urgent: int = 0) -> None:
        """See to it that workers will come for this many jobs, of which some may be urgent.

        May raise ConnectionError.
        """

    def fault(self) -> Fault | None:
        """Why an announcement would start no job now, in words that any caller may see."""
