"""What a check process does with movement messages."""

import json
from datetime import datetime

import drar
from drar.messages.feed import movement_patch
from drar_app.checks import tasks
from drar_app.settings import Limits
from drar_documents.receipt import Receipt


def read_movements(
    gzipped_request: bytes, result: str | None, now: datetime | None, body: bytes, _: Limits
) -> tuple[bytes, Receipt]:
    """The patch for a revision of a stored job, and what became of each message."""
    planned = None if result is None else drar.Result.model_validate_json(result)
    patch, receipt = movement_patch(body, tasks.stored_schedule(gzipped_request), planned, now)
    return json.dumps(patch).encode(), receipt
