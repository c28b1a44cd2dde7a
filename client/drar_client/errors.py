"""Why a call to the service gave no answer."""

from drar_documents.job import Failure


class ServiceError(Exception):
    """`code` is that of the service's problem or of the failed job, or one of the client's own:
    `cancelled`, `wait_timeout`, `unreachable` and `unexpected_answer`."""

    def __init__(
        self, failure: Failure, status: int | None = None, request_id: str | None = None
    ) -> None:
        super().__init__(failure, status, request_id)
        self.code = failure.code
        self.detail = failure.detail
        self.faults = failure.errors
        self.fault_count = failure.error_count
        self.status = status
        """The HTTP status, if the call itself was refused."""
        self.request_id = request_id
        """Finds the refusal in the service's log."""

    def __str__(self) -> str:
        return f"{self.code}: {self.detail}"
