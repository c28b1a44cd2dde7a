"""What a client can do with histories. Each method is one transaction."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from uuid import UUID

from drar_app.checks.limits import Size, faults_over
from drar_app.checks.tasks import CheckedHistory
from drar_app.database import Sessions
from drar_app.histories.repository import HistoryRepository
from drar_app.http.problems import HistoryNotFoundError, QuotaExceededError
from drar_app.settings import Limits
from drar_documents.stored_history import StoredHistories, StoredHistory


@dataclass(frozen=True)
class HistoryService:
    sessions: Sessions
    client: str
    limits: Limits

    def admit(self, body_sha256: str) -> StoredHistory | None:
        """What can be settled before a body is parsed: a repeat's history, or a refusal."""
        with self._transaction() as histories:
            return self._admit(histories, body_sha256, 0)

    def store(self, history: CheckedHistory, body_sha256: str) -> StoredHistory:
        with self._transaction() as histories:
            histories.take_turn_to_add()
            if earlier := self._admit(histories, body_sha256, history.size_bytes):
                return earlier
            row = histories.add(
                body_sha256, history.records, history.size_bytes, history.gzipped_records
            )
        return StoredHistory.model_validate(row)

    def listed(self) -> StoredHistories:
        with self._transaction() as histories:
            rows = histories.newest_first()
        return StoredHistories(histories=[StoredHistory.model_validate(row) for row in rows])

    def get(self, history_id: UUID) -> StoredHistory:
        with self._transaction() as histories:
            row = histories.get(history_id)
        if row is None:
            raise HistoryNotFoundError
        return StoredHistory.model_validate(row)

    def delete(self, history_id: UUID) -> None:
        with self._transaction() as histories:
            if not histories.delete(history_id):
                raise HistoryNotFoundError

    def _admit(
        self, histories: HistoryRepository, body_sha256: str, size_bytes: int
    ) -> StoredHistory | None:
        stored = histories.newest_first()
        if earlier := next((row for row in stored if row.body_sha256 == body_sha256), None):
            return StoredHistory.model_validate(earlier)
        size_bytes += sum(row.size_bytes for row in stored)
        sizes = [
            Size("", len(stored) + 1, "histories with this one", "max_stored_histories"),
            Size("", size_bytes, "bytes of histories with this one", "max_stored_history_bytes"),
        ]
        if faults := faults_over(sizes, self.limits):
            raise QuotaExceededError(f"{faults[0]}. Delete one that you no longer need", faults)
        return None

    @contextmanager
    def _transaction(self) -> Iterator[HistoryRepository]:
        with self.sessions.begin() as session:
            yield HistoryRepository(session, self.client)
