"""One attempt at a receiver."""

from http import HTTPStatus

import anyio
import httpx

import drar
from drar_app.webhooks.message import Failure, Message
from drar_app.webhooks.receivers import Receiver
from drar_client.transport import NO_ANSWER, options_for, retry_after
from drar_client.trust import certificate_fault


async def post(message: Message, receiver: Receiver, seconds: float) -> Failure | None:
    """None if the receiver took the message."""
    url = httpx.URL(receiver.url)
    headers = message.headers(receiver) | {"user-agent": f"DRAR/{drar.__version__}"}
    try:
        http = httpx.AsyncClient(follow_redirects=False, timeout=None, **options_for(url))
    except ValueError as error:
        return Failure(str(error))
    try:
        # For the whole attempt: httpx's own limits start afresh with each byte that arrives.
        with anyio.fail_after(seconds):
            # As a stream, since the answer's body is of no use and could be of any size.
            posting = http.stream("POST", url, headers=headers, content=message.body())
            async with http, posting as answer:
                return _failure(answer)
    except TimeoutError:
        return Failure(f"no answer within {seconds:g} seconds")
    except NO_ANSWER as error:
        distrust = certificate_fault(error)
        return Failure(f"its {distrust}" if distrust else type(error).__name__)


def _failure(answer: httpx.Response) -> Failure | None:
    if answer.is_success:
        return None
    status = answer.status_code
    remark = ", and no redirect is followed" if answer.is_redirect else ""
    return Failure(
        f"status {status}{remark}",
        asked_pause_seconds=retry_after(answer),
        is_overloaded=status in (429, 502, 503, 504),
        is_gone=status == HTTPStatus.GONE,
    )
