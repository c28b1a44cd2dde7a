"""What a receiver is sent, and what it may answer."""

from dataclasses import dataclass
from datetime import datetime
from uuid import UUID

from pydantic_core import to_json
from standardwebhooks import Webhook

from drar_app.jobs.tables import now
from drar_app.webhooks.receivers import Receiver


@dataclass(frozen=True)
class Failure:
    """Of one attempt."""

    why: str
    """In words that hold nothing of the address."""
    asked_pause_seconds: float = 0
    """From `Retry-After`."""
    is_overloaded: bool = False
    is_gone: bool = False


@dataclass(frozen=True)
class Message:
    """It holds nothing of the request, since it may outlast its job's deletion."""

    job_id: UUID
    client: str
    status: str
    ended_at: datetime
    attempt: int

    def body(self) -> bytes:
        job = {"id": self.job_id, "status": self.status}
        return to_json({"type": f"job.{self.status}", "timestamp": self.ended_at, "data": job})

    def headers(self, receiver: Receiver) -> dict[str, str]:
        """Signed for this moment: a receiver refuses an old signature."""
        message_id, sent_at = f"msg_{self.job_id.hex}", now()
        signatures = (
            Webhook(secret).sign(message_id, sent_at, self.body()) for secret in receiver.secrets
        )
        return {
            "content-type": "application/json",
            "webhook-id": message_id,
            "webhook-timestamp": str(int(sent_at.timestamp())),
            "webhook-signature": " ".join(signatures),
        }
